//! Of the rules and policies that did not apply, the one that came nearest.

use std::fmt;

use crate::xacml::explanation::Source;

/// Someone who is refused wants to know what would have permitted, and after that what got furthest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nearness {
    pub could_permit: bool,
    /// The targets that matched on the way, leaving out those that match everything.
    pub targets_matched: usize,
    pub depth: usize,
}

/// Shown as the end of a sentence, or not at all.
#[derive(Default)]
pub struct Nearest(Option<(Nearness, Source, String)>);

impl Nearest {
    /// Among equals the first is kept.
    pub fn consider(&mut self, nearness: Nearness, miss: impl FnOnce() -> (Source, String)) {
        if self.0.as_ref().is_none_or(|(own, ..)| nearness > *own) {
            let (source, reason) = miss();
            self.0 = Some((nearness, source, reason));
        }
    }

    pub fn absorb(&mut self, below: Self) {
        below.0.into_iter().for_each(|(nearness, source, reason)| self.consider(nearness, || (source, reason)));
    }

    pub fn could_permit(&self) -> bool {
        self.0.as_ref().is_some_and(|(nearness, ..)| nearness.could_permit)
    }
}

impl fmt::Display for Nearest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(_, source, reason)| write!(f, "; nearest came {source}, where {reason}"))
    }
}
