//! Finds the boundaries in a repository that cannot list them, and keeps up with changes.
//!
//! It reads one resource at a time, on connections of its own, so that no decision waits for it.

mod known;
mod progress;

use std::collections::BTreeSet;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::{Notify, watch};
use tokio::time::timeout;

use self::known::Known;
pub use self::known::{Naming, Relation};
pub use self::progress::Progress;
use super::cache::Cache;
use super::places::descend;
use super::store::Store;
use super::{Boundaries, Content, Held, Pace, Path, Resource, Walk};

/// With more changes than this waiting, it is as well to start again.
const MOST_WAITING: usize = 100_000;
/// After a pass that left something out, the wait doubles from this up to the longest.
const RETRY: Duration = Duration::from_secs(2);
const LONGEST_RETRY: Duration = Duration::from_secs(3_600);
/// A small repository is read within this time, so it is better to wait than to refuse.
const SHORT_CRAWL: Duration = Duration::from_secs(10);

/// The paths that a binary refers to if it is a policy. The flag says that it is named as one.
pub type References = Arc<dyn Fn(&Content, bool) -> Vec<Path> + Send + Sync>;

#[derive(Clone)]
pub struct Settings {
    /// Between one resource of a pass and the next.
    pub pause: Duration,
    /// Without this no binary is read.
    pub references: Option<References>,
}

pub struct Crawl {
    store: Arc<dyn Store>,
    settings: Settings,
    known: Mutex<Known>,
    waiting: Mutex<Waiting>,
    woken: Notify,
    /// Since when something may be missing from what is known.
    incomplete: watch::Sender<Option<Instant>>,
    /// Counts the readings out of turn, which may be newer than one that is under way.
    refreshes: Mutex<u64>,
}

/// What must be read again.
#[derive(Default)]
struct Waiting {
    paths: BTreeSet<Path>,
    everything: bool,
}

impl Crawl {
    pub fn new(store: Arc<dyn Store>, settings: Settings) -> Self {
        Self {
            store,
            settings,
            known: Mutex::default(),
            waiting: Mutex::default(),
            woken: Notify::new(),
            incomplete: watch::Sender::new(Some(Instant::now())),
            refreshes: Mutex::default(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.incomplete.borrow().is_none()
    }

    /// As [`Self::is_complete`], but it waits a little for a crawl that has only just begun.
    pub async fn completes_soon(&self) -> bool {
        let patience = self.incomplete.borrow().map(|since| SHORT_CRAWL.saturating_sub(since.elapsed()));
        timeout(patience.unwrap_or_default(), self.incomplete.subscribe().wait_for(Option::is_none)).await.is_ok()
    }

    /// `None` while the crawl is incomplete.
    pub fn boundaries(&self) -> Option<Boundaries> {
        self.is_complete().then(|| lock(&self.known).boundaries.clone())
    }

    pub fn relation_to(&self, path: &Path) -> Option<Relation> {
        lock(&self.known).relation_to(path)
    }

    pub fn namings_within(&self, top: &Path) -> Vec<Naming> {
        lock(&self.known).namings_within(top).cloned().collect()
    }

    /// `None` if anything may have changed.
    pub fn changed(&self, path: Option<&Path>) {
        let mut waiting = lock(&self.waiting);
        match path {
            Some(path) if waiting.paths.len() < MOST_WAITING => _ = waiting.paths.insert(path.clone()),
            _ => {
                waiting.everything = true;
                self.doubt();
            }
        }
        self.woken.notify_one();
    }

    fn doubt(&self) {
        self.incomplete.send_modify(|since| *since = since.or_else(|| Some(Instant::now())));
    }

    /// Reads a resource now, and with `whole` all that is or was below it, so that a change counts at once.
    pub async fn refresh(&self, top: &Path, whole: bool) {
        let mut paths = BTreeSet::from([top.clone()]);
        let refreshed = async {
            if whole {
                paths.extend(lock(&self.known).sources().into_iter().filter(|path| path.is_below(top)));
                let place = descend(&*self.store, "", None, top).await?.pop().filter(|place| place.path == *top);
                let mut walk = place.map(|place| Walk::below(&*self.store, place, usize::MAX, Pace::Brisk));
                while let Some(walk) = &mut walk
                    && let Some(place) = walk.next().await
                {
                    paths.insert(place?.path.clone());
                }
            }
            while let Some(path) = paths.pop_first() {
                paths.extend(self.read(&path).await?);
                *lock(&self.refreshes) += 1;
            }
            io::Result::Ok(())
        };
        if refreshed.await.is_err() {
            self.changed(None);
        }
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
                    self.read_sources_again().await;
                }
            } else {
                self.doubt();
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
        let mut unseen = lock(&self.known).sources();
        let (mut walk, mut progress, mut failure) = (Walk::whole(&*self.store, Pace::Gentle), Progress::start(), None);
        let mut refreshes = *lock(&self.refreshes);
        while let Some(next) = walk.next().await {
            let recorded = async {
                let place = next?;
                unseen.remove(&place.path);
                progress.count(&place.path);
                let named = self.record(&place.path, Some(&place.resource)).await?;
                io::Result::Ok((place.path.clone(), named))
            };
            match recorded.await {
                Ok((path, named)) => self.follow_up(path, named, refreshes),
                // It was deleted while the pass went on.
                Err(cause) if cause.kind() == io::ErrorKind::NotFound => tracing::info!("crawl: {cause}"),
                Err(cause) => failure = Some(cause),
            }
            self.catch_up().await;
            tokio::time::sleep(self.settings.pause).await;
            refreshes = *lock(&self.refreshes);
        }
        if let Some(cause) = failure {
            tracing::warn!("crawl: it is incomplete, and will start again later: {cause}");
            return false;
        }
        unseen.iter().for_each(|path| self.changed(Some(path)));
        self.catch_up().await;
        let waiting = lock(&self.waiting);
        if !waiting.everything {
            self.incomplete.send_replace(None);
            let boundaries = lock(&self.known).boundaries.len();
            tracing::info!("crawl: complete, with {boundaries} boundaries among {} resources", progress.resources);
        }
        true
    }

    async fn read_sources_again(&self) {
        let paths = lock(&self.known).sources();
        for path in paths {
            self.changed(Some(&path));
            self.catch_up().await;
            tokio::time::sleep(self.settings.pause).await;
        }
    }

    async fn catch_up(&self) {
        let next = || lock(&self.waiting).paths.pop_first();
        while let Some(path) = next() {
            let refreshes = *lock(&self.refreshes);
            match self.read(&path).await {
                Ok(named) => self.follow_up(path, named, refreshes),
                Err(_) => return self.changed(None),
            }
        }
    }

    /// `refreshes` is the count from before `path` was read.
    fn follow_up(&self, path: Path, named: Vec<Path>, refreshes: u64) {
        let may_be_stale = refreshes != *lock(&self.refreshes);
        named.into_iter().chain(may_be_stale.then_some(path)).for_each(|path| self.changed(Some(&path)));
    }

    async fn read(&self, path: &Path) -> io::Result<Vec<Path>> {
        self.record(path, self.store.resource(path).await?.as_ref()).await
    }

    /// Gives the paths that must now be read as policies, whatever their type.
    async fn record(&self, path: &Path, resource: Option<&Arc<Resource>>) -> io::Result<Vec<Path>> {
        let Some(references_in) = &self.settings.references else {
            lock(&self.known).record(path, resource, Vec::new());
            return Ok(Vec::new());
        };
        let is_named = lock(&self.known).is_policy(path);
        let mut references = Vec::new();
        if resource.is_some_and(|resource| resource.may_be_xml() || (resource.is_binary && is_named))
            && let Held::Binary(content) = self.store.content(path).await?
        {
            references = references_in(&content, is_named);
        }
        Ok(lock(&self.known).record(path, resource, references))
    }
}

fn lock<T>(state: &Mutex<T>) -> MutexGuard<'_, T> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}
