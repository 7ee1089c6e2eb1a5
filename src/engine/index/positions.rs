//! Sets of positions among a node's children.

use smallvec::SmallVec;

/// The first 64 positions are bits, which need no sorting. The rest are listed.
#[derive(Debug, Default)]
pub struct Positions<const INLINE: usize> {
    first: u64,
    rest: SmallVec<[u32; INLINE]>,
}

impl<const INLINE: usize> Positions<INLINE> {
    /// Positions must come in rising order, but may repeat.
    pub fn push(&mut self, position: u32) {
        match 1_u64.checked_shl(position) {
            Some(bit) => self.first |= bit,
            None if self.rest.last() == Some(&position) => {}
            None => self.rest.push(position),
        }
    }

    pub fn count(&self) -> usize {
        self.first.count_ones() as usize + self.rest.len()
    }

    /// Call [`Self::tidy`] after the last.
    #[inline]
    pub fn add<const OTHER: usize>(&mut self, other: &Positions<OTHER>) {
        self.first |= other.first;
        if !other.rest.is_empty() {
            // A request can repeat one value very often.
            if self.rest.len() + other.rest.len() > self.rest.capacity() {
                self.tidy();
                self.rest.reserve(self.rest.len());
            }
            other.rest.iter().for_each(|position| self.rest.push(*position));
        }
    }

    #[inline]
    pub fn tidy(&mut self) {
        if self.rest.len() > 1 {
            self.rest.sort_unstable();
            self.rest.dedup();
        }
    }

    /// In rising order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let (mut bits, mut rest) = (self.first, self.rest.iter());
        std::iter::from_fn(move || {
            if bits == 0 {
                return rest.next().map(|position| *position as usize);
            }
            let lowest = bits.trailing_zeros();
            bits &= bits - 1;
            Some(lowest as usize)
        })
    }
}
