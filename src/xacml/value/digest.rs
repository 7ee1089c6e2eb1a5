//! Hashes that let most unequal values, and most disjoint bags, be told apart without reading them.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::fast::RandomState;

use super::{Typed, Value};

/// The hash of a text, taken once when its value is made. It differs from one process to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest(u32);

impl Digest {
    #[inline]
    pub fn of(text: &str) -> Self {
        static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        Self(HASHER.hash_one(text) as u32)
    }
}

/// A bit for each value of a bag. Equal values have the same bit.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sketch(u64);

impl Sketch {
    pub fn of(values: &[Value]) -> Self {
        values.iter().fold(Self::default(), Self::with)
    }

    #[inline]
    pub fn with(self, value: &Value) -> Self {
        let bit = match &value.0 {
            Typed::String(digest, _) | Typed::Unnormalized(digest, _) | Typed::AnyUri(digest, _) => digest.0,
            Typed::Integer(number) => *number as u32,
            _ => 0,
        };
        Self(self.0 | 1 << (bit % u64::BITS))
    }

    #[inline]
    pub fn may_hold(self, value: &Value) -> bool {
        self.may_overlap(Self::default().with(value))
    }

    /// False only if the two bags have no value in common.
    #[inline]
    pub fn may_overlap(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}
