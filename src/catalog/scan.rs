//! Finds the policy files below a folder, without reading them.

use std::collections::{BTreeMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// Files by path. An error stands for a file or a folder that is there but cannot be looked at.
pub type Found = BTreeMap<OsString, io::Result<Stamp>>;

/// Changes whenever a file does, unless the file [`Self::is_fresh`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    length: u64,
    changed: SystemTime,
    inode: u64,
}

impl Stamp {
    #[cfg(unix)]
    pub fn of(metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        // Unlike the time of modification, this one cannot be set back by `cp -p` or `rsync`.
        let changed =
            SystemTime::UNIX_EPOCH + Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32);
        Self { length: metadata.len(), changed, inode: metadata.ino() }
    }

    #[cfg(not(unix))]
    pub fn of(metadata: &Metadata) -> Self {
        Self { length: metadata.len(), changed: metadata.modified().unwrap_or_else(|_| SystemTime::now()), inode: 0 }
    }

    /// Whether the file could change again within one tick of its file system's clock.
    pub fn is_fresh(&self) -> bool {
        const COARSEST_TICK: Duration = Duration::from_secs(2);
        self.changed.elapsed().is_ok_and(|age| age < COARSEST_TICK) || self.changed > SystemTime::now()
    }

    pub fn length(&self) -> u64 {
        self.length
    }
}

/// Each location is a file, whatever its name, or a folder. One that is gone holds nothing.
pub fn scan(locations: &[PathBuf]) -> Found {
    let mut scan = Scan::default();
    for location in locations {
        match fs::metadata(location) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            Ok(metadata) if metadata.is_dir() => scan.folder(location),
            metadata => scan.file(location.clone(), metadata),
        }
    }
    scan.found.into_iter().collect()
}

/// Editors, version control and Kubernetes keep their own files under hidden names.
fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

pub fn is_policy_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
        && !path.file_name().is_some_and(is_hidden)
}

#[derive(Default)]
struct Scan {
    found: Vec<(OsString, io::Result<Stamp>)>,
    /// Links may lead to a folder twice, or round in a circle.
    visited: HashSet<PathBuf>,
}

impl Scan {
    fn folder(&mut self, folder: &Path) {
        if let Err(cause) = self.entries(folder) {
            self.found.push((folder.into(), Err(cause)));
        }
    }

    fn entries(&mut self, folder: &Path) -> io::Result<()> {
        if !self.visited.insert(fs::canonicalize(folder)?) {
            return Ok(());
        }
        let mut folders = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            if is_hidden(&entry.file_name()) || entry.file_name() == "lost+found" {
                continue;
            } else if kind.is_dir() || (kind.is_symlink() && path.is_dir()) {
                folders.push(path);
            } else if is_policy_name(&path) {
                let metadata = if kind.is_symlink() { fs::metadata(&path) } else { entry.metadata() };
                self.file(path, metadata.and_then(regular));
            }
        }
        folders.sort();
        folders.iter().for_each(|folder| self.folder(folder));
        Ok(())
    }

    fn file(&mut self, path: PathBuf, metadata: io::Result<Metadata>) {
        self.found.push((path.into(), metadata.map(|metadata| Stamp::of(&metadata))));
    }
}

/// Reading a pipe would wait for ever.
fn regular(metadata: Metadata) -> io::Result<Metadata> {
    if metadata.is_file() { Ok(metadata) } else { Err(io::Error::other("it is not a regular file")) }
}
