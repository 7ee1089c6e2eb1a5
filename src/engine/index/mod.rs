//! Finds the children that can apply to a request without looking at the others.
//!
//! The index only ever leaves out a child that is sure to be NotApplicable. The rest are evaluated
//! and combined as if there were no index, so it cannot change a result.

mod clues;

use foldhash::HashMap;
use smallvec::SmallVec;

use self::clues::Census;
pub use self::clues::Indexed;
use crate::xacml::{Algorithm, Slot, Value};

/// Positions among the children.
pub type Candidates = SmallVec<[u32; 16]>;

#[derive(Debug, Default)]
pub struct Index {
    columns: Vec<Column>,
    /// The children that nothing is known about.
    always: Vec<u32>,
}

/// The children that depend on one attribute.
#[derive(Debug)]
struct Column {
    slot: Slot,
    by_value: HashMap<Value, SmallVec<[u32; 4]>>,
    /// Those that fail if it is missing.
    if_empty: Vec<u32>,
    /// All of them, for when it cannot be had.
    if_unknown: Vec<u32>,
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
                column.if_empty.extend(clue.must_be_present.then_some(position));
                clue.values.iter().for_each(|value| column.by_value.entry(value.clone()).or_default().push(position));
            }
        }
        index.columns = columns.into_values().collect();
        // Each column costs a look-up, as each child left out would have.
        (children.len() - index.always.len() > index.columns.len()).then(|| Box::new(index))
    }

    /// Whether a node is NotApplicable when all its children are, and small enough to look into.
    pub fn may_look_inside(algorithm: Algorithm, size: usize) -> bool {
        let has_own_answer = matches!(
            algorithm,
            Algorithm::DenyUnlessPermit | Algorithm::PermitUnlessDeny | Algorithm::OnlyOneApplicable
        );
        !has_own_answer && size <= Self::LARGEST_LOOKED_INTO
    }

    /// In written order. `values_of` gives an attribute, or `None` if it is not at hand.
    #[inline]
    pub fn candidates<V: AsRef<[Value]>>(&self, values_of: impl Fn(Slot) -> Option<V>) -> Candidates {
        let mut found = Candidates::from_slice(&self.always);
        for column in &self.columns {
            match values_of(column.slot).as_ref().map(V::as_ref) {
                None => found.extend_from_slice(&column.if_unknown),
                Some([]) => found.extend_from_slice(&column.if_empty),
                Some(values) => {
                    for children in values.iter().filter_map(|value| column.by_value.get(value)) {
                        found.extend_from_slice(children);
                        // A request can repeat one value very often.
                        if found.len() > 4 * column.if_unknown.len() + self.always.len() + 1_024 {
                            tidy(&mut found);
                        }
                    }
                }
            }
        }
        tidy(&mut found);
        found
    }
}

#[inline]
fn tidy(candidates: &mut Candidates) {
    if candidates.len() > 1 {
        candidates.sort_unstable();
        candidates.dedup();
    }
}

impl Column {
    fn new(slot: Slot) -> Self {
        Self { slot, by_value: HashMap::default(), if_empty: Vec::new(), if_unknown: Vec::new() }
    }
}
