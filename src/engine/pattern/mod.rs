//! The regular expressions of the `*-regexp-match` functions (XACML 3.0 §A.3.13): XPath's `fn:matches` without flags
//! (Functions and Operators §7.6), whose syntax extends that of XML Schema 1.0 part 2, appendix F ("XSD §F" here).
//!
//! A pattern is parsed into a tree, from which two linear-time matchers are built when first needed. The [`Nfa`] takes
//! any text and cannot fail. The [`AsciiDfa`] only makes the common case fast, so it is free to decline.

mod blocks;
mod char_set;
mod dfa;
mod error;
mod nfa;
mod parse;
mod portable;
#[cfg(test)]
mod tests;
mod token;
mod tree;

use std::sync::OnceLock;

use dfa::AsciiDfa;
use error::Cause;
pub use error::PatternError;
use nfa::Nfa;
use tree::Node;

#[derive(Clone, Copy)]
struct Limits {
    characters: usize,
    /// The most that [`Node::steps`] may be.
    steps: usize,
}

const POLICY_LIMITS: Limits = Limits { characters: 20_000, steps: 50_000 };
const REQUEST_LIMITS: Limits = Limits { characters: 1_000, steps: 2_000 };

/// A checked regular expression. Threads that share one write to nothing shared once its matchers are built.
#[derive(Debug)]
pub struct Pattern {
    tree: Node,
    dfa: OnceLock<Option<Box<AsciiDfa>>>,
    nfa: OnceLock<Nfa>,
}

impl Pattern {
    /// For a constant in a policy: compiled once, matched very often, from many threads.
    pub fn new(source: &str) -> Result<Self, PatternError> {
        Ok(Self { tree: parse::pattern(source, POLICY_LIMITS)?, dfa: OnceLock::new(), nfa: OnceLock::new() })
    }

    /// For a pattern that arrives in a request: it has tighter limits, and no DFA, which one use would not repay.
    pub fn for_one_use(source: &str) -> Result<Self, PatternError> {
        Ok(Self { tree: parse::pattern(source, REQUEST_LIMITS)?, dfa: OnceLock::from(None), nfa: OnceLock::new() })
    }

    /// Whether the pattern matches any part of `text`.
    pub fn is_match(&self, text: &str) -> bool {
        self.dfa_answer(text).unwrap_or_else(|| self.nfa_answer(text))
    }

    fn dfa_answer(&self, text: &str) -> Option<bool> {
        self.dfa.get_or_init(|| AsciiDfa::new(&self.tree).map(Box::new)).as_ref()?.is_match(text)
    }

    fn nfa_answer(&self, text: &str) -> bool {
        self.nfa.get_or_init(|| Nfa::new(&self.tree)).is_match(text)
    }
}
