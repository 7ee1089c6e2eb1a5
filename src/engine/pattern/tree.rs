//! A parsed pattern. Groups and reluctance leave no trace, as they cannot change whether there is a match.

use std::sync::Arc;

use super::char_set::CharSet;

#[derive(Debug)]
pub(super) enum Node {
    Char(char),
    Set(Arc<CharSet>),
    Anchor(Anchor),
    Sequence(Box<[Node]>),
    Choice(Box<[Node]>),
    Repeat(Box<Node>, Count),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Count {
    pub min: u32,
    pub max: Option<u32>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Anchor {
    Start,
    End,
    WordBoundary,
}

impl Node {
    /// A bound on the size of the NFA, and so on the work for each character of text.
    pub fn steps(&self) -> usize {
        let total = |nodes: &[Node]| nodes.iter().map(Node::steps).fold(0, usize::saturating_add);
        match self {
            Self::Char(_) | Self::Anchor(_) => 1,
            Self::Set(set) => set.lookups(),
            Self::Sequence(parts) => total(parts).max(1),
            Self::Choice(branches) => total(branches).saturating_add(branches.len()),
            Self::Repeat(body, Count { min, max }) => {
                let copies = max.unwrap_or(*min).max(1) as usize;
                let forks = max.map_or(1, |max| max.saturating_sub(*min)) as usize;
                body.steps().saturating_mul(copies).saturating_add(forks)
            }
        }
    }
}

impl Anchor {
    /// Whether the anchor holds between two characters; `None` is the edge of the text.
    pub fn holds(self, before: Option<char>, after: Option<char>) -> bool {
        // `\b` comes from Java, so a word is Java's, which unlike `\w` includes the underscore.
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        match self {
            Self::Start => before.is_none(),
            Self::End => after.is_none(),
            Self::WordBoundary => before.is_some_and(in_word) != after.is_some_and(in_word),
        }
    }
}
