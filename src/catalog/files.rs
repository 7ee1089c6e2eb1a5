//! The policy files as they were last read. Only what has changed is compiled again.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::quality::RandomState;

use super::scan::{Stamp, is_policy_name, scan};
use super::{Document, parallel};
use crate::Limits;

pub struct Files {
    locations: Vec<PathBuf>,
    entries: BTreeMap<OsString, Entry>,
    hasher: RandomState,
    limits: Limits,
}

struct Entry {
    /// `None` if the file must be read to tell whether it has changed.
    stamp: Option<Stamp>,
    digest: u64,
    document: Arc<Document>,
}

/// What a look at the files found, in rising order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    None,
    Edited,
    FileGone,
}

impl Files {
    pub fn read(locations: Vec<PathBuf>, limits: Limits) -> Self {
        let mut files = Self { locations, entries: BTreeMap::new(), hasher: RandomState::default(), limits };
        files.rescan();
        files
    }

    /// In the order of their paths.
    pub fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.entries.values().map(|entry| &entry.document)
    }

    pub fn rescan(&mut self) -> Difference {
        let found = scan(&self.locations);
        let before = self.entries.len();
        self.entries.retain(|path, _| found.contains_key(path));
        let lost = if self.entries.len() < before { Difference::FileGone } else { Difference::None };
        let is_known =
            |path: &OsString, stamp: &Stamp| self.entries.get(path).is_some_and(|entry| entry.stamp == Some(*stamp));
        let doubtful: Vec<_> = found
            .into_iter()
            .filter(|(path, stamp)| !stamp.as_ref().is_ok_and(|stamp| is_known(path, stamp)))
            .collect();
        self.reread(doubtful).max(lost)
    }

    /// Looks at `paths` alone. `None` if that is not enough, as for a folder, a link or a file that is gone.
    pub fn refresh(&mut self, paths: &BTreeSet<PathBuf>) -> Option<Difference> {
        let mut edited = Vec::new();
        for path in paths {
            match fs::symlink_metadata(path) {
                Ok(metadata) if metadata.is_file() && self.entries.contains_key(path.as_os_str()) => {
                    edited.push((path.into(), Ok(Stamp::of(&metadata))))
                }
                Ok(metadata) if metadata.is_file() && !is_policy_name(path) && !self.locations.contains(path) => {}
                Err(_) if !self.has_files_at(path) => {}
                _ => return None,
            }
        }
        Some(self.reread(edited))
    }

    fn has_files_at(&self, path: &Path) -> bool {
        let alike = self.entries.range(path.as_os_str().to_owned()..).map(|(own, _)| own);
        alike
            .take_while(|own| own.as_encoded_bytes().starts_with(path.as_os_str().as_encoded_bytes()))
            .any(|own| Path::new(own).starts_with(path))
    }

    fn reread(&mut self, files: Vec<(OsString, io::Result<Stamp>)>) -> Difference {
        let readings = parallel::map(&files, |(path, stamp)| self.read_file(Path::new(path), stamp));
        let mut difference = Difference::None;
        for ((path, _), (stamp, changed)) in files.into_iter().zip(readings) {
            if let Some((digest, document)) = changed {
                self.entries.insert(path, Entry { stamp, digest, document: Arc::new(document) });
                difference = Difference::Edited;
            } else if let Some(entry) = self.entries.get_mut(&path) {
                entry.stamp = stamp;
            }
        }
        difference
    }

    /// The stamp to trust from now on, and the document if its bytes are new.
    fn read_file(&self, path: &Path, stamp: &io::Result<Stamp>) -> (Option<Stamp>, Option<(u64, Document)>) {
        let trusted = stamp.as_ref().ok().copied().filter(|stamp| !stamp.is_fresh());
        let bytes = stamp
            .as_ref()
            .map_err(|cause| io::Error::other(cause.to_string()))
            .and_then(|stamp| self.bytes(path, stamp));
        let digest = self.hasher.hash_one(bytes.as_ref().map_err(io::Error::to_string));
        let name = path.to_string_lossy();
        let changed =
            self.entries.get(path.as_os_str()).is_none_or(|entry| entry.digest != digest).then(|| match &bytes {
                Ok(bytes) => (digest, Document::from_bytes(&name, bytes, &self.limits)),
                Err(cause) => (digest, Document::unreadable(&name, &cause.to_string())),
            });
        (trusted.filter(|_| bytes.is_ok()), changed)
    }

    /// Stops just past the limit, which is enough to refuse the file.
    fn bytes(&self, path: &Path, stamp: &Stamp) -> io::Result<Vec<u8>> {
        let most = (self.limits.policy_bytes as u64).saturating_add(1);
        let mut bytes = Vec::with_capacity(stamp.length().min(most) as usize + 1);
        File::open(path)?.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
