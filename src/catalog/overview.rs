//! The policies as they stand, sound or not, for someone to look through.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::library::Tier;
use super::root::Chosen;
use super::{Catalog, Document, built_in};
use crate::format::{Diagnostic, decode};
use crate::repository::{Address, Content};
use crate::{Error, Repository};

pub struct Overview {
    /// The files, the stored policies that have been read, and the built-in ones that are in use.
    pub policies: Vec<Listed>,
    pub default_id: Option<String>,
    /// Why the files as they are now are not in force.
    pub refusal: Option<Error>,
}

pub struct Listed {
    /// A file's path, a stored policy's URI, or a built-in one's name.
    pub name: Arc<str>,
    /// What references reach it by; `None` if it cannot be read.
    pub id: Option<String>,
    pub tier: Tier,
    pub references: Vec<String>,
    pub problems: Vec<Diagnostic>,
}

impl Catalog {
    pub fn overview(&self) -> Overview {
        let (loader, snapshot) = (self.loader(), self.snapshot());
        let mut problems: Vec<_> =
            loader.log.warnings.iter().chain(loader.refusal.iter().flat_map(Error::diagnostics)).collect();
        problems.sort_by_key(|problem| &problem.file);
        let list = |tier, document: &Document| {
            let from = problems.partition_point(|problem| problem.file.as_ref() < Some(&document.name));
            let linking =
                problems.iter().skip(from).take_while(|problem| problem.file.as_ref() == Some(&document.name));
            let problems: BTreeSet<_> = linking.copied().chain(&document.diagnostics).cloned().collect();
            Listed {
                name: document.name.clone(),
                id: if tier == Tier::Stored { Some(&*document.name) } else { document.id() }.map(str::to_owned),
                tier,
                references: document.references().iter().map(|reference| reference.id.to_string()).collect(),
                problems: problems.into_iter().collect(),
            }
        };
        let fetched = loader.remote.iter().flat_map(|remote| remote.documents());
        let stored =
            loader.stored.documents.values().cloned().chain(fetched).map(|document| list(Tier::Stored, &document));
        let mut policies: Vec<_> = loader.loaded.documents().map(|file| list(Tier::File, file)).chain(stored).collect();

        let default_id = match &loader.chosen {
            Chosen::UnlessStored(pending) => pending.made.get().and_then(Chosen::id),
            chosen => chosen.id().or_else(|| snapshot.has_default.then(|| snapshot.default.id())),
        };
        let mut seen: BTreeSet<_> = policies.iter().filter_map(|policy| policy.id.clone()).collect();
        let mut named: Vec<_> = policies.iter().flat_map(|policy| policy.references.clone()).collect();
        named.extend(snapshot.linked_ids().into_iter().chain(default_id.map(str::to_owned)));
        while let Some(id) = named.pop() {
            if let Some(document) = built_in::named(&id).filter(|_| seen.insert(id.clone())) {
                policies.push(list(Tier::BuiltIn, document));
                named.extend(policies.last().into_iter().flat_map(|policy| policy.references.clone()));
            }
        }
        Overview { policies, default_id: default_id.map(str::to_owned), refusal: loader.refusal.clone() }
    }
}

impl Listed {
    /// Its text as it is now, which after a refused reload is not what is in force.
    pub async fn source(&self, repository: &Repository) -> Result<String, String> {
        let text = |bytes: &[u8]| decode::xml(bytes).map_or_else(|_| String::from_utf8_lossy(bytes).into(), Into::into);
        match (self.tier, Address::of_id(&self.name)) {
            (Tier::Stored, Some(path)) => {
                match repository.content(&path).await.map_err(|cause| cause.to_string())?.as_deref() {
                    Some(Content::Text(own)) => Ok(own.clone()),
                    Some(Content::Bytes(bytes)) => Ok(text(bytes)),
                    None => Err("it is gone".into()),
                }
            }
            (Tier::BuiltIn, _) => {
                let own =
                    built_in::FILES.iter().find(|(name, _)| self.name.strip_prefix(built_in::LABEL) == Some(name));
                own.map(|(_, own)| (*own).to_owned()).ok_or_else(|| "it is gone".into())
            }
            _ => std::fs::read(&*self.name).map(|bytes| text(&bytes)).map_err(|cause| cause.to_string()),
        }
    }
}
