//! Attribute names, and the slots that let them be compared by address.

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{LazyLock, PoisonError, RwLock};

use foldhash::fast::RandomState;

use super::{DataType, category, id};

/// What a policy asks for: a category, an attribute id and a data type (XACML 3.0 §7.3.4).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AttributeKey {
    data_type: DataType,
    meaning: Meaning,
    id: Box<str>,
    category: Box<str>,
}

/// The attributes that steer the decision point as well as its policies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Ordinary,
    ResourceId,
    Scope,
    MultipleContentSelector,
}

impl AttributeKey {
    fn new(category: &str, id: &str, data_type: DataType) -> Self {
        let meaning = match (category, id) {
            (category::RESOURCE, id::RESOURCE_ID) => Meaning::ResourceId,
            (category::RESOURCE, id::SCOPE_1_0 | id::SCOPE_2_0 | id::SCOPE_PROFILE) => Meaning::Scope,
            (_, id::MULTIPLE_CONTENT_SELECTOR | id::PROFILE_CONTENT_SELECTOR) => Meaning::MultipleContentSelector,
            _ => Meaning::Ordinary,
        };
        Self { data_type, meaning, id: id.into(), category: category.into() }
    }

    /// The category, such as [`category::SUBJECT`].
    pub fn category(&self) -> &str {
        &self.category
    }

    /// The `AttributeId`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The type that every value must have.
    pub fn data_type(&self) -> DataType {
        self.data_type
    }

    pub(crate) fn meaning(&self) -> Meaning {
        self.meaning
    }

    pub(crate) fn is(&self, category: &str, id: &str) -> bool {
        *self.id == *id && *self.category == *category
    }
}

impl fmt::Display for AttributeKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", super::quoted(&self.id), self.data_type)
    }
}

fn fingerprint(category: &str, id: &str, data_type: DataType) -> u64 {
    static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);
    HASHER.hash_one((category, id, data_type))
}

/// The one copy of a key that some policy reads.
///
/// Slots outlive reloads, so compiled policies can be reused. Only policies and Trilby itself
/// create them: callers cannot grow the table.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slot(&'static (u32, AttributeKey));

#[derive(Default)]
struct Slots {
    by_fingerprint: HashMap<u64, Vec<Slot>, RandomState>,
    count: u32,
}

static SLOTS: LazyLock<RwLock<Slots>> = LazyLock::new(RwLock::default);

impl Slots {
    fn get(&self, category: &str, id: &str, data_type: DataType) -> Option<Slot> {
        let alike = self.by_fingerprint.get(&fingerprint(category, id, data_type))?;
        alike.iter().copied().find(|slot| slot.data_type == data_type && slot.is(category, id))
    }

    fn add(&mut self, category: &str, id: &str, data_type: DataType) -> Slot {
        let slot = Slot(Box::leak(Box::new((self.count, AttributeKey::new(category, id, data_type)))));
        self.count += 1;
        self.by_fingerprint.entry(fingerprint(category, id, data_type)).or_default().push(slot);
        slot
    }
}

impl Slot {
    pub fn new(category: &str, id: &str, data_type: DataType) -> Self {
        let existing = SLOTS.read().unwrap_or_else(PoisonError::into_inner).get(category, id, data_type);
        existing.unwrap_or_else(|| {
            let mut slots = SLOTS.write().unwrap_or_else(PoisonError::into_inner);
            slots.get(category, id, data_type).unwrap_or_else(|| slots.add(category, id, data_type))
        })
    }

    pub fn has_category(category: &str) -> bool {
        let slots = SLOTS.read().unwrap_or_else(PoisonError::into_inner);
        slots.by_fingerprint.values().flatten().any(|slot| slot.category() == category)
    }

    /// Slots are numbered from zero as they are made.
    #[inline]
    pub fn number(self) -> u32 {
        self.0.0
    }
}

impl Deref for Slot {
    type Target = AttributeKey;

    fn deref(&self) -> &AttributeKey {
        &self.0.1
    }
}

impl PartialEq for Slot {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Slot {}

impl Hash for Slot {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.number());
    }
}

/// A key in a request: its slot if it had one when the request was made, else a copy of its own.
#[derive(Debug, Clone)]
pub(crate) enum RequestKey {
    Slot(Slot),
    Loose { key: Box<AttributeKey>, next_slot: u32 },
}

impl RequestKey {
    pub fn new(category: &str, id: &str, data_type: DataType) -> Self {
        let slots = SLOTS.read().unwrap_or_else(PoisonError::into_inner);
        match slots.get(category, id, data_type) {
            Some(slot) => Self::Slot(slot),
            None => Self::Loose { key: Box::new(AttributeKey::new(category, id, data_type)), next_slot: slots.count },
        }
    }

    #[inline]
    pub fn fills(&self, slot: Slot) -> bool {
        match self {
            Self::Slot(own) => *own == slot,
            Self::Loose { key, next_slot } => slot.number() >= *next_slot && **key == *slot,
        }
    }

    #[inline]
    pub fn is_slot(&self, slot: Slot) -> bool {
        matches!(self, Self::Slot(own) if *own == slot)
    }
}

impl Deref for RequestKey {
    type Target = AttributeKey;

    fn deref(&self) -> &AttributeKey {
        match self {
            Self::Slot(slot) => slot,
            Self::Loose { key, .. } => key,
        }
    }
}
