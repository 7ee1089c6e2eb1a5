//! Writes XML in which whatever is given as text stays text.

use std::collections::HashSet;

use super::text::{holds, is_xml_character};
use crate::xacml::XacmlVersion;
use crate::xacml::content::{Kind, Node};

/// Appends `text` so that it reads back unchanged, in an attribute or between tags.
/// What XML cannot hold at all becomes U+FFFD.
pub fn escape(text: &str, xml: &mut String) {
    if !holds(text, |byte| {
        (byte < b' ') | (byte == b'<') | (byte == b'>') | (byte == b'&') | (byte == b'"') | (byte == 0xef)
    }) {
        return xml.push_str(text);
    }
    for character in text.chars() {
        match character {
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '&' => xml.push_str("&amp;"),
            '"' => xml.push_str("&quot;"),
            '\t' => xml.push_str("&#9;"),
            '\n' => xml.push_str("&#10;"),
            '\r' => xml.push_str("&#13;"),
            _ => xml.push(if is_xml_character(character) { character } else { char::REPLACEMENT_CHARACTER }),
        }
    }
}

pub struct Writer {
    xml: String,
    depth: usize,
    /// Of the XACML that is written.
    pub version: XacmlVersion,
}

/// A start tag is left open for attributes, until `empty`, `text` or `children` finishes its element.
impl Writer {
    pub fn document(version: XacmlVersion, write_root: impl FnOnce(&mut Self)) -> String {
        let mut writer = Self { xml: String::with_capacity(512), depth: 0, version };
        writer.xml.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        write_root(&mut writer);
        writer.xml
    }

    fn indent(&mut self) {
        (0..self.depth).for_each(|_| self.xml.push_str("  "));
    }

    pub fn start(&mut self, name: &str) -> &mut Self {
        self.indent();
        self.xml.push('<');
        self.xml.push_str(name);
        self
    }

    pub fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        self.xml.extend([" ", name, "=\""]);
        escape(value, &mut self.xml);
        self.xml.push('"');
        self
    }

    pub fn optional(&mut self, name: &str, value: Option<&str>) -> &mut Self {
        match value {
            Some(value) => self.attribute(name, value),
            None => self,
        }
    }

    pub fn empty(&mut self) {
        self.xml.push_str("/>\n");
    }

    pub fn text(&mut self, name: &str, text: &str) {
        self.xml.push('>');
        escape(text, &mut self.xml);
        self.xml.extend(["</", name, ">\n"]);
    }

    pub fn children(&mut self, name: &str, write: impl FnOnce(&mut Self)) {
        self.xml.push_str(">\n");
        self.depth += 1;
        write(self);
        self.depth -= 1;
        self.indent();
        self.xml.extend(["</", name, ">\n"]);
    }
}

impl Writer {
    /// An element of another document, with all the namespaces that are in scope for it there.
    pub fn copy(&mut self, element: Node<'_>) {
        let mut prefixes = HashSet::new();
        let declarations = element.ancestors_and_self().flat_map(Node::declarations);
        self.indent();
        self.copy_element(element, &mut declarations.filter(|declaration| prefixes.insert(declaration.name())));
        self.xml.push('\n');
    }

    fn copy_element<'t>(&mut self, element: Node<'t>, declarations: &mut dyn Iterator<Item = Node<'t>>) {
        let qualified = |prefix: &str, name: &str| {
            [prefix, if prefix.is_empty() || name.is_empty() { "" } else { ":" }, name].concat()
        };
        let name = qualified(element.prefix(), element.name());
        self.xml.extend(["<", &name]);
        for declaration in declarations {
            self.attribute(&qualified("xmlns", declaration.name()), declaration.value());
        }
        for attribute in element.attributes() {
            self.attribute(&qualified(attribute.prefix(), attribute.name()), attribute.value());
        }
        self.xml.push('>');
        for child in element.children() {
            match child.kind() {
                Kind::Element => self.copy_element(child, &mut child.declarations()),
                // Between tags a line end needs no escape.
                Kind::Text => child.value().split_inclusive('\n').for_each(|line| {
                    escape(line.trim_end_matches('\n'), &mut self.xml);
                    self.xml.extend(line.ends_with('\n').then_some('\n'));
                }),
                // A policy's XPath can see these. The parser has made sure that they hold no delimiter.
                Kind::Comment => self.xml.extend(["<!--", child.value(), "-->"]),
                Kind::Instruction => self.xml.extend(["<?", child.name(), " ", child.value(), "?>"]),
                Kind::Document | Kind::Declaration | Kind::Attribute => {}
            }
        }
        self.xml.extend(["</", &name, ">"]);
    }
}
