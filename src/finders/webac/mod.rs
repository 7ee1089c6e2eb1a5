//! The modes that the effective WebAC access control list grants the caller.

mod agent;
mod coverage;

use std::collections::HashSet;
use std::sync::{Arc, PoisonError, RwLock};

use futures_util::future::try_join_all;

use self::agent::Agent;
pub use self::coverage::Dialect;
use super::ldap::Directory;
use super::principals::Principals;
use super::{Answer, Finder, Inquiry, names};
use crate::error::read_file;
use crate::repository::{Address, Grant, Group, Modes, Path, Place, read_acl, unreadable};
use crate::xacml::{AttributeKey, DataType, category};
use crate::{Error, Repository};

/// Fedora 6's own last resort.
const EVERYBODY_READS: &str = "@prefix acl: <http://www.w3.org/ns/auth/acl#> .
    <#all> a acl:Authorization ; acl:agentClass <http://xmlns.com/foaf/0.1/Agent> ; acl:mode acl:Read ;
        acl:accessTo <info:fedora/> ; acl:default <info:fedora/> .";

/// The default follows the documentation, and grants nothing where there is no ACL.
#[derive(Clone, Default)]
pub struct Settings {
    dialect: Dialect,
    /// What turns a user's name into a URI.
    agent_base: Option<String>,
    /// It stands for an ACL of the root, where no other is found.
    fallback: Vec<Grant>,
}

impl Settings {
    pub fn new(
        dialect: Dialect,
        agent_base: Option<String>,
        fallback: Option<&std::path::Path>,
    ) -> Result<Self, Error> {
        let fallback = match (fallback, dialect) {
            (Some(file), _) => read_acl(&read_file(file)?).map_err(|error| error.in_file(file))?,
            (None, Dialect::Fedora6) => read_acl(EVERYBODY_READS.as_bytes())?,
            (None, Dialect::Documented) => Vec::new(),
        };
        Ok(Self { dialect, agent_base, fallback })
    }
}

#[derive(Clone)]
pub struct WebAc(Arc<Shared>);

struct Shared {
    settings: Settings,
    repository: Repository,
    directory: Option<Arc<Directory>>,
    /// The fallback's groups and, over Fedora, every group that has been read: the crawl may not know of them.
    groups: RwLock<HashSet<Path>>,
}

impl WebAc {
    pub fn new(settings: Settings, repository: Repository, directory: Option<Arc<Directory>>) -> Self {
        let groups = settings.fallback.iter().flat_map(|grant| &grant.groups).map(|group| group.path.clone());
        Self(Arc::new(Shared { groups: RwLock::new(groups.collect()), settings, repository, directory }))
    }

    /// Whether an ACL names `path` as a group.
    pub fn is_group(&self, path: &Path) -> bool {
        self.0.repository.is_named_group(path)
            || self.0.groups.read().unwrap_or_else(PoisonError::into_inner).contains(path)
    }

    /// With the repository's named paths, all for which [`Self::is_group`] holds.
    pub fn groups(&self) -> Vec<Path> {
        self.0.groups.read().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    pub fn fallback(&self) -> &[Grant] {
        &self.0.settings.fallback
    }

    /// The resource whose ACL [`Self::grants`] goes by.
    pub fn acl_owner<'a>(&self, place: &'a Place) -> Option<&'a Path> {
        self.0.settings.dialect.acl_owner(place).map(|owner| &owner.path)
    }

    /// With no place the repository is empty, and the fallback is all that there is.
    fn grants<'a>(&'a self, place: Option<&'a Place>, address: &Address) -> Vec<&'a Grant> {
        self.0.settings.dialect.grants(place, address, &self.0.settings.fallback)
    }

    /// What the caller has in its own name, and the groups that would add to it.
    fn direct(&self, grants: &[&Grant], caller: &Principals) -> (Modes, Vec<(Group, Modes)>) {
        let agent = Agent::new(caller, self.0.settings.agent_base.as_deref());
        let own = grants.iter().filter(|grant| agent.is_named_in(grant));
        let modes = own.fold(Modes::default(), |all, grant| all | grant.modes);
        let adding = grants.iter().filter(|grant| modes | grant.modes != modes && agent.has_a_name());
        let groups = adding.flat_map(|grant| grant.groups.iter().map(|group| (group.clone(), grant.modes)));
        (modes, groups.filter(|(group, _)| self.0.settings.dialect.counts(group)).collect())
    }

    async fn through(&self, groups: Vec<(Group, Modes)>, caller: &Principals) -> Result<Modes, String> {
        let Shared { settings, repository, groups: read, .. } = &*self.0;
        if repository.as_fedora().is_some() && !groups.iter().all(|(group, _)| self.is_group(&group.path)) {
            read.write().unwrap_or_else(PoisonError::into_inner).extend(groups.iter().map(|(own, _)| own.path.clone()));
        }
        let agent = Agent::new(caller, settings.agent_base.as_deref());
        let resources = try_join_all(groups.iter().map(|(group, _)| repository.resource(&group.path))).await;
        let held = groups.iter().zip(resources.map_err(|cause| unreadable(&cause))?);
        let held = held.filter(|((group, _), resource)| {
            resource.as_ref().is_some_and(|own| agent.is_in(group, own, settings.dialect))
        });
        Ok(held.fold(Modes::default(), |all, ((_, modes), _)| all | *modes))
    }
}

impl Finder for WebAc {
    fn name(&self) -> &'static str {
        "webac"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        key.is(category::SUBJECT, names::WEBAC_MODE)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let address = match inquiry.address() {
            Ok(Some(address)) => address.into_owned(),
            Ok(None) => return Answer::none(),
            Err(ambiguous) => return Answer::failed(ambiguous),
        };
        let answer = |modes: Modes, data_type: DataType| Answer::parsed(modes.uris(), data_type);
        if self.0.directory.is_none()
            && let Ok(caller) = Principals::sent(inquiry)
            && let (modes, groups) = self.direct(&self.grants(inquiry.place(), &address), &caller)
            && groups.is_empty()
        {
            return answer(modes, key.data_type());
        }
        let (webac, data_type) = (self.clone(), key.data_type());
        let place = inquiry.site.and_then(|site| site.place.clone());
        let caller = Principals::of(inquiry, self.0.directory.as_ref());
        Answer::attempt(async move {
            let caller = caller.await?;
            let (modes, groups) = webac.direct(&webac.grants(place.as_deref(), &address), &caller);
            Ok(answer(modes | webac.through(groups, &caller).await?, data_type))
        })
    }
}
