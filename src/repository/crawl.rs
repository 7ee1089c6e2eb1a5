//! Finds the boundaries in a repository that cannot list them, and keeps up with changes.
//!
//! It reads one resource at a time, on connections of its own, so that no decision waits for it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io};

use tokio::sync::Notify;
use tokio::time::timeout;

use super::cache::Cache;
use super::store::Store;
use super::{Address, Pace, Path, Resource, Walk};
use crate::xacml::quoted;

/// With more changes than this waiting, it is as well to start again.
const MOST_WAITING: usize = 100_000;
/// After a pass that left something out, the wait doubles from this up to the longest.
const RETRY: Duration = Duration::from_secs(2);
const LONGEST_RETRY: Duration = Duration::from_secs(3_600);

/// What a resource has of its own that bears on access.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Boundary {
    pub links: Vec<Box<str>>,
    pub has_roles: bool,
    pub has_acl: bool,
}

impl Boundary {
    pub fn of(resource: &Resource) -> Option<Self> {
        let (has_roles, has_acl) = (!resource.assignments.is_empty(), resource.has_acl);
        (has_roles || has_acl || !resource.links.is_empty()).then(|| Self {
            links: resource.links.clone(),
            has_roles,
            has_acl,
        })
    }
}

impl fmt::Display for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let own = [("roles", self.has_roles), ("acl", self.has_acl)];
        let words = own.iter().filter(|(_, has)| *has).map(|(word, _)| (*word).to_owned());
        let links = self.links.iter().map(|id| format!("policy={}", id.escape_debug()));
        f.write_str(&words.chain(links).collect::<Vec<_>>().join(" "))
    }
}

/// Counts the resources of a long walk, and logs the count now and then.
pub struct Progress {
    pub resources: usize,
    shown: Instant,
}

impl Progress {
    const INTERVAL: Duration = Duration::from_secs(2);

    pub fn start() -> Self {
        Self { resources: 0, shown: Instant::now() }
    }

    pub fn count(&mut self, path: &Path) {
        self.resources += 1;
        if self.shown.elapsed() >= Self::INTERVAL {
            self.shown = Instant::now();
            tracing::info!("crawl: {} resources read, now at {}", self.resources, quoted(path.as_str()));
        }
    }
}

pub struct Crawl {
    store: Arc<dyn Store>,
    /// Between one resource of a pass and the next.
    pause: Duration,
    known: Mutex<Known>,
    waiting: Mutex<Waiting>,
    woken: Notify,
}

#[derive(Default)]
struct Known {
    boundaries: BTreeMap<Path, Boundary>,
    /// How many links lead to each path.
    linked: HashMap<Path, usize>,
}

/// What must be read again.
#[derive(Default)]
struct Waiting {
    paths: BTreeSet<Path>,
    everything: bool,
}

impl Crawl {
    pub fn new(store: Arc<dyn Store>, pause: Duration) -> Self {
        Self { store, pause, known: Mutex::default(), waiting: Mutex::default(), woken: Notify::new() }
    }

    pub fn is_linked(&self, path: &Path) -> bool {
        lock(&self.known).linked.contains_key(path)
    }

    /// `None` if anything may have changed.
    pub fn changed(&self, path: Option<&Path>) {
        let mut waiting = lock(&self.waiting);
        match path {
            Some(path) if waiting.paths.len() < MOST_WAITING => _ = waiting.paths.insert(path.clone()),
            _ => waiting.everything = true,
        }
        self.woken.notify_one();
    }

    /// Never ends. `cache` tells how long an answer may be trusted.
    pub async fn run(&self, cache: &Cache, has_events: bool) {
        if has_events {
            // The first connection to the broker would make a pass before it worthless.
            timeout(RETRY, self.woken.notified()).await.ok();
        }
        let mut retry = RETRY;
        loop {
            if self.pass().await {
                retry = RETRY;
                while self.rest(cache.life().max(RETRY)).await && cache.is_told() {
                    // Fedora 4 drops a link without an event when its policy is deleted.
                    self.read_boundaries_again().await;
                }
            } else {
                tokio::time::sleep(RETRY).await;
                self.rest(retry).await;
                retry = LONGEST_RETRY.min(2 * retry);
            }
        }
    }

    /// Follows the changes for a while, and says whether that was enough to keep up.
    async fn rest(&self, duration: Duration) -> bool {
        let began = Instant::now();
        loop {
            self.catch_up().await;
            if lock(&self.waiting).everything {
                return false;
            } else if timeout(duration.saturating_sub(began.elapsed()), self.woken.notified()).await.is_err() {
                return true;
            }
        }
    }

    /// Reads every resource, and says whether none was left out.
    async fn pass(&self) -> bool {
        *lock(&self.waiting) = Waiting::default();
        let mut unseen: BTreeSet<_> = lock(&self.known).boundaries.keys().cloned().collect();
        let (mut walk, mut progress, mut failure) = (Walk::whole(&*self.store, Pace::Gentle), Progress::start(), None);
        while let Some(next) = walk.next().await {
            match next {
                Ok(place) => {
                    unseen.remove(&place.path);
                    progress.count(&place.path);
                    self.record(&place.path, Boundary::of(&place.resource));
                }
                // It was deleted while the pass went on.
                Err(cause) if cause.kind() == io::ErrorKind::NotFound => tracing::info!("crawl: {cause}"),
                Err(cause) => failure = Some(cause),
            }
            self.catch_up().await;
            tokio::time::sleep(self.pause).await;
        }
        if let Some(cause) = failure {
            tracing::warn!("crawl: it is incomplete, and will start again later: {cause}");
            return false;
        }
        unseen.iter().for_each(|path| self.changed(Some(path)));
        self.catch_up().await;
        let boundaries = lock(&self.known).boundaries.len();
        tracing::info!("crawl: complete, with {boundaries} boundaries among {} resources", progress.resources);
        true
    }

    async fn read_boundaries_again(&self) {
        let paths: Vec<_> = lock(&self.known).boundaries.keys().cloned().collect();
        for path in paths {
            self.changed(Some(&path));
            self.catch_up().await;
            tokio::time::sleep(self.pause).await;
        }
    }

    async fn catch_up(&self) {
        let next = || lock(&self.waiting).paths.pop_first();
        while let Some(path) = next() {
            match self.store.resource(&path).await {
                Ok(resource) => self.record(&path, resource.as_deref().and_then(Boundary::of)),
                Err(_) => return self.changed(None),
            }
        }
    }

    fn record(&self, path: &Path, boundary: Option<Boundary>) {
        let known = &mut *lock(&self.known);
        if known.boundaries.get(path) == boundary.as_ref() {
            return;
        }
        let shown = boundary.as_ref().map_or_else(|| "nothing of its own".into(), Boundary::to_string);
        tracing::debug!("crawl: {} has {shown}", quoted(path.as_str()));
        let targets =
            |boundary: &Boundary| boundary.links.iter().filter_map(|id| Address::of_id(id)).collect::<Vec<_>>();
        for target in known.boundaries.remove(path).iter().flat_map(targets) {
            match known.linked.get_mut(&target) {
                Some(count @ 2..) => *count -= 1,
                _ => _ = known.linked.remove(&target),
            }
        }
        boundary.iter().flat_map(targets).for_each(|target| *known.linked.entry(target).or_default() += 1);
        known.boundaries.extend(boundary.map(|boundary| (path.clone(), boundary)));
    }
}

fn lock<T>(state: &Mutex<T>) -> MutexGuard<'_, T> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}
