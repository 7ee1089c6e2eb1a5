//! A quick way past a small node that has no target.

use super::index::Clues;
use crate::xacml::Slot;
use crate::xacml::value::Sketch;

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
