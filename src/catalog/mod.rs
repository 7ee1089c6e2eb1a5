//! Policies by id, from files and from the repository, linked into snapshots that never change.

mod built_in;
mod check;
mod document;
mod fetched;
mod files;
mod integrity;
mod library;
mod linker;
mod overview;
mod parallel;
mod root;
mod scan;
mod snapshot;
mod sources;
mod stored;
mod storing;
mod survey;
pub mod upload;
mod watch;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use arc_swap::{ArcSwap, Guard};

pub use self::built_in::FILES as BUILT_IN_FILES;
pub use self::built_in::LABEL as BUILT_IN_LABEL;
pub use self::check::{Report, check_file, check_linked};
use self::document::Document;
pub use self::document::is_policy;
use self::fetched::{Fetcher, Remote};
use self::files::Difference;
pub use self::integrity::check_change;
pub use self::library::Tier;
use self::linker::Linker;
pub use self::overview::{Listed, Overview};
pub use self::root::Root;
use self::root::{Chosen, NO_DEFAULT};
pub use self::snapshot::{Policy, Snapshot};
use self::sources::Loaded;
pub use self::sources::Sources;
use self::stored::Stored;
pub use self::storing::{OPENING_BYTES, opens_as_policy, references_in, stored_path};
pub use self::watch::watch;
use crate::format::{Diagnostic, Severity};
use crate::metrics::{Counter, Family};
use crate::{Error, Limits, Repository};

const RELOADS: Family = Family("policy_reloads", "Changes to the policy files.");

/// How long files must be left alone before a change counts as complete.
const SETTLING: Duration = Duration::from_millis(100);

pub struct Catalog {
    snapshot: ArcSwap<Snapshot>,
    loader: Mutex<Loader>,
    /// Whether the latest reload was refused. It can be read while the next is under way.
    is_stale: AtomicBool,
    /// Those that were put in force, and those that were refused.
    reloads: [Counter; 2],
}

/// What is known of a change to the files.
pub enum Change {
    Unknown,
    At(BTreeSet<PathBuf>),
}

struct Loader {
    loaded: Loaded,
    stored: Stored,
    remote: Option<Arc<Remote>>,
    chosen: Chosen,
    limits: Limits,
    log: Log,
    /// Why the files as they are now are not in force.
    refusal: Option<Error>,
}

impl Catalog {
    pub fn load(sources: Sources, repository: &Repository, limits: Limits) -> Result<Self, Error> {
        let (loaded, stored) = (sources.load(&limits)?, Stored::read(repository, &limits)?);
        let library = loaded.library(&stored);
        let chosen = loaded.root.choose(&library, loaded.has_own_policies());
        let mut assembly = Snapshot::assemble(
            &mut Linker::new(&library, &limits),
            &stored,
            chosen.as_ref().map_err(Diagnostic::clone),
        );
        insist_on_default(&mut assembly.diagnostics);
        Error::unless_sound(&assembly.diagnostics)?;
        let mut log = Log::default();
        log.tell(&assembly.diagnostics, library.shadowed());
        drop(library);
        let remote = stored.is_partial.then(|| Arc::new(Remote::new(repository.clone(), limits)));
        let loader = Loader { loaded, stored, remote, chosen: chosen?, limits, log, refusal: None };
        Ok(Self {
            snapshot: ArcSwap::from_pointee(loader.completed(assembly.snapshot)),
            loader: Mutex::new(loader),
            is_stale: AtomicBool::new(false),
            reloads: ["done", "refused"].map(|result| Counter::new(RELOADS, [("result", result)])),
        })
    }

    #[inline]
    pub fn snapshot(&self) -> Guard<Arc<Snapshot>> {
        self.snapshot.load()
    }

    /// Puts the files in force if they have changed, and says whether they had.
    /// While any is broken, the last good snapshot stays.
    pub fn reload(&self, change: &Change) -> Result<bool, Error> {
        let started = Instant::now();
        let mut loader = self.loader();
        if !loader.read(change) {
            return loader.refusal.clone().map_or(Ok(false), Err);
        }
        let linked = loader.link();
        loader.refusal = linked.as_ref().err().cloned();
        self.is_stale.store(linked.is_err(), Ordering::Relaxed);
        self.reloads.get(usize::from(linked.is_err())).inspect(|counter| counter.count());
        let snapshot = linked.inspect_err(|error| {
            error.diagnostics().iter().for_each(|problem| tracing::error!("{problem}"));
            tracing::error!("reload refused: the last good policies stay in force");
        })?;
        let replaced = self.snapshot.swap(Arc::new(snapshot));
        tracing::info!("policies reloaded in {:.1} ms", started.elapsed().as_secs_f64() * 1e3);
        drop(replaced);
        Ok(true)
    }

    pub fn is_stale(&self) -> bool {
        self.is_stale.load(Ordering::Relaxed)
    }

    fn loader(&self) -> MutexGuard<'_, Loader> {
        self.loader.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Loader {
    /// Whether anything has changed.
    fn read(&mut self, change: &Change) -> bool {
        const MOST_SCANS: usize = 4;
        let files = &mut self.loaded.files;
        if let Change::At(paths) = change
            && let Some(difference) = files.refresh(paths)
        {
            return difference != Difference::None;
        }
        // A link swapped during a scan gives some old files and some new, so two scans must agree.
        for scans in 0..MOST_SCANS {
            match files.rescan() {
                Difference::None => return scans > 0,
                Difference::Edited => {}
                // Some editors move a file away before they write it anew.
                Difference::FileGone => std::thread::sleep(SETTLING),
            }
        }
        true
    }

    fn link(&mut self) -> Result<Snapshot, Error> {
        let library = self.loaded.library(&self.stored);
        let assembly = Snapshot::assemble(&mut Linker::new(&library, &self.limits), &self.stored, Ok(&self.chosen));
        Error::unless_sound(&assembly.diagnostics)?;
        self.log.tell(&assembly.diagnostics, library.shadowed());
        Ok(self.completed(assembly.snapshot))
    }

    fn completed(&self, mut snapshot: Snapshot) -> Snapshot {
        let fetcher = |remote| Fetcher::new(remote, self.loaded.documents().cloned().collect(), self.chosen.clone());
        snapshot.fetcher = self.remote.clone().map(fetcher);
        snapshot
    }
}

/// At the start there must be a default policy. Its absence goes unsaid if a broken file may be the cause.
fn insist_on_default(diagnostics: &mut Vec<Diagnostic>) {
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.retain(|problem| problem.code != NO_DEFAULT);
    }
    diagnostics
        .iter_mut()
        .filter(|problem| problem.code == NO_DEFAULT)
        .for_each(|problem| problem.severity = Severity::Error);
}

/// Logs each warning when it first arises, not at every reload.
#[derive(Default)]
struct Log {
    warnings: BTreeSet<Diagnostic>,
    notes: BTreeSet<String>,
}

impl Log {
    fn tell(&mut self, warnings: &[Diagnostic], notes: impl Iterator<Item = String>) {
        let now = Self { warnings: warnings.iter().cloned().collect(), notes: notes.collect() };
        now.warnings.difference(&self.warnings).for_each(|warning| tracing::warn!("{warning}"));
        now.notes.difference(&self.notes).for_each(|note| tracing::info!("{note}"));
        // The policy that steps in may well allow more.
        self.notes.difference(&now.notes).for_each(|note| tracing::warn!("it is no longer so that {note}"));
        *self = now;
    }
}
