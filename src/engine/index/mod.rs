//! Finds the children that can apply to a request without looking at the others.
//!
//! The index only ever leaves out a child that is sure to be NotApplicable. The rest are evaluated
//! and combined as if there were no index, so it cannot change a result.

mod clues;
mod positions;

use foldhash::HashMap;

use self::clues::Census;
pub use self::clues::Indexed;
use self::positions::Positions;
use super::combine;
use super::evaluate::Scope;
use crate::xacml::value::Sketch;
use crate::xacml::{Algorithm, Slot, Value};

pub type Candidates = Positions<16>;
type Listed = Positions<4>;

#[derive(Debug, Default)]
pub struct Index {
    columns: Vec<Column>,
    /// The children that nothing is known about.
    always: Listed,
}

/// The children that depend on one attribute.
#[derive(Debug)]
struct Column {
    slot: Slot,
    by_value: HashMap<Value, Listed>,
    /// Of the keys of `by_value`.
    sketch: Sketch,
    /// Those that fail if it is missing.
    if_empty: Listed,
    /// All of them, for when it cannot be had.
    if_unknown: Listed,
}

impl Index {
    /// With fewer children than this, trying each is as quick.
    const FEWEST_CHILDREN: usize = 6;
    /// Keeps the work of building an index in proportion, however often a set is referred to.
    const LARGEST_LOOKED_INTO: usize = 20_000;

    pub fn of<Child: Indexed>(children: &[Child], algorithm: Algorithm) -> Option<Box<Self>> {
        if children.len() < Self::FEWEST_CHILDREN {
            return None;
        }
        // This algorithm goes by targets alone, whatever the rules below them would say (§C.9).
        let looks_inside = algorithm != Algorithm::OnlyOneApplicable;
        let census = Census::of(children);
        let mut index = Self::default();
        let mut columns: HashMap<Slot, Column> = HashMap::default();
        for (position, child) in (0..).zip(children) {
            let Some(clues) = child.clues(&census, looks_inside) else {
                index.always.push(position);
                continue;
            };
            for clue in clues {
                let column = columns.entry(clue.slot).or_insert_with(|| Column::new(clue.slot));
                column.if_unknown.push(position);
                if clue.must_be_present {
                    column.if_empty.push(position);
                }
                for value in clue.values {
                    column.by_value.entry(value.clone()).or_default().push(position);
                    column.sketch = column.sketch.with(value);
                }
            }
        }
        index.columns = columns.into_values().collect();
        // Each column costs a look-up, as each child left out would have.
        (children.len() - index.always.count() > index.columns.len()).then(|| Box::new(index))
    }

    /// Whether a node is NotApplicable when all its children are, and small enough to look into.
    pub fn may_look_inside(algorithm: Algorithm, size: usize) -> bool {
        !combine::has_own_answer(algorithm) && size <= Self::LARGEST_LOOKED_INTO
    }

    /// The children that may apply, going by the attributes that are at hand.
    #[inline]
    pub fn select(&self, scope: &Scope<'_>, found: &mut Candidates) {
        found.add(&self.always);
        for column in &self.columns {
            match scope.at_hand(column.slot, &mut None) {
                None => found.add(&column.if_unknown),
                Some([]) => found.add(&column.if_empty),
                Some(values) => {
                    let likely = values.iter().filter(|value| column.sketch.may_hold(value));
                    likely.filter_map(|value| column.by_value.get(value)).for_each(|listed| found.add(listed));
                }
            }
        }
        found.tidy();
    }
}

impl Column {
    fn new(slot: Slot) -> Self {
        Self {
            slot,
            by_value: HashMap::default(),
            sketch: Sketch::default(),
            if_empty: Listed::default(),
            if_unknown: Listed::default(),
        }
    }
}
