//! Counts what is under way, at the cost of one reference count.

use std::ops::Deref;
use std::sync::Arc;

/// `T` is what the holders of its tickets share.
#[derive(Default)]
pub struct Tally<T = ()>(Arc<T>);

/// Counts until it is dropped.
pub struct Ticket<T = ()>(Arc<T>);

impl<T> Tally<T> {
    pub fn new(shared: T) -> Self {
        Self(Arc::new(shared))
    }

    pub fn count(&self) -> usize {
        Arc::strong_count(&self.0) - 1
    }

    pub fn ticket(&self) -> Ticket<T> {
        Ticket(self.0.clone())
    }

    /// It counts first and looks afterwards, so two threads cannot both have the last one.
    pub fn ticket_within(&self, most: usize) -> Option<Ticket<T>> {
        Some(self.ticket()).filter(|_| self.count() <= most)
    }
}

impl<T> Deref for Ticket<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
