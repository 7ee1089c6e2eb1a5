//! What the repository has to say about policies.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::{Document, built_in};
use crate::repository::{Address, Path, Repository, unreadable, uri_of};
use crate::{Error, Limits};

#[derive(Debug, Default)]
pub struct Stored {
    pub documents: BTreeMap<Path, Arc<Document>>,
    /// The built-in ids whose path is taken. A built-in policy stands in only for an absent one.
    pub occupied: HashSet<&'static str>,
    /// Each policy that is linked to, with some of the resources that link to it.
    pub links: Vec<(String, Vec<Path>)>,
    /// Whether the repository may hold policies that are not among these.
    pub is_partial: bool,
}

impl Stored {
    pub fn read(repository: &Repository, limits: &Limits) -> Result<Self, Error> {
        let Some(store) = repository.as_embedded() else { return Ok(Self { is_partial: true, ..Self::default() }) };
        let failed = |cause| Error::new(unreadable(&cause));
        let mut stored = Self { links: store.links().map_err(failed)?, ..Self::default() };
        let mut keep = |path: Path, content: &_| {
            stored.documents.extend(
                Document::from_content(&uri_of(path.as_str()), content, limits)
                    .map(|document| (path, Arc::new(document))),
            );
        };
        store.contents(&mut keep).map_err(failed)?;
        for id in built_in::DOCUMENTS.iter().filter_map(Document::id) {
            if Address::of_id(id).map_or(Ok(false), |path| store.has(&path)).map_err(failed)? {
                stored.occupied.insert(id);
            }
        }
        Ok(stored)
    }
}
