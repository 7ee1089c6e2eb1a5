//! The transactions that were begun through this gateway. To Fedora they are all Trilby's.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use quick_cache::sync::Cache;

use crate::repository::Path;
use crate::repository::fedora::{Reach, Transaction};

/// One that is pushed out of these is for `fedoraAdmin` only.
const MOST_KEPT: usize = 10_000;

pub struct Transactions(Cache<Transaction, Arc<Begun>>);

pub struct Begun {
    pub user: Option<String>,
    touched: Mutex<BTreeMap<Path, Reach>>,
}

impl Transactions {
    pub fn new() -> Self {
        Self(Cache::new(MOST_KEPT))
    }

    pub fn begin(&self, id: Transaction, user: Option<String>) {
        self.0.insert(id, Arc::new(Begun { user, touched: Mutex::default() }));
    }

    pub fn get(&self, id: &Transaction) -> Option<Arc<Begun>> {
        self.0.get(id)
    }
}

impl Begun {
    pub fn touch(&self, changes: &[(Path, Reach)]) {
        let mut touched = self.lock();
        for (path, reach) in changes {
            touched.entry(path.clone()).and_modify(|own| *own = (*own).max(*reach)).or_insert(*reach);
        }
    }

    /// Whether the tree at `top` may look different within the transaction.
    pub fn has_touched(&self, top: &Path) -> bool {
        self.lock().iter().any(|(path, reach)| path.is_within(top) || (*reach == Reach::Tree && top.is_below(path)))
    }

    pub fn touched(&self) -> Vec<(Path, Reach)> {
        self.lock().iter().map(|(path, reach)| (path.clone(), *reach)).collect()
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<Path, Reach>> {
        self.touched.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
