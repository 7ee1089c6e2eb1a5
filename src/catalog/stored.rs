//! What the repository has to say about policies.

use std::collections::{BTreeMap, HashSet};

use super::{Document, built_in};
use crate::repository::{Address, Path, Repository, unreadable, uri_of};
use crate::{Error, Limits};

#[derive(Debug, Default)]
pub struct Stored {
    pub documents: BTreeMap<Path, Document>,
    /// The built-in ids whose path is taken. A built-in policy stands in only for an absent one.
    pub occupied: HashSet<&'static str>,
    /// Each policy that is linked to, with some of the resources that link to it.
    pub links: Vec<(String, Vec<Path>)>,
}

impl Stored {
    pub fn read(repository: &Repository, limits: &Limits) -> Result<Self, Error> {
        let failed = |cause| Error::new(unreadable(&cause));
        let mut stored = Self { links: repository.store().links().map_err(failed)?, ..Self::default() };
        let mut keep = |path: Path, content| {
            stored.documents.extend(
                Document::from_content(&uri_of(path.as_str()), &content, limits).map(|document| (path, document)),
            );
        };
        repository.store().contents(&mut keep).map_err(failed)?;
        for id in built_in::DOCUMENTS.iter().filter_map(Document::id) {
            if Address::of_id(id).map_or(Ok(false), |path| repository.exists(&path)).map_err(failed)? {
                stored.occupied.insert(id);
            }
        }
        Ok(stored)
    }
}
