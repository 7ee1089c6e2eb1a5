//! Writes the decision log on a thread of its own, so that no decision waits for the disk.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use crate::metrics::{Counter, Family};
use crate::{Error, Status};

const UNLOGGED: Family = Family("decision_log_failures", "Decisions that the log could not take.");

/// How long a line waits to be written with others.
const GATHERING: Duration = Duration::from_millis(20);
const RETRY: Duration = Duration::from_millis(250);
/// The lines that may wait while as many more are being written.
const BACKLOG_BYTES: usize = 16 << 20;
/// How long a call for many decisions waits for the writer to catch up.
const PATIENCE: Duration = Duration::from_secs(2);
const NO_ROOM: &str = "the decision log cannot take it";
const CLOSING: Duration = Duration::from_secs(5);

/// What becomes of a decision that the log cannot take.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum WhenFull {
    /// It is Indeterminate, so nothing more is allowed until the log works
    Refuse,
    /// It stands, and the log says how many lines are missing once it can
    Drop,
}

pub struct DecisionLog {
    shared: Arc<Shared>,
    when_full: WhenFull,
    unlogged: Counter,
}

#[derive(Default)]
struct Shared {
    backlog: Mutex<Backlog>,
    closed: Condvar,
    /// Set whenever the backlog is crowded or a write has failed, so that the usual look needs no lock.
    may_be_hindered: AtomicBool,
}

#[derive(Default)]
struct Backlog {
    lines: Vec<u8>,
    count: usize,
    /// The longest of them, which is not counted, so that one request cannot fill the backlog.
    longest: usize,
    /// When a call for many decisions first had to wait for these lines to be taken.
    crowded_since: Option<Instant>,
    /// Since the last line that was taken.
    dropped: u64,
    /// Why the latest write failed.
    failure: Option<String>,
    is_full: bool,
    /// The lines that the writer has taken and not yet written.
    in_hand: usize,
    is_closing: bool,
}

impl DecisionLog {
    /// `-` is standard output.
    pub fn open(path: PathBuf, when_full: WhenFull) -> Result<Self, Error> {
        let file =
            (path != Path::new("-")).then(|| open(&path)).transpose().map_err(|cause| Error::about(&path, cause))?;
        let shared = Arc::<Shared>::default();
        let writer = Writer { shared: shared.clone(), path, file, lines: Vec::new() };
        let started = thread::Builder::new().name("decision-log".into()).spawn(move || writer.run());
        started.map_err(|cause| Error::new(format!("the decision log cannot be started: {cause}")))?;
        let action = if when_full == WhenFull::Refuse { "refused" } else { "dropped" };
        Ok(Self { shared, when_full, unlogged: Counter::new(UNLOGGED, [("action", action)]) })
    }

    /// An error means that the decision must not stand.
    pub(super) fn append(&self, line: &[u8]) -> Result<(), Status> {
        let mut backlog = self.shared.lock();
        // Lines that wait for a full disk would be lost with the process.
        let is_broken = self.when_full == WhenFull::Refuse && backlog.failure.is_some();
        if backlog.lines.len() - backlog.longest < BACKLOG_BYTES && !is_broken {
            backlog.longest = backlog.longest.max(line.len());
            backlog.lines.extend_from_slice(line);
            backlog.count += 1;
            if backlog.is_crowded() {
                self.shared.may_be_hindered.store(true, Ordering::Relaxed);
            }
            return Ok(());
        }
        let is_first = !is_broken && !std::mem::replace(&mut backlog.is_full, true);
        backlog.dropped += u64::from(self.when_full == WhenFull::Drop);
        drop(backlog);
        self.unlogged.count();
        if is_first {
            tracing::error!("the decision log has fallen {BACKLOG_BYTES} bytes behind, and takes no more for now");
        }
        if self.when_full == WhenFull::Drop { Ok(()) } else { Err(Status::processing_error(NO_ROOM)) }
    }

    /// A call for many decisions leaves half of the backlog to the others. An error means that it must not
    /// make the next.
    ///
    /// Whoever has chosen to drop lines would rather not wait.
    pub async fn make_way(&self) -> Result<(), Status> {
        while self.when_full == WhenFull::Refuse && self.must_wait()? {
            tokio::time::sleep(GATHERING).await;
        }
        Ok(())
    }

    fn must_wait(&self) -> Result<bool, Status> {
        if !self.shared.may_be_hindered.load(Ordering::Relaxed) {
            return Ok(false);
        }
        let mut backlog = self.shared.lock();
        let is_crowded = backlog.is_crowded();
        let is_stalled = is_crowded && backlog.crowded_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE;
        if is_stalled && !std::mem::replace(&mut backlog.is_full, true) {
            tracing::error!(
                "the decision log has been stuck for {PATIENCE:?}, and takes no more from batches or streams"
            );
        }
        if is_stalled || backlog.failure.is_some() {
            self.unlogged.count();
            return Err(Status::processing_error(NO_ROOM));
        }
        Ok(is_crowded)
    }

    /// Why decisions are being refused.
    pub fn obstacle(&self) -> Option<String> {
        let backlog = self.shared.lock();
        let cause = backlog.failure.as_deref().or(backlog.is_full.then_some("it is too far behind"));
        cause.filter(|_| self.when_full == WhenFull::Refuse).map(|cause| format!("the decision log fails: {cause}"))
    }

    /// Waits for what is left to be written, and says how much was not.
    pub fn close(&self) -> Result<(), Error> {
        let mut backlog = self.shared.lock();
        backlog.is_closing = true;
        let waited = self.shared.closed.wait_timeout_while(backlog, CLOSING, |backlog| backlog.unwritten() > 0);
        match waited.unwrap_or_else(PoisonError::into_inner).0.unwritten() {
            0 => Ok(()),
            lost => Err(Error::new(format!("{lost} decisions were not written to the decision log"))),
        }
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Backlog> {
        self.backlog.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Backlog {
    fn is_crowded(&self) -> bool {
        self.lines.len() >= BACKLOG_BYTES / 2
    }

    fn unwritten(&self) -> u64 {
        (self.count + self.in_hand) as u64 + self.dropped
    }
}

struct Writer {
    shared: Arc<Shared>,
    path: PathBuf,
    /// `None` for standard output.
    file: Option<File>,
    /// What a failed write left is kept, so that no line is torn or lost.
    lines: Vec<u8>,
}

impl Writer {
    fn run(mut self) {
        while Arc::strong_count(&self.shared) > 1 {
            if self.lines.is_empty() {
                self.take_backlog();
            }
            let failure = self.write().err().map(|cause| cause.to_string());
            let left = memchr::memchr_iter(b'\n', &self.lines).count();
            let mut backlog = self.shared.lock();
            let (before, is_closing) = (std::mem::replace(&mut backlog.failure, failure.clone()), backlog.is_closing);
            backlog.in_hand = left;
            self.shared.may_be_hindered.store(failure.is_some() || backlog.is_crowded(), Ordering::Relaxed);
            drop(backlog);
            self.shared.closed.notify_all();
            match (&failure, before) {
                (Some(cause), None) => {
                    tracing::error!("the decision log {} cannot be written: {cause}", self.path.display())
                }
                (None, Some(_)) => tracing::info!("the decision log is being written again"),
                _ => {}
            }
            thread::sleep(if failure.is_some() && !is_closing { RETRY } else { GATHERING });
        }
    }

    fn take_backlog(&mut self) {
        let dropped = {
            let mut backlog = self.shared.lock();
            std::mem::swap(&mut backlog.lines, &mut self.lines);
            (backlog.in_hand, backlog.is_full) = (backlog.count + backlog.dropped as usize, false);
            (backlog.count, backlog.longest, backlog.crowded_since) = (0, 0, None);
            std::mem::take(&mut backlog.dropped)
        };
        if dropped > 0 {
            let time = humantime::format_rfc3339_millis(SystemTime::now());
            writeln!(self.lines, r#"{{"time":"{time}","dropped":{dropped}}}"#).ok();
        }
    }

    fn write(&mut self) -> io::Result<()> {
        // The rest of a line belongs with its beginning.
        let is_between_lines = self.lines.is_empty() || self.lines.starts_with(br#"{"time":"#);
        if let Some(file) = self.file.as_mut().filter(|file| is_between_lines && !is_at(file, &self.path)) {
            *file = open(&self.path)?;
        }
        while !self.lines.is_empty() {
            let written = match &mut self.file {
                Some(file) => file.write(&self.lines),
                None => io::stdout().write(&self.lines),
            };
            match written {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => drop(self.lines.drain(..count)),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(cause),
            }
        }
        if self.file.is_none() { io::stdout().flush() } else { Ok(()) }
    }
}

/// It tells who read what, so others may not read it.
fn open(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o640);
    let mut file = options.create(true).append(true).open(path)?;
    if file.metadata()?.is_file() && last_byte(path).is_ok_and(|last| last != b'\n') {
        // A crash has torn the last line, which must not spoil the next one too.
        file.write_all(b"\n")?;
    }
    Ok(file)
}

fn last_byte(path: &Path) -> io::Result<u8> {
    let (mut file, mut last) = (File::open(path)?, [0]);
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last).map(|()| last[0])
}

/// False once the file has been rotated away.
#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |metadata: fs::Metadata| (metadata.dev(), metadata.ino());
    file.metadata().map(identity).ok() == fs::metadata(path).map(identity).ok()
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    fs::metadata(path).is_ok()
}
