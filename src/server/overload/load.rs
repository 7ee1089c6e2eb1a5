//! What a call takes of its listener: a place, and room for a large request.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Excess;
use super::tally::Ticket;

tokio::task_local! {
    /// The body is read deep inside the call's work, and is gone long before what was made of it.
    static CURRENT: RefCell<Option<Load>>;
}

/// The bytes that a listener's calls hold between them.
pub struct Room {
    most: usize,
    taken: AtomicUsize,
}

/// It is given back when it is dropped.
pub struct Load {
    room: Ticket<Room>,
    bytes: usize,
}

impl Room {
    pub fn new(most: usize) -> Self {
        Self { most, taken: AtomicUsize::new(0) }
    }
}

impl Load {
    pub fn new(room: Ticket<Room>) -> Self {
        Self { room, bytes: 0 }
    }

    /// Makes `load` the one that [`Self::hold`] adds to while `work` runs.
    pub fn during<F: Future>(load: Option<Self>, work: F) -> impl Future<Output = F::Output> {
        CURRENT.scope(RefCell::new(load), work)
    }

    /// As [`Self::during`], for one step of an answer: a stream reads its requests as it answers.
    pub fn lent<T>(load: &mut Option<Self>, step: impl FnOnce() -> T) -> T {
        CURRENT.sync_scope(RefCell::new(load.take()), || {
            let output = step();
            *load = Self::take();
            output
        })
    }

    /// Takes the current one out, so that it can outlast the work.
    pub fn take() -> Option<Self> {
        CURRENT.try_with(RefCell::take).ok().flatten()
    }

    /// Outside a call's work it does nothing: an upload that another task passes on to Fedora is not held.
    pub fn hold(bytes: usize) -> Result<(), Excess> {
        CURRENT.try_with(|load| load.borrow_mut().as_mut().map_or(Ok(()), |load| load.add(bytes))).unwrap_or(Ok(()))
    }

    /// A call that is alone is bounded by the limits on one request only.
    fn add(&mut self, bytes: usize) -> Result<(), Excess> {
        self.bytes += bytes;
        let taken = self.room.taken.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if taken > self.room.most.max(self.bytes) { Err(Excess::held_bytes(self.room.most)) } else { Ok(()) }
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        if self.bytes > 0 {
            self.room.taken.fetch_sub(self.bytes, Ordering::Relaxed);
        }
    }
}
