//! A change to the store on disk, which can be looked at before it is made.

use std::sync::Arc;

use super::disk::Disk;
use super::merge::Merge;
use super::table::{Overlay, Rows, Table};
use super::{Embedded, double_link};
use crate::Error;
use crate::repository::Repository;

pub struct Import {
    disk: Arc<Disk>,
    result: Arc<Overlay>,
    replaces: bool,
    pub triples: usize,
}

impl Import {
    /// Reads `turtle` for the store in `data`. With `replaces` the store is to hold nothing else.
    pub fn prepare(
        data: &std::path::Path,
        file: &std::path::Path,
        turtle: &[u8],
        replaces: bool,
    ) -> Result<Self, Error> {
        let disk = Arc::new(Disk::open_or_create(data)?);
        let base: Arc<dyn Table> = if replaces { Arc::new(Rows::new()) } else { disk.clone() };
        let merge = Merge::of(turtle, &*base).map_err(|error| error.in_file(file))?;
        let double_links: Vec<_> = merge.double_links.iter().map(|(path, ids)| double_link(path, ids)).collect();
        Error::unless_sound(&double_links).map_err(|error| error.in_file(file))?;
        Ok(Self { disk, result: Arc::new(Overlay { base, changes: merge.rows }), replaces, triples: merge.triples })
    }

    pub fn before(&self) -> Result<Repository, Error> {
        Repository::over(Embedded(self.disk.clone()))
    }

    pub fn after(&self) -> Result<Repository, Error> {
        Repository::over(Embedded(self.result.clone()))
    }

    pub fn commit(self) -> Result<(), Error> {
        self.disk
            .write(&self.result.changes, self.replaces)
            .map_err(|cause| Error::new(format!("the store cannot be written: {cause}")))
    }
}
