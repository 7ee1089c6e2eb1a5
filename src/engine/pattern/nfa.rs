//! The matcher for any text: Thompson's construction, with every path followed at once.
//!
//! It reads characters, where the `regex` crate reads UTF-8 bytes. That makes `\w` one state instead of hundreds, so
//! `\w{1,255}` stays small and building needs no limit beyond the parser's.

use std::sync::Arc;

use super::char_set::CharSet;
use super::tree::{Anchor, Count, Node};

type StateId = usize;

const ACCEPT: StateId = 0;

#[derive(Debug)]
enum State {
    Char(char, StateId),
    Set(Arc<CharSet>, StateId),
    Anchor(Anchor, StateId),
    Fork(StateId, StateId),
    Accept,
}

#[derive(Debug)]
pub(super) struct Nfa {
    states: Vec<State>,
    start: StateId,
}

impl Nfa {
    pub fn new(tree: &Node) -> Self {
        let mut nfa = Self { states: vec![State::Accept], start: ACCEPT };
        nfa.start = nfa.add(tree, ACCEPT);
        nfa.states.shrink_to_fit();
        nfa
    }

    pub fn is_match(&self, text: &str) -> bool {
        // Entering a state at most once for each position is what makes matching linear.
        let mut entered_at = vec![usize::MAX; self.states.len()];
        let (mut here, mut ahead) = (Vec::new(), Vec::new());
        let mut before = None;
        for (position, after) in text.chars().map(Some).chain([None]).enumerate() {
            here.push(self.start);
            while let Some(id) = here.pop() {
                if entered_at.get_mut(id).is_some_and(|last| std::mem::replace(last, position) == position) {
                    continue;
                }
                match self.states.get(id) {
                    Some(State::Accept) => return true,
                    Some(State::Char(c, next)) if after == Some(*c) => ahead.push(*next),
                    Some(State::Set(set, next)) if after.is_some_and(|c| set.contains(c)) => ahead.push(*next),
                    Some(State::Anchor(anchor, next)) if anchor.holds(before, after) => here.push(*next),
                    Some(State::Fork(one, other)) => here.extend([*one, *other]),
                    _ => {}
                }
            }
            std::mem::swap(&mut here, &mut ahead);
            before = after;
        }
        false
    }

    /// Adds states that match `node` and go on to `next`, and returns the way in.
    fn add(&mut self, node: &Node, next: StateId) -> StateId {
        match node {
            Node::Char(c) => self.push(State::Char(*c, next)),
            Node::Set(set) => self.push(State::Set(Arc::clone(set), next)),
            Node::Anchor(anchor) => self.push(State::Anchor(*anchor, next)),
            Node::Sequence(parts) => parts.iter().rfold(next, |next, part| self.add(part, next)),
            Node::Choice(branches) => {
                let entries: Vec<StateId> = branches.iter().map(|branch| self.add(branch, next)).collect();
                entries.into_iter().reduce(|one, other| self.push(State::Fork(one, other))).unwrap_or(next)
            }
            Node::Repeat(body, count) => self.add_repeat(body, *count, next),
        }
    }

    fn add_repeat(&mut self, body: &Node, Count { min, max }: Count, next: StateId) -> StateId {
        let (copies, tail) = match max {
            Some(max) => (min, (min..max).fold(next, |rest, _| self.add_optional(body, rest, next))),
            None => {
                let again = self.push(State::Fork(next, next));
                let entry = self.add(body, again);
                if let Some(State::Fork(back, _)) = self.states.get_mut(again) {
                    *back = entry;
                }
                // The loop doubles as the last required copy, or nested `+` would grow exponentially.
                min.checked_sub(1).map_or((0, again), |copies| (copies, entry))
            }
        };
        (0..copies).fold(tail, |rest, _| self.add(body, rest))
    }

    fn add_optional(&mut self, body: &Node, if_taken: StateId, if_skipped: StateId) -> StateId {
        let entry = self.add(body, if_taken);
        self.push(State::Fork(entry, if_skipped))
    }

    fn push(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.states.len() - 1
    }
}
