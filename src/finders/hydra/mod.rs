//! The roles and the embargo in the nearest Hydra `rightsMetadata`.

mod rights;

use std::sync::Arc;

use futures_util::future::join_all;
use serde::Deserialize;

use self::rights::Rights;
use super::ldap::Directory;
use super::principals::Principals;
use super::{Answer, Finder, Inquiry, Reply, names, triple};
use crate::repository::{Address, Path, unreadable, uri_of};
use crate::xacml::{AttributeKey, category, quoted};
use crate::{Limits, Repository};

/// The table `finders.hydra`.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    child: ChildName,
    ignore_case: bool,
}

#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
struct ChildName(String);

#[derive(Clone)]
pub struct Hydra(Arc<Shared>);

struct Shared {
    settings: Settings,
    repository: Repository,
    directory: Option<Arc<Directory>>,
    limits: Limits,
}

impl Hydra {
    pub fn new(settings: Settings, repository: Repository, directory: Option<Arc<Directory>>, limits: Limits) -> Self {
        Self(Arc::new(Shared { settings, repository, directory, limits }))
    }

    /// Whether rights would be read from `path`.
    pub fn child(&self) -> &str {
        &self.0.settings.child.0
    }

    /// The rights of the resource or else of its nearest ancestor with any, so an object's cover its files.
    async fn rights(&self, path: &Path) -> Result<Option<Rights>, String> {
        let Shared { settings, repository, limits, .. } = &*self.0;
        let children: Vec<_> = path.lineage().rev().filter_map(|owner| settings.child.below(owner)).collect();
        let contents = join_all(children.iter().map(|child| repository.content(child))).await;
        for (child, content) in children.iter().zip(contents) {
            if let Some(content) = content.map_err(|cause| unreadable(&cause))? {
                let rights = Rights::read(&content, limits);
                return rights.map(Some).map_err(|cause| format!("{} is malformed: {cause}", quoted(child.as_str())));
            }
        }
        Ok(None)
    }
}

impl Finder for Hydra {
    fn name(&self) -> &'static str {
        "hydra"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        key.is(category::SUBJECT, names::HYDRA_ROLE) || key.is(category::RESOURCE, names::HYDRA_EMBARGO)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let Some(path) = inquiry.place().map(|nearest| nearest.path.clone()) else { return Answer::none() };
        let caller = (key.id() == names::HYDRA_ROLE).then(|| Principals::of(inquiry, self.0.directory.as_ref()));
        let (hydra, data_type) = (self.clone(), key.data_type());
        Answer::attempt(async move {
            let Some(rights) = hydra.rights(&path).await? else { return Ok(Answer::none()) };
            if let Some(caller) = caller {
                return Ok(Answer::parsed(rights.roles(&caller.await?, hydra.0.settings.ignore_case), data_type));
            }
            let dates = rights.release_dates.iter().map(|date| triple::parse(date, data_type));
            Ok(Answer(Reply::Values(dates.collect::<Result<_, _>>()?)))
        })
    }
}

impl ChildName {
    /// `None` if there can be no such path.
    fn below(&self, owner: &str) -> Option<Path> {
        Address::of_id(&uri_of(&format!("{}/{}", owner.trim_end_matches('/'), self.0)))
    }
}

impl Default for ChildName {
    fn default() -> Self {
        Self("rightsMetadata".into())
    }
}

impl TryFrom<String> for ChildName {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let name = Self(text);
        match name.below("/") {
            Some(path) if path.split() == Some(("/", &name.0)) => Ok(name),
            _ => Err(format!("{} cannot be the name of a child", quoted(&name.0))),
        }
    }
}
