//! The latest decisions, for the console. Under load they are a sample, so that keeping them costs next to nothing.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::Entry;

const KEPT: usize = 100;
/// A longer line is not kept.
const LONGEST: usize = 64 << 10;

pub struct Recent {
    /// How many more are taken before the next refill.
    room: AtomicUsize,
    lines: Mutex<VecDeque<Box<[u8]>>>,
}

impl Default for Recent {
    fn default() -> Self {
        Self { room: KEPT.into(), lines: Mutex::default() }
    }
}

impl Recent {
    #[inline]
    pub(super) fn has_room(&self) -> bool {
        self.room.try_update(Ordering::Relaxed, Ordering::Relaxed, |room| room.checked_sub(1)).is_ok()
    }

    /// Never completes.
    pub async fn keep_refilling(&self) {
        loop {
            tokio::time::sleep(Duration::from_millis(250)).await;
            self.room.store(KEPT, Ordering::Relaxed);
        }
    }

    pub(super) fn add(&self, line: &[u8]) {
        if line.len() <= LONGEST {
            let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
            lines.push_front(line.into());
            lines.truncate(KEPT);
        }
    }

    /// The latest first.
    pub fn entries(&self) -> Vec<Entry<'static>> {
        let lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner).clone();
        lines.iter().filter_map(|line| serde_json::from_slice(line).ok()).collect()
    }
}
