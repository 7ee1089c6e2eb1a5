//! Start tags: names, attributes and the namespaces in scope (Namespaces in XML 1.0).

use super::{Problem, text};
use crate::xacml::content::{Kind, Name, Span, TreeBuilder, XML_NAMESPACE};
use crate::xacml::name::check_length;
use crate::xacml::quoted;

/// Both are searched one by one, so both are bounded.
const MOST_ATTRIBUTES: usize = 256;
const MOST_BINDINGS: usize = 512;

#[derive(Debug)]
pub struct Scopes<'a> {
    /// The open elements: each one's name with its prefix, and how many bindings there were before it.
    elements: Vec<(&'a str, usize)>,
    bindings: Vec<(&'a str, Span)>,
    /// Of the tag being read.
    attributes: Vec<Attribute<'a>>,
}

#[derive(Debug, Clone, Copy)]
struct Attribute<'a> {
    prefix: &'a str,
    local: &'a str,
    value: Span,
    offset: usize,
}

impl<'a> Attribute<'a> {
    /// The prefix that it binds, if it is a declaration.
    fn declares(&self) -> Option<&'a str> {
        match (self.prefix, self.local) {
            ("", "xmlns") => Some(""),
            ("xmlns", prefix) => Some(prefix),
            _ => None,
        }
    }
}

impl<'a> Scopes<'a> {
    pub fn new() -> Self {
        Self { elements: Vec::with_capacity(16), bindings: Vec::new(), attributes: Vec::with_capacity(8) }
    }

    pub fn depth(&self) -> usize {
        self.elements.len()
    }

    pub fn innermost(&self) -> Option<&'a str> {
        self.elements.last().map(|(name, _)| *name)
    }

    /// Opens the element whose start tag, less its brackets, is `tag`.
    pub fn open(&mut self, tree: &mut TreeBuilder<'a>, tag: &'a str, offset: usize) -> Result<(), Problem> {
        let (prefix, local, mut rest) = split_name(tag, offset)?;
        self.elements.push((tag.get(..tag.len() - rest.len()).unwrap_or(local), self.bindings.len()));
        self.attributes.clear();
        while let start @ 1.. = rest.trim_ascii_start().len() {
            let offset = offset + 1 + tag.len() - start;
            if start == rest.len() {
                return Err(Problem::malformed(offset, format!("a space or `>` is due before {}", quoted(rest))));
            }
            rest = self.read_attribute(tree, rest.trim_ascii_start(), offset)?;
        }
        let name =
            Name { namespace: self.resolve(tree, prefix, offset)?, prefix: tree.span(prefix), local: tree.span(local) };
        tree.open(name, offset);
        for attribute @ &Attribute { prefix, local, value, offset } in &self.attributes {
            let (kind, name) = match attribute.declares() {
                Some(declared) => (Kind::Declaration, tree.local_name(declared)),
                None if prefix.is_empty() => (Kind::Attribute, tree.local_name(local)),
                None => {
                    let namespace = self.resolve(tree, prefix, offset)?;
                    (Kind::Attribute, Name { namespace, prefix: tree.span(prefix), local: tree.span(local) })
                }
            };
            tree.attribute(kind, name, value, offset);
        }
        Ok(())
    }

    pub fn close(&mut self) {
        if let Some((_, bindings)) = self.elements.pop() {
            self.bindings.truncate(bindings);
        }
    }

    /// Reads the attribute that `text` begins with, and returns what follows it.
    #[inline]
    fn read_attribute(&mut self, tree: &mut TreeBuilder<'a>, text: &'a str, offset: usize) -> Result<&'a str, Problem> {
        let (prefix, local, rest) = split_name(text, offset)?;
        let (value, rest) = split_value(rest)
            .ok_or_else(|| Problem::malformed(offset, format!("`{local}` needs `=` and a value in quotes")))?;
        if self.attributes.iter().any(|other| other.local == local && other.prefix == prefix) {
            return Err(Problem::malformed(offset, format!("the attribute `{local}` is given twice")));
        }
        if self.attributes.len() >= MOST_ATTRIBUTES || self.bindings.len() >= MOST_BINDINGS {
            let message = format!(
                "an element exceeds the limit of {MOST_ATTRIBUTES} attributes or {MOST_BINDINGS} namespaces in scope"
            );
            return Err(Problem::new(offset, "limit", message));
        }
        let attribute = Attribute { prefix, local, value: tree.span(&text::attribute_value(value, offset)?), offset };
        if let Some(declared) = attribute.declares() {
            check_length("namespace", value).map_err(|message| Problem::new(offset, "limit", message))?;
            self.bindings.push((declared, attribute.value));
        }
        self.attributes.push(attribute);
        Ok(rest)
    }

    #[inline]
    fn resolve(&self, tree: &mut TreeBuilder<'a>, prefix: &str, offset: usize) -> Result<Span, Problem> {
        match self
            .bindings
            .iter()
            .rfind(|(bound, _)| bound.len() == prefix.len() && (prefix.is_empty() || *bound == prefix))
        {
            Some((_, namespace)) => Ok(*namespace),
            None if prefix.is_empty() => Ok(Span::default()),
            None if prefix == "xml" => Ok(tree.span(XML_NAMESPACE)),
            None => Err(Problem::malformed(offset, format!("the prefix `{prefix}` is not declared"))
                .hint(format!("add xmlns:{prefix}=\"…\""))),
        }
    }
}

/// The prefix and the local name that `text` begins with, and the rest.
#[inline(always)]
fn split_name(text: &str, offset: usize) -> Result<(&str, &str, &str), Problem> {
    let split = split_word(text).and_then(|(first, rest)| match rest.strip_prefix(':') {
        Some(rest) => split_word(rest).map(|(local, rest)| (first, local, rest)),
        None => Some(("", first, rest)),
    });
    split.ok_or_else(|| Problem::malformed(offset, format!("a name is due at {}", quoted(text))))
}

#[inline(always)]
fn split_word(text: &str) -> Option<(&str, &str)> {
    static IN_NAME: [bool; 256] = {
        let mut table = [false; 256];
        let mut rest = table.as_mut_slice();
        let mut byte = 0u8;
        while let [entry, later @ ..] = rest {
            *entry = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
            (rest, byte) = (later, byte.wrapping_add(1));
        }
        table
    };
    let length = text.bytes().position(|byte| IN_NAME.get(usize::from(byte)) != Some(&true)).unwrap_or(text.len());
    let length = if text.as_bytes().get(length).is_none_or(u8::is_ascii) { length } else { length_beyond_ascii(text)? };
    let (word, rest) = text.split_at_checked(length)?;
    (!matches!(word.bytes().next()?, b'0'..=b'9' | b'-' | b'.')).then_some((word, rest))
}

/// A no-break space or a curly quote, pasted from a web page, must not become part of a name.
#[cold]
fn length_beyond_ascii(text: &str) -> Option<usize> {
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | '\u{b7}' | '\u{300}'..='\u{36f}');
    let end = text.char_indices().find(|(_, character)| !is_in_name(*character));
    end.map_or(Some(text.len()), |(length, next)| next.is_ascii().then_some(length))
}

#[inline]
fn split_value(text: &str) -> Option<(&str, &str)> {
    let (quote, rest) = text.trim_ascii_start().strip_prefix('=')?.trim_ascii_start().split_at_checked(1)?;
    let quote = quote.bytes().next().filter(|quote| matches!(quote, b'"' | b'\''))?;
    let (value, rest) = rest.split_at_checked(memchr::memchr(quote, rest.as_bytes())?)?;
    Some((value, rest.get(1..)?))
}
