//! Spells a pattern in what the syntaxes of Lucene, XPath and Java share.

use std::fmt::Write;

use regex_syntax::hir::ClassUnicode;

use super::Pattern;
use super::tree::{Anchor, Count, Node};

/// Which ends of a node are the ends of the whole pattern, where any text may come before or after.
#[derive(Clone, Copy)]
struct Ends {
    first: bool,
    last: bool,
}

impl Pattern {
    /// The text that a match must begin with, if the pattern asks for nothing else.
    pub fn as_prefix(&self) -> Option<String> {
        let Node::Sequence(pieces) = &self.tree else { return None };
        let [Node::Anchor(Anchor::Start), rest @ ..] = &**pieces else { return None };
        let rest = if let [before @ .., Node::Repeat(_, Count { min: 0, .. })] = rest { before } else { rest };
        rest.iter().map(|piece| if let Node::Char(character) = piece { Some(*character) } else { None }).collect()
    }

    /// An expression that matches the whole of each text that this matches a part of.
    /// `None` if it has an anchor that is not at an end, since Lucene has none.
    pub fn portable(&self) -> Option<String> {
        let mut spelt = String::new();
        spell(&self.tree, Ends { first: true, last: true }, &mut spelt).map(|()| spelt)
    }
}

fn spell(node: &Node, ends: Ends, out: &mut String) -> Option<()> {
    let anything = |is_due| if is_due { ".*" } else { "" };
    let (before, after) = (anything(ends.first), anything(ends.last));
    match node {
        Node::Anchor(Anchor::Start) if ends.first => write!(out, "(){after}").ok(),
        Node::Anchor(Anchor::End) if ends.last => write!(out, "{before}()").ok(),
        Node::Anchor(_) => None,
        Node::Char(character) if character.is_ascii_alphanumeric() => write!(out, "{before}{character}{after}").ok(),
        Node::Char(character) => write!(out, "{before}[{}]{after}", member(*character)).ok(),
        Node::Set(set) => write!(out, "{before}{}{after}", class(set.ranges())?).ok(),
        Node::Sequence(pieces) if pieces.is_empty() => write!(out, "{before}(){after}").ok(),
        Node::Sequence(pieces) => (1..).zip(pieces).try_for_each(|(number, piece)| {
            spell(piece, Ends { first: ends.first && number == 1, last: ends.last && number == pieces.len() }, out)
        }),
        Node::Choice(branches) => {
            for (number, branch) in branches.iter().enumerate() {
                out.push(if number == 0 { '(' } else { '|' });
                spell(branch, ends, out)?;
            }
            write!(out, ")").ok()
        }
        Node::Repeat(body, Count { min, max }) => {
            let mut once = String::new();
            spell(body, Ends { first: false, last: false }, &mut once)?;
            // Java repeats a group by recursion, and a class without.
            let once = if matches!(**body, Node::Char(_) | Node::Set(_)) { once } else { format!("({once})") };
            write!(out, "{before}{once}{{{min},{}}}{after}", max.map(|max| max.to_string()).unwrap_or_default()).ok()
        }
    }
}

/// `None` for the empty set, which has no spelling.
fn class(mut set: ClassUnicode) -> Option<String> {
    let is_negated = set.ranges().first()?.start() == '\0';
    if is_negated {
        set.negate();
    }
    let members = set.iter().map(|range| match (range.start(), range.end()) {
        (start, end) if start == end => member(start),
        // In Lucene no range can begin with a backslash.
        ('\\', end) => format!("{}{}-{}", member('\\'), member(']'), member(end)),
        (start, end) => format!("{}-{}", member(start), member(end)),
    });
    Some(match members.collect::<String>() {
        none if none.is_empty() => ".".into(),
        members => format!("[{}{members}]", if is_negated { "^" } else { "" }),
    })
}

fn member(character: char) -> String {
    if r"\[]^-".contains(character) { format!(r"\{character}") } else { character.into() }
}
