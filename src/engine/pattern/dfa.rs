//! The fast matcher: a dense DFA that knows only ASCII, which keeps it small. It needs no scratch space to run.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{primitives::StateID, start};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, Look, Repetition};

use super::tree::{Anchor, Count, Node};

/// Bounds the DFA and the working memory for building it, and so the delay on first use.
const MAX_BYTES: usize = 256 * 1024;

#[derive(Debug)]
pub(super) struct AsciiDfa {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
}

impl AsciiDfa {
    /// `None` if it would be too large.
    pub fn new(tree: &Node) -> Option<Self> {
        let nfa_config = thompson::Config::new().utf8(false).which_captures(WhichCaptures::None);
        let nfa = thompson::Compiler::new().configure(nfa_config).build_from_hir(&ascii_only(tree)).ok()?;
        let config = dense::Config::new()
            .start_kind(StartKind::Unanchored)
            .dfa_size_limit(Some(MAX_BYTES))
            .determinize_size_limit(Some(MAX_BYTES));
        let dfa = dense::Builder::new().configure(config.accelerate(false)).build_from_nfa(&nfa).ok()?;
        Some(Self { start: dfa.start_state(&start::Config::new()).ok()?, dfa })
    }

    /// `None` if `text` is not ASCII.
    pub fn is_match(&self, text: &str) -> Option<bool> {
        if !text.is_ascii() {
            return None;
        }
        // Texts are short, so the library's own search would spend most of its time on setting out.
        let mut state = self.start;
        for byte in text.bytes() {
            state = self.dfa.next_state(state, byte);
            if self.dfa.is_special_state(state) && (self.dfa.is_match_state(state) || self.dfa.is_dead_state(state)) {
                return Some(self.dfa.is_match_state(state));
            }
        }
        Some(self.dfa.is_match_state(self.dfa.next_eoi_state(state)))
    }
}

/// An expression that agrees with `node` on all ASCII text.
fn ascii_only(node: &Node) -> Hir {
    match node {
        Node::Char(c) if c.is_ascii() => Hir::literal([*c as u8]),
        Node::Char(_) => Hir::fail(),
        Node::Set(set) => {
            let members = (0..=0x7F_u8).filter(|byte| set.contains(char::from(*byte)));
            Hir::class(Class::Bytes(ClassBytes::new(members.map(|byte| ClassBytesRange::new(byte, byte)))))
        }
        Node::Anchor(Anchor::Start) => Hir::look(Look::Start),
        Node::Anchor(Anchor::End) => Hir::look(Look::End),
        Node::Anchor(Anchor::WordBoundary) => Hir::look(Look::WordAscii),
        Node::Sequence(parts) => Hir::concat(parts.iter().map(ascii_only).collect()),
        Node::Choice(branches) => Hir::alternation(branches.iter().map(ascii_only).collect()),
        // Reluctant, so that no states are spent on lengthening a match already found.
        &Node::Repeat(ref body, Count { min, max }) => {
            Hir::repetition(Repetition { min, max, greedy: false, sub: Box::new(ascii_only(body)) })
        }
    }
}
