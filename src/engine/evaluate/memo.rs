//! The values of the variables that one evaluation has reached.

use std::cell::OnceCell;

use crate::engine::Failure;
use crate::engine::expression::Fingerprint;
use crate::xacml::Values;

const BITS: u32 = 3;

pub type Remembered = OnceCell<Result<Values, Failure>>;

/// A hash trie, which can grow while evaluation borrows from it.
#[derive(Default)]
pub struct Memo(OnceCell<Box<[Entry; 1 << BITS]>>);

#[derive(Default)]
struct Entry {
    owner: OnceCell<Fingerprint>,
    value: Remembered,
    /// For those that find the entry taken.
    below: Memo,
}

impl Memo {
    #[inline]
    pub fn cell(&self, fingerprint: Fingerprint) -> &Remembered {
        let (mut level, mut bits) = (self, fingerprint.0);
        loop {
            let entries = level.0.get_or_init(Box::default);
            let [first, ..] = &**entries;
            let entry = entries.get(bits as usize % entries.len()).unwrap_or(first);
            if *entry.owner.get_or_init(|| fingerprint) == fingerprint {
                return &entry.value;
            }
            (level, bits) = (&entry.below, bits.rotate_right(BITS));
        }
    }
}
