//! The values of the variables that one evaluation has reached.

use std::cell::OnceCell;

use crate::engine::Failure;
use crate::engine::expression::Fingerprint;
use crate::xacml::{Value, Values};

const ENTRIES: usize = 8;

pub type Remembered = OnceCell<Result<Values, Failure>>;

/// A hash trie, which can grow while evaluation borrows from it.
#[derive(Default)]
pub struct Memo(OnceCell<Box<[Entry; ENTRIES]>>);

#[derive(Default)]
struct Entry {
    owner: OnceCell<Fingerprint>,
    value: Remembered,
    /// For those that find the entry taken.
    below: Memo,
}

impl Memo {
    /// The values of a variable that has been evaluated, and did not fail.
    #[inline(always)]
    pub fn known(&self, fingerprint: Fingerprint) -> Option<&[Value]> {
        let (mut level, mut bits) = (self, fingerprint.0 as usize);
        loop {
            let entry = level.0.get()?.get(bits % ENTRIES)?;
            if *entry.owner.get()? == fingerprint {
                return entry.value.get()?.as_deref().ok();
            }
            (level, bits) = (&entry.below, bits / ENTRIES);
        }
    }

    pub fn cell(&self, fingerprint: Fingerprint) -> &Remembered {
        let (mut level, mut bits) = (self, fingerprint.0 as usize);
        loop {
            let entries = level.0.get_or_init(Box::default);
            let [first, ..] = &**entries;
            let entry = entries.get(bits % ENTRIES).unwrap_or(first);
            if *entry.owner.get_or_init(|| fingerprint) == fingerprint {
                return &entry.value;
            }
            (level, bits) = (&entry.below, bits / ENTRIES);
        }
    }
}
