//! Tells in one step which of a request's attributes fills a slot.

use super::Slot;
use super::attribute::RequestKey;

const NOWHERE: u8 = 0;
const SEVERAL: u8 = u8::MAX;

#[derive(Debug, Clone)]
pub struct Directory {
    /// By the low bits of a slot's number: its attribute's position, counted from one.
    entries: [u8; 64],
    /// A slot from this number on is newer than some attribute that had none, and may be its slot.
    horizon: u32,
}

pub enum Listing {
    Absent,
    /// No attribute but this one can fill the slot.
    At(usize),
    Unknown,
}

impl Default for Directory {
    fn default() -> Self {
        Self { entries: [NOWHERE; 64], horizon: u32::MAX }
    }
}

impl Directory {
    pub fn add(&mut self, key: &RequestKey, position: usize) {
        match key {
            RequestKey::Loose { next_slot, .. } => self.horizon = self.horizon.min(*next_slot),
            RequestKey::Slot(slot) => {
                let place = self.place_of(*slot);
                if let Some(entry) = self.entries.get_mut(place) {
                    *entry = if *entry == NOWHERE { u8::try_from(position + 1).unwrap_or(SEVERAL) } else { SEVERAL };
                }
            }
        }
    }

    #[inline]
    pub fn look_up(&self, slot: Slot) -> Listing {
        match self.entries.get(self.place_of(slot)) {
            _ if slot.number() >= self.horizon => Listing::Unknown,
            Some(&NOWHERE) => Listing::Absent,
            Some(&SEVERAL) | None => Listing::Unknown,
            Some(entry) => Listing::At(usize::from(entry - 1)),
        }
    }

    #[inline]
    fn place_of(&self, slot: Slot) -> usize {
        slot.number() as usize % self.entries.len()
    }
}
