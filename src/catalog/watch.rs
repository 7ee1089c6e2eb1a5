//! Reloads the catalog when its files change.
//!
//! Events make a change prompt. A scan now and then catches what sends none: a network file
//! system, or the target of a link that leads out of the folder.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::{Catalog, Change, SETTLING};
use crate::Error;
use crate::limits::STACK_BYTES;

/// A file that is written without pause must not put off the reload for ever.
const LONGEST_SETTLING: Duration = Duration::from_millis(500);
const SHORTEST_REST: Duration = Duration::from_millis(400);
/// Keeps scanning a large folder to a fiftieth of one core.
const REST_PER_SCAN: u32 = 50;

/// Watches until the catalog is dropped.
pub fn watch(catalog: &Arc<Catalog>) -> Result<(), Error> {
    let locations = catalog.loader().loaded.locations.clone();
    if locations.is_empty() {
        return Ok(());
    }
    let (sender, changes) = mpsc::channel();
    let watch = Watch {
        catalog: Arc::downgrade(catalog),
        _watcher: subscribe(&locations, &sender),
        locations,
        sender,
        changes,
    };
    let thread = thread::Builder::new().name("policy-watch".into()).stack_size(STACK_BYTES).spawn(move || watch.run());
    thread.map(drop).map_err(|cause| Error::new(format!("the policies cannot be watched: {cause}")))
}

struct Watch {
    catalog: Weak<Catalog>,
    locations: Vec<PathBuf>,
    _watcher: Option<RecommendedWatcher>,
    /// A location itself is sent when events were lost.
    sender: Sender<PathBuf>,
    changes: Receiver<PathBuf>,
}

impl Watch {
    fn run(mut self) {
        let mut next_scan = Instant::now() + SHORTEST_REST;
        loop {
            let paths = self.settled(next_scan);
            let Some(catalog) = self.catalog.upgrade() else { return };
            // A watch stays with the folder that was replaced, not with its name.
            if self.locations.iter().any(|location| paths.contains(location)) {
                self._watcher = subscribe(&self.locations, &self.sender);
            }
            // The catalog logs what it refuses.
            if !paths.is_empty() {
                catalog.reload(&Change::At(paths)).ok();
            }
            if next_scan <= Instant::now() {
                let started = Instant::now();
                let was_idle = matches!(catalog.reload(&Change::Unknown), Ok(false)) || started.elapsed() < SETTLING;
                next_scan = Instant::now()
                    + SHORTEST_REST.max(if was_idle { started.elapsed() * REST_PER_SCAN } else { started.elapsed() });
            }
        }
    }

    /// The paths that changed, once they have been quiet for a moment; none if `deadline` comes first.
    fn settled(&self, deadline: Instant) -> BTreeSet<PathBuf> {
        let Ok(first) = self.changes.recv_timeout(deadline.saturating_duration_since(Instant::now())) else {
            return BTreeSet::new();
        };
        let began = Instant::now();
        let later = std::iter::from_fn(|| {
            (began.elapsed() < LONGEST_SETTLING).then(|| self.changes.recv_timeout(SETTLING).ok())?
        });
        later.chain([first]).collect()
    }
}

fn subscribe(locations: &[PathBuf], sender: &Sender<PathBuf>) -> Option<RecommendedWatcher> {
    let watched: Vec<(PathBuf, PathBuf)> =
        locations.iter().filter_map(|location| Some((std::path::absolute(location).ok()?, location.clone()))).collect();
    let (known, sender) = (watched.clone(), sender.clone());
    let forward = move |event: notify::Result<Event>| {
        let paths = event
            .ok()
            .filter(|event| !event.need_rescan())
            .map_or_else(|| known.iter().map(|(absolute, _)| absolute.clone()).collect(), |event| event.paths);
        for (path, (absolute, location)) in paths.iter().flat_map(|path| known.iter().map(move |known| (path, known))) {
            if let Ok(below) = path.strip_prefix(absolute) {
                sender.send(if below == Path::new("") { location.clone() } else { location.join(below) }).ok();
            }
        }
    };
    // Without this mask Trilby's own reads would raise events.
    let subscribed = RecommendedWatcher::new(forward, Config::default().with_event_kinds(EventKindMask::CORE))
        .and_then(|mut watcher| {
            for (absolute, _) in &watched {
                // Only the parent sees a file or a folder being replaced. It may well be closed to us.
                absolute.parent().map(|parent| watcher.watch(parent, RecursiveMode::NonRecursive));
            }
            watched
                .iter()
                .filter(|(absolute, _)| absolute.is_dir())
                .try_for_each(|(absolute, _)| watcher.watch(absolute, RecursiveMode::Recursive))?;
            Ok(watcher)
        });
    subscribed
        .inspect_err(|cause| tracing::warn!("file events are not available, so changes are found by scanning: {cause}"))
        .ok()
}
