//! Watches an evaluation, to tell which rule decided and, if asked, how every one came out.
//!
//! The evaluator is generic over its witness, and the witness `()` compiles to nothing.

mod nearest;
mod story;
mod trace;

pub use self::trace::Trace;
use super::Scope;
use super::verdict::Verdict;
use crate::engine::node::{Node, Rule};

/// How closely a decision is watched.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scrutiny {
    #[default]
    None,
    /// Only for the rule that decides.
    Rule,
    /// Nothing is passed over, so that each child can say why it does not apply.
    Full,
}

pub trait Witness {
    #[inline(always)]
    fn is_thorough(&self) -> bool {
        false
    }

    /// A node whose target did not match.
    #[inline(always)]
    fn pass(&mut self, _: &Node, _: &Scope<'_>) {}

    #[inline(always)]
    fn enter(&mut self, _: &Node, _: &Scope<'_>) {}

    /// The flag says that it failed in its own target or obligations, whatever its children said.
    #[inline(always)]
    fn leave(&mut self, _: &Node, _: &Verdict, _: bool) {}

    #[inline(always)]
    fn rule(&mut self, _: &Rule, _: &Verdict, _: &Scope<'_>) {}
}

impl Witness for () {}
