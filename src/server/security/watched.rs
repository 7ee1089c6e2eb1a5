//! Files that are compared with what they last held.
//!
//! Secrets are replaced in many ways: rewritten, renamed, or behind a swapped link. Reading them misses none.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use sha2::{Digest, Sha256};

#[derive(Debug)]
pub struct Watched {
    files: Vec<PathBuf>,
    digests: Mutex<Vec<Option<[u8; 32]>>>,
}

impl Watched {
    /// Make it before the files are first read, so that no change falls between the two.
    pub fn new(files: Vec<PathBuf>) -> Self {
        Self { digests: Mutex::new(digests(&files)), files }
    }

    /// Since this was last asked.
    pub fn has_changed(&self) -> bool {
        let (now, mut known) = (digests(&self.files), self.digests.lock().unwrap_or_else(PoisonError::into_inner));
        std::mem::replace(&mut *known, now) != *known
    }
}

fn digests(files: &[PathBuf]) -> Vec<Option<[u8; 32]>> {
    files.iter().map(|file| std::fs::read(file).ok().map(|bytes| Sha256::digest(bytes).into())).collect()
}
