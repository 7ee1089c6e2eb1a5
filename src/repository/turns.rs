//! Lets one writer at a time at each path.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::{Mutex as Lock, OwnedMutexGuard};

use super::Path;

#[derive(Default)]
pub struct Turns(Mutex<HashMap<Path, Weak<Lock<()>>>>);

/// The turn ends when this is dropped.
pub type Turn = OwnedMutexGuard<()>;

impl Turns {
    pub async fn take(&self, path: &Path) -> Turn {
        let lock = {
            let mut locks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            locks.retain(|_, lock| lock.strong_count() > 0);
            let lock = locks.get(path).and_then(Weak::upgrade).unwrap_or_default();
            locks.insert(path.clone(), Arc::downgrade(&lock));
            lock
        };
        lock.lock_owned().await
    }
}
