//! Text to a [`Tree`]. quick-xml finds the markup; what it lets through is checked here.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::start_tag::Scopes;
use super::{Problem, text};
use crate::limits::{self, Limits};
use crate::xacml::content::{Kind, Tree, TreeBuilder};
use crate::xacml::{quoted, trim};

/// Reads a well-formed document. No DTD is read and nothing is fetched.
pub fn parse<'a>(source: &'a str, limits: &Limits) -> Result<Tree<'a>, Problem> {
    if source.len() > TreeBuilder::LONGEST_SOURCE {
        return Err(Problem::new(0, "limit", "the document is larger than 1 GiB"));
    }
    text::check_characters(source)?;
    let mut parser = Parser { tree: TreeBuilder::new(source), scopes: Scopes::new(), text: None, has_root: false };
    let mut reader = Reader::from_str(source);
    let config = reader.config_mut();
    // The open elements are known here anyway, so it is cheaper to match the end tags here too.
    (config.check_comments, config.check_end_names, config.allow_unmatched_ends) = (true, false, true);
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader
            .read_event()
            .map_err(|error| Problem::malformed(reader.error_position() as usize, error.to_string()))?;
        // The source of the event, which unlike the event's own text outlives this turn.
        let markup = source.get(offset..reader.buffer_position() as usize).unwrap_or_default();
        let inside =
            |before: usize, after: usize| markup.get(before..markup.len().saturating_sub(after)).unwrap_or_default();
        match event {
            Event::Start(_) => parser.open(inside(1, 1), offset, limits)?,
            Event::Empty(_) => {
                parser.open(inside(1, 2), offset, limits)?;
                parser.close();
            }
            Event::End(_) => parser.end(inside(2, 1).trim_ascii_end(), offset)?,
            Event::Text(_) => parser.add_text(text::with_unix_line_ends(markup), offset)?,
            Event::CData(_) => parser.add_text(text::with_unix_line_ends(inside("<![CDATA[".len(), 3)), offset)?,
            Event::GeneralRef(_) => parser.add_text(text::resolve(inside(1, 1), offset)?.to_string().into(), offset)?,
            Event::Comment(_) => parser.add_leaf(Kind::Comment, "", inside(4, 3), offset),
            Event::PI(_) => {
                let (target, data) = inside(2, 2).split_once(char::is_whitespace).unwrap_or((inside(2, 2), ""));
                parser.add_leaf(Kind::Instruction, target, data.trim_start(), offset);
            }
            Event::Decl(_) if !parser.has_root => {}
            Event::Decl(_) => return Err(Problem::malformed(offset, "an XML declaration inside the document")),
            Event::DocType(_) => {
                return Err(Problem::new(offset, "doctype", "a DOCTYPE is not processed").hint("remove it"));
            }
            Event::Eof => return parser.finish(source.len()),
        }
    }
}

/// The local name of a document's root, if the document is sound that far.
pub fn root_name(source: &str) -> Option<String> {
    let mut reader = Reader::from_str(source);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(tag.split_whitespace().next()?.rsplit(':').next()?.to_owned());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

struct Parser<'a> {
    tree: TreeBuilder<'a>,
    scopes: Scopes<'a>,
    /// Text, references and CDATA in a row make one node, which begins at this offset.
    text: Option<(Cow<'a, str>, usize)>,
    has_root: bool,
}

impl<'a> Parser<'a> {
    #[inline]
    fn open(&mut self, tag: &'a str, offset: usize, limits: &Limits) -> Result<(), Problem> {
        if self.scopes.depth() >= limits.nesting {
            return Err(Problem::new(
                offset,
                "limit",
                limits::exceeded("the nesting of elements", "max-nesting", limits.nesting),
            ));
        }
        if self.has_root && self.scopes.depth() == 0 {
            return Err(Problem::malformed(offset, "a second root element"));
        }
        self.has_root = true;
        self.end_text();
        self.scopes.open(&mut self.tree, tag, offset)
    }

    #[inline]
    fn end(&mut self, name: &str, offset: usize) -> Result<(), Problem> {
        let cause = match self.scopes.innermost() {
            Some(open) if open == name => {
                self.close();
                return Ok(());
            }
            Some(open) => format!("the end tag {} stands where `</{open}>` is due", quoted(name)),
            None => format!("the end tag {} closes nothing", quoted(name)),
        };
        Err(Problem::malformed(offset, cause))
    }

    #[inline]
    fn close(&mut self) {
        self.end_text();
        self.scopes.close();
        self.tree.close();
    }

    #[inline]
    fn add_text(&mut self, more: Cow<'a, str>, offset: usize) -> Result<(), Problem> {
        match &mut self.text {
            _ if self.scopes.depth() == 0 && trim(&more).is_empty() => {}
            _ if self.scopes.depth() == 0 => return Err(Problem::malformed(offset, "text outside the root element")),
            Some((text, _)) => text.to_mut().push_str(&more),
            None => self.text = Some((more, offset)),
        }
        Ok(())
    }

    #[inline]
    fn end_text(&mut self) {
        if let Some((text, offset)) = self.text.take() {
            self.tree.text(&text, offset);
        }
    }

    fn add_leaf(&mut self, kind: Kind, name: &str, value: &str, offset: usize) {
        self.end_text();
        let (name, value) = (self.tree.local_name(name), self.tree.span(value));
        self.tree.leaf(kind, name, value, offset);
    }

    fn finish(self, end: usize) -> Result<Tree<'a>, Problem> {
        match self.scopes.innermost() {
            Some(name) => Err(Problem::malformed(end, format!("the document ends before `{name}` is closed"))
                .hint("is it cut short?")),
            None if !self.has_root => {
                Err(Problem::malformed(end, "the document has no root element").hint("is it empty?"))
            }
            None => Ok(self.tree.finish()),
        }
    }
}
