//! Builds a [`Tree`] in document order.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::tree::{DOCUMENT, Entry};
use super::{Kind, Name, Node, Span, Tree};

#[derive(Debug)]
pub struct TreeBuilder<'a> {
    tree: Tree<'a>,
    /// The element that nodes are being added to.
    open: u32,
    /// Copies of namespaces, by the address of the original.
    namespaces: BTreeMap<usize, Span>,
}

impl<'a> TreeBuilder<'a> {
    /// The longest source, such that every span fits in 32 bits even if all its text is pooled.
    pub const LONGEST_SOURCE: usize = 1 << 30;

    pub fn new(source: &'a str) -> Self {
        const TYPICAL_BYTES_PER_NODE: usize = 24;
        let mut entries = Vec::with_capacity(source.len() / TYPICAL_BYTES_PER_NODE + 1);
        entries.push(DOCUMENT);
        Self {
            tree: Tree { source: Cow::Borrowed(source), pool: String::new(), entries },
            open: 0,
            namespaces: BTreeMap::new(),
        }
    }

    /// Refers to `text` where it is a part of the source, and copies it otherwise.
    #[inline]
    pub fn span(&mut self, text: &str) -> Span {
        let source = &self.tree.source;
        let start = text.as_ptr().addr().wrapping_sub(source.as_ptr().addr());
        let length = text.len() as u32;
        if start < source.len() || text.is_empty() {
            return Span { start: start as u32, length };
        }
        let start = (source.len() + self.tree.pool.len()) as u32;
        self.tree.pool.push_str(text);
        Span { start, length }
    }

    /// A name in no namespace.
    #[inline]
    pub fn local_name(&mut self, local: &str) -> Name {
        Name { local: self.span(local), ..Name::default() }
    }

    #[inline]
    pub fn open(&mut self, name: Name, offset: usize) {
        let index = self.tree.entries.len() as u32;
        self.leaf(Kind::Element, name, Span::default(), offset);
        self.open = index;
    }

    /// Adds a declaration or an attribute to the element just opened.
    #[inline]
    pub fn attribute(&mut self, kind: Kind, name: Name, value: Span, offset: usize) {
        self.leaf(kind, name, value, offset);
        if let Some(element) = self.tree.entries.get_mut(self.open as usize) {
            element.first_child += 1;
        }
    }

    #[inline]
    pub fn leaf(&mut self, kind: Kind, name: Name, value: Span, offset: usize) {
        let next = self.tree.entries.len() as u32 + 1;
        self.tree.entries.push(Entry {
            kind,
            parent: self.open,
            first_child: next,
            end: next,
            offset: offset as u32,
            name,
            value,
        });
    }

    #[inline]
    pub fn text(&mut self, text: &str, offset: usize) {
        if !text.is_empty() {
            let value = self.span(text);
            self.leaf(Kind::Text, Name::default(), value, offset);
        }
    }

    #[inline]
    pub fn close(&mut self) {
        let end = self.tree.entries.len() as u32;
        if let Some(element) = self.tree.entries.get_mut(self.open as usize) {
            element.end = end;
            self.open = element.parent;
        }
    }

    /// Copies `node` and all below it, moving names from the namespace `rename.0` to `rename.1`.
    pub fn copy(&mut self, node: Node<'_>, rename: Option<(&str, &str)>) {
        let name = self.name_of(node, rename);
        if node.kind() != Kind::Element {
            let value = self.span(node.value());
            return self.leaf(node.kind(), name, value, 0);
        }
        self.open(name, 0);
        for attribute in node.declarations().chain(node.attributes()) {
            let (name, value) = (self.name_of(attribute, rename), self.span(attribute.value()));
            self.attribute(attribute.kind(), name, value, 0);
        }
        node.children().for_each(|child| self.copy(child, rename));
        self.close();
    }

    fn name_of(&mut self, node: Node<'_>, rename: Option<(&str, &str)>) -> Name {
        let namespace = rename.filter(|(old, _)| *old == node.namespace()).map_or(node.namespace(), |(_, new)| new);
        // A namespace is written once however many names are in it; so is its copy.
        let known = self
            .namespaces
            .get(&namespace.as_ptr().addr())
            .copied()
            .filter(|known| known.length as usize == namespace.len());
        let copy = known.unwrap_or_else(|| self.span(namespace));
        self.namespaces.insert(namespace.as_ptr().addr(), copy);
        Name { prefix: self.span(node.prefix()), local: self.span(node.name()), namespace: copy }
    }

    pub fn finish(mut self) -> Tree<'a> {
        self.open = 0;
        self.close();
        self.tree
    }
}

impl Tree<'static> {
    /// A document of its own made of the children of `parent`, as §7.3.7 asks for `Content`.
    pub fn of_children(parent: Node<'_>) -> Self {
        let mut builder = TreeBuilder::new("");
        parent.children().filter(|child| child.kind() != Kind::Text).for_each(|child| builder.copy(child, None));
        builder.finish()
    }
}
