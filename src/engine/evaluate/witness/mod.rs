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

/// The node that evaluation is in. It is kept on the evaluator's stack while that goes through a child.
#[derive(Clone, Copy, Default)]
pub struct Frame<'n> {
    node: Option<&'n Node>,
    first_cause: usize,
}

pub trait Witness<'n> {
    #[inline(always)]
    fn is_thorough(&self) -> bool {
        false
    }

    /// A node whose target did not match.
    #[inline(always)]
    fn pass(&mut self, _: &Node, _: &Scope<'_>) {}

    /// Gives the frame to go back to.
    #[inline(always)]
    fn enter(&mut self, _: &'n Node, _: &Scope<'_>) -> Frame<'n> {
        Frame::default()
    }

    /// The flag says that it failed in its own target or obligations, whatever its children said.
    #[inline(always)]
    fn leave(&mut self, _: Frame<'n>, _: &Verdict, _: bool) {}

    /// A rule of that policy.
    #[inline(always)]
    fn rule(&mut self, _: &'n Rule, _: &'n Node, _: &Verdict, _: &Scope<'_>) {}
}

impl Witness<'_> for () {}
