//! Tells when two conditions are about different parts of the tree, as policies for single objects are.

use std::collections::BTreeSet;

use super::fact::ancestors;
use super::{Condition, Fact, Junction, Position, Shape};

/// A condition is false but at these paths, and below those that have the flag.
pub struct Footprint<'c>(BTreeSet<(&'c str, bool)>);

impl<'c> Footprint<'c> {
    /// `None` if it may hold anywhere.
    pub fn of(condition: &'c Condition) -> Option<Self> {
        match condition.shape() {
            Shape::Literal(fact, true) if let Fact::Located(position, paths) = &**fact => {
                Some(Self(paths.iter().map(|path| (path.as_str(), *position != Position::At)).collect()))
            }
            Shape::Join(Junction::All, operands) => operands.iter().find_map(Self::of),
            Shape::Join(Junction::Any, operands) => {
                let parts: Option<Vec<_>> = operands.iter().map(Self::of).collect();
                Some(Self(parts?.into_iter().flat_map(|part| part.0).collect()))
            }
            _ => None,
        }
    }

    /// Whether `other` is sure to be false wherever this condition holds.
    pub fn excludes(&self, other: &Condition) -> bool {
        Footprint::of(other)
            .is_some_and(|other| !other.0.iter().any(|(path, is_subtree)| self.meets(path, *is_subtree)))
    }

    fn meets(&self, path: &str, is_subtree: bool) -> bool {
        let own: &BTreeSet<(&str, bool)> = &self.0;
        let below = format!("{}/", path.trim_end_matches('/'));
        own.contains(&(path, false))
            || own.contains(&(path, true))
            || ancestors(path).any(|ancestor| own.contains(&(ancestor, true)))
            || (is_subtree && own.range((&*below, false)..).next().is_some_and(|(next, _)| next.starts_with(&below)))
    }
}
