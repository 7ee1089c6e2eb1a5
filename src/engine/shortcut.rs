//! Quicker ways through small nodes, such as the chains of sets that the RBAC profile makes.

use std::sync::Arc;

use super::expression::Test;
use super::index::Clues;
use super::node::{Children, Node};
use crate::xacml::value::Sketch;
use crate::xacml::{Algorithm, Slot};

/// Beyond this many children an index does better.
const MOST_SPLICED: usize = 8;

/// Stands in for an empty target: nothing in the node applies unless the attribute has one of some values.
#[derive(Debug, Clone, Copy)]
pub struct Gate {
    pub slot: Slot,
    pub values: Sketch,
}

impl Gate {
    /// With more policies and rules below it than this, a gate would hardly ever be shut.
    pub const LARGEST_NODE: usize = 32;

    pub fn of(clues: &Clues<'_>) -> Option<Self> {
        let slot = clues.first()?.slot;
        let values = clues.iter().flat_map(|clue| clue.values).fold(Sketch::default(), Sketch::with);
        clues.iter().all(|clue| clue.slot == slot).then_some(Self { slot, values })
    }
}

/// A set's members, with each set that only passes its own on replaced by them.
///
/// As long as none of them fails, combining these gives the same decision, obligations and advice.
pub fn spliced(algorithm: Algorithm, members: &[Arc<Node>]) -> Option<Box<[Arc<Node>]>> {
    if algorithm == Algorithm::OnlyOneApplicable || members.len() > MOST_SPLICED {
        return None;
    }
    let parts: Vec<_> = members.iter().map(|member| passed_on(member, algorithm)).collect();
    let spliced = parts.iter().zip(members).flat_map(|(part, member)| part.unwrap_or(std::slice::from_ref(member)));
    let spliced: Box<[_]> = spliced.cloned().collect();
    (parts.iter().any(Option::is_some) && spliced.len() <= MOST_SPLICED).then_some(spliced)
}

fn passed_on(set: &Node, above: Algorithm) -> Option<&[Arc<Node>]> {
    let Children::Policies(members) = &set.children else { return None };
    let (head, members) = (&set.head, set.spliced.as_ref().unwrap_or(members));
    let is_associative =
        matches!(head.algorithm, Algorithm::DenyOverrides | Algorithm::PermitOverrides | Algorithm::FirstApplicable);
    let adds_nothing = matches!(head.target, Test::Constant(true)) && head.directives.is_empty();
    (is_associative && adds_nothing && (head.algorithm == above || members.len() == 1)).then_some(members)
}
