//! An XML document as one array of nodes in document order, with text borrowed from the source.

use std::borrow::Cow;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Document,
    Element,
    /// An `xmlns` attribute. Its local name is the prefix that it binds.
    Declaration,
    Attribute,
    Text,
    Comment,
    Instruction,
}

/// Text in the source or, counted on from the source's end, in the pool.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub(super) start: u32,
    pub(super) length: u32,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Name {
    pub prefix: Span,
    pub local: Span,
    pub namespace: Span,
}

/// An element is followed by its declarations and attributes, and then by its children.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub kind: Kind,
    pub parent: u32,
    /// The index after its last attribute.
    pub first_child: u32,
    /// The index after its last descendant.
    pub end: u32,
    /// Where it begins in the source.
    pub offset: u32,
    pub name: Name,
    pub value: Span,
}

const NO_SPAN: Span = Span { start: 0, length: 0 };
pub(super) const DOCUMENT: Entry = Entry {
    kind: Kind::Document,
    parent: 0,
    first_child: 1,
    end: 1,
    offset: 0,
    name: Name { prefix: NO_SPAN, local: NO_SPAN, namespace: NO_SPAN },
    value: NO_SPAN,
};

#[derive(Debug)]
pub struct Tree<'a> {
    pub(super) source: Cow<'a, str>,
    /// Text that does not stand in the source as it is, such as text with references resolved.
    pub(super) pool: String,
    pub(super) entries: Vec<Entry>,
}

impl Tree<'_> {
    pub fn document(&self) -> Node<'_> {
        self.node(0)
    }

    pub fn to_owned(&self) -> Tree<'static> {
        Tree { source: Cow::Owned(self.source.to_string()), pool: self.pool.clone(), entries: self.entries.clone() }
    }

    #[inline]
    fn node(&self, index: u32) -> Node<'_> {
        Node { tree: self, index, entry: self.entries.get(index as usize).unwrap_or(&DOCUMENT) }
    }

    #[inline]
    pub(super) fn text(&self, span: Span) -> &str {
        let (text, start) = match (span.start as usize).checked_sub(self.source.len()) {
            Some(pooled) => (self.pool.as_str(), pooled),
            None => (self.source.as_ref(), span.start as usize),
        };
        text.get(start..start + span.length as usize).unwrap_or_default()
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree<'t>,
    entry: &'t Entry,
    index: u32,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.entry, other.entry)
    }
}

impl Eq for Node<'_> {}

impl<'t> Node<'t> {
    #[inline]
    pub fn kind(self) -> Kind {
        self.entry.kind
    }

    /// Its place in document order.
    pub fn index(self) -> u32 {
        self.index
    }

    pub fn offset(self) -> usize {
        self.entry.offset as usize
    }

    pub fn prefix(self) -> &'t str {
        self.tree.text(self.entry.name.prefix)
    }

    #[inline]
    pub fn name(self) -> &'t str {
        self.tree.text(self.entry.name.local)
    }

    /// Empty for a name in no namespace.
    #[inline]
    pub fn namespace(self) -> &'t str {
        self.tree.text(self.entry.name.namespace)
    }

    #[inline]
    pub fn shares_namespace_with(self, other: Self) -> bool {
        self.entry.name.namespace == other.entry.name.namespace || self.namespace() == other.namespace()
    }

    /// The text of anything but an element or the document.
    #[inline]
    pub fn value(self) -> &'t str {
        self.tree.text(self.entry.value)
    }

    pub fn parent(self) -> Option<Self> {
        (self.index != 0).then(|| self.tree.node(self.entry.parent))
    }

    pub fn ancestors_and_self(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> {
        let within = move |index| (index < self.entry.end).then(|| self.tree.node(index));
        std::iter::successors(within(self.entry.first_child), move |child| within(child.entry.end))
    }

    #[inline]
    pub fn elements(self) -> impl Iterator<Item = Self> {
        self.children().filter(|child| child.kind() == Kind::Element)
    }

    #[inline]
    fn in_start_tag(self, kind: Kind) -> impl Iterator<Item = Self> {
        (self.index + 1..self.entry.first_child)
            .map(|index| self.tree.node(index))
            .filter(move |node| node.kind() == kind)
    }

    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = Self> {
        self.in_start_tag(Kind::Attribute)
    }

    pub fn declarations(self) -> impl Iterator<Item = Self> {
        self.in_start_tag(Kind::Declaration)
    }

    #[inline]
    pub fn has_prefix(self) -> bool {
        self.entry.name.prefix.length != 0
    }

    /// The attribute of that name in no namespace.
    #[inline]
    pub fn attribute_node(self, name: &str) -> Option<Self> {
        self.attributes().find(|node| {
            node.entry.name.local.length as usize == name.len() && !node.has_prefix() && node.name() == name
        })
    }

    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'t str> {
        self.attribute_node(name).map(Self::value)
    }

    /// XPath's string-value: for an element, all the text below it.
    pub fn text(self) -> Cow<'t, str> {
        if !matches!(self.kind(), Kind::Element | Kind::Document) {
            return Cow::Borrowed(self.value());
        }
        let below = (self.entry.first_child..self.entry.end).map(|index| self.tree.node(index));
        let mut pieces = below.filter(|node| node.kind() == Kind::Text).map(Self::value);
        match (pieces.next(), pieces.next()) {
            (Some(first), Some(second)) => Cow::Owned([first, second].into_iter().chain(pieces).collect()),
            (only, _) => Cow::Borrowed(only.unwrap_or_default()),
        }
    }

    /// The number of nodes in its subtree, itself included.
    pub fn size(self) -> u32 {
        self.entry.end - self.index
    }

    /// The prefixes in scope here, the nearest binding first. The default namespace does not count in XPath 1.0.
    pub fn bindings(self) -> impl Iterator<Item = (&'t str, &'t str)> {
        let declarations = self.ancestors_and_self().flat_map(Self::declarations);
        declarations.filter(|node| !node.name().is_empty()).map(|node| (node.name(), node.value()))
    }
}

/// An element that keeps its document alive.
#[derive(Debug, Clone)]
pub struct Fragment {
    tree: Arc<Tree<'static>>,
    index: u32,
}

impl Fragment {
    /// `element` belongs to `tree`, or to the tree that `tree` is a copy of.
    pub fn new(tree: Arc<Tree<'static>>, element: Node<'_>) -> Self {
        Self { tree, index: element.index }
    }

    pub fn element(&self) -> Node<'_> {
        self.tree.node(self.index)
    }
}
