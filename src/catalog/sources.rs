//! Where policies are read from.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::Files;
use super::library::Library;
use super::{Document, Root, Stored};
use crate::{Error, Limits};

#[derive(Debug, Clone, Default)]
pub struct Sources {
    /// Files and folders.
    pub locations: Vec<PathBuf>,
    /// Documents that are given whole, with their names. They count as files.
    pub texts: Vec<(String, Vec<u8>)>,
    pub root: Root,
}

/// The sources, read and compiled.
pub struct Loaded {
    pub locations: Vec<PathBuf>,
    pub files: Files,
    texts: Vec<Arc<Document>>,
    pub root: Root,
}

impl Sources {
    pub(super) fn load(self, limits: &Limits) -> Result<Loaded, Error> {
        let Self { mut locations, texts, mut root } = self;
        if let Root::File(file) = &mut root {
            *file = spelt_from_folder(file, &locations).unwrap_or_else(|| file.clone());
            locations.push(file.clone());
        }
        locations
            .iter()
            .try_for_each(|location| fs::metadata(location).map(drop).map_err(|cause| Error::about(location, cause)))?;
        let texts = texts.iter().map(|(name, bytes)| Arc::new(Document::from_bytes(name, bytes, limits))).collect();
        Ok(Loaded { files: Files::read(locations.clone(), *limits), locations, texts, root })
    }
}

impl Loaded {
    pub fn library<'a>(&'a self, stored: &'a Stored) -> Library<'a> {
        Library::new(self.documents().map(Arc::as_ref), stored)
    }

    pub fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.files.documents().chain(&self.texts)
    }

    pub fn has_own_policies(&self) -> bool {
        !self.locations.is_empty() || !self.texts.is_empty()
    }
}

/// The path under which a scan of `folders` finds `file`, so that it is not loaded twice.
fn spelt_from_folder(file: &Path, folders: &[PathBuf]) -> Option<PathBuf> {
    let real = fs::canonicalize(std::path::absolute(file).ok()?.parent()?).ok()?.join(file.file_name()?);
    folders
        .iter()
        .filter(|folder| folder.is_dir())
        .find_map(|folder| Some(folder.join(real.strip_prefix(fs::canonicalize(folder).ok()?).ok()?)))
}
