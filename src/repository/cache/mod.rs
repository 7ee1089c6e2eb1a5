//! Keeps what a remote store has said, absences too, until it is too old or is said to have changed.

mod shelf;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use futures_util::FutureExt;

use self::shelf::Shelf;
use super::store::{Fetch, Held, Page, Store};
use super::{Path, Resource};
use crate::metrics::{Counter, Family};

/// What is worked out from the entries is good for this part of the time limit, and they for the rest.
const LEASES_PER_LIFE: u32 = 10;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub bytes: u64,
    /// The time limit while changes are being heard of.
    pub life_when_told: Duration,
    /// The time limit while they are not.
    pub life_when_untold: Duration,
}

pub struct Cache {
    store: Arc<dyn Store>,
    settings: Settings,
    resources: Shelf<Option<Arc<Resource>>>,
    contents: Shelf<Held>,
    children: Shelf<Page>,
    /// The part of the bytes that is left for what is worked out from the entries.
    pub bytes_for_places: u64,
    is_told: AtomicBool,
    /// Goes up after every change, which ends every lease.
    changes: AtomicU64,
}

/// How long something that was worked out from the cache may be used without asking it again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lease {
    changes: u64,
    until: Option<Instant>,
}

/// Counts the misses and the hits of one cache.
pub struct Lookups([Counter; 2]);

impl Lookups {
    pub fn of(cache: &'static str) -> Self {
        const LOOKUPS: Family = Family("cache_lookups", "What a cache of the repository was asked for.");
        Self(["miss", "hit"].map(|result| Counter::new(LOOKUPS, [("cache", cache), ("result", result)])))
    }

    #[inline]
    pub fn count(&self, is_hit: bool) {
        self.0.get(usize::from(is_hit)).inspect(|counter| counter.count());
    }
}

impl Lease {
    /// One that lasts until the count of changes goes up.
    #[inline]
    pub fn until_after(changes: u64) -> Self {
        Self { changes, until: None }
    }
}

impl Cache {
    pub fn new(store: Arc<dyn Store>, settings: Settings) -> Self {
        let eighth = settings.bytes / 8;
        Self {
            store,
            settings,
            resources: Shelf::new("resources", 3 * eighth, |resource| {
                resource.as_ref().map_or(0, |resource| resource.bytes())
            }),
            contents: Shelf::new("contents", 2 * eighth, |held| {
                if let Held::Binary(content) = held { content.len() } else { 0 }
            }),
            children: Shelf::new("children", eighth, |page| {
                page.paths.iter().map(|path| size_of_val(path) + path.as_str().len()).sum()
            }),
            bytes_for_places: 2 * eighth,
            is_told: AtomicBool::new(false),
            changes: AtomicU64::new(0),
        }
    }

    pub fn is_told(&self) -> bool {
        self.is_told.load(Ordering::SeqCst)
    }

    pub fn life(&self) -> Duration {
        if self.is_told() { self.settings.life_when_told } else { self.settings.life_when_untold }
    }

    fn entry_life(&self) -> Duration {
        let life = self.life();
        life - life / LEASES_PER_LIFE
    }

    pub fn lease(&self) -> Lease {
        let changes = self.changes.load(Ordering::SeqCst);
        Lease { changes, until: Instant::now().checked_add(self.life() / LEASES_PER_LIFE) }
    }

    #[inline]
    pub fn honours(&self, lease: Lease) -> bool {
        lease.changes == self.changes.load(Ordering::SeqCst) && lease.until.is_none_or(|until| Instant::now() < until)
    }

    pub fn forget(&self, path: &Path) {
        self.resources.forget(path.as_str());
        self.contents.forget(path.as_str());
        // Fedora 6 says nothing of the parent of a new child, and across a gap any ancestor may be that.
        path.lineage().for_each(|ancestor| self.children.forget(ancestor));
        self.changes.fetch_add(1, Ordering::SeqCst);
    }

    /// Forgets `top` and all below it.
    pub fn forget_tree(&self, top: &Path) {
        self.resources.forget_tree(top);
        self.contents.forget_tree(top);
        self.children.forget_tree(top);
        self.forget(top);
    }

    pub fn forget_all(&self) {
        self.resources.forget_all();
        self.contents.forget_all();
        self.children.forget_all();
        self.changes.fetch_add(1, Ordering::SeqCst);
    }

    /// Says whether changes are heard of from now on. Either way some may have been missed.
    pub fn set_told(&self, is_told: bool) {
        self.is_told.store(false, Ordering::SeqCst);
        self.forget_all();
        self.is_told.store(is_told, Ordering::SeqCst);
    }
}

impl Store for Cache {
    fn resource<'a>(&'a self, path: &'a Path) -> Fetch<'a, Option<Arc<Resource>>> {
        let store = self.store.clone();
        self.resources.get(path, self.entry_life(), |path| async move { store.resource(&path).await }).boxed()
    }

    fn content<'a>(&'a self, path: &'a Path) -> Fetch<'a, Held> {
        let store = self.store.clone();
        self.contents.get(path, self.entry_life(), |path| async move { store.content(&path).await }).boxed()
    }

    fn children<'a>(&'a self, parent: &'a Path, after: Option<&'a Path>) -> Fetch<'a, Page> {
        if after.is_some() {
            return self.store.children(parent, after);
        }
        // A `remove` that misses a new child cannot be undone, so lists are kept only while changes are heard of.
        let (store, life) = (self.store.clone(), if self.is_told() { self.entry_life() } else { Duration::ZERO });
        self.children.get(parent, life, |parent| async move { store.children(&parent, None).await }).boxed()
    }

    fn has_gaps(&self) -> bool {
        self.store.has_gaps()
    }

    fn respells(&self) -> bool {
        self.store.respells()
    }
}
