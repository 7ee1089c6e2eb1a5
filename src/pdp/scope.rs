//! The resources that a scope takes in, and the request to put to each.

use std::collections::{HashSet, VecDeque};
use std::io;
use std::sync::Arc;

use super::Call;
use crate::finders::{Site, names};
use crate::repository::{Path, Place, Walk, is_plain, is_uri, unreadable, uri_of};
use crate::xacml::request::Attribute;
use crate::xacml::{AttributeKey, Meaning, Request, Status, Value, Values, category, quoted, trim};
use crate::{effort, limits};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Immediate,
    Children,
    Descendants,
    /// As `Descendants`, but with one result for all.
    EntireHierarchy,
}

impl Scope {
    pub fn of(request: &Request) -> Result<Self, Status> {
        let mut values = request.meaning(Meaning::Scope).flat_map(|attribute| &attribute.values);
        let Some(value) = values.next() else { return Ok(Self::Immediate) };
        match trim(&value.written()) {
            _ if values.any(|other| other != value) => Err(Status::syntax_error("the request has more than one scope")),
            "Immediate" => Ok(Self::Immediate),
            "Children" => Ok(Self::Children),
            "Descendants" => Ok(Self::Descendants),
            "EntireHierarchy" => Ok(Self::EntireHierarchy),
            other => Err(Status::syntax_error(format!(
                "the scope {} is not supported; use Immediate, Children, Descendants or EntireHierarchy",
                quoted(other)
            ))),
        }
    }

    fn depth(self) -> usize {
        if self == Self::Children { 1 } else { usize::MAX }
    }
}

impl Call<'_> {
    /// The ids of the resources below the request's, spelt as it spells its own. `count` goes up by each.
    pub async fn members(&self, request: &Request, scope: Scope, count: &mut usize) -> Result<Vec<String>, Status> {
        let id = request.resource_id().filter(|_| !request.has_several_resource_ids());
        let id = id.ok_or_else(|| Status::syntax_error("a scope needs exactly one resource-id"))?.written();
        let Some(site) = self.site_of(request).await? else { return self.foreign_members(&id, scope.depth(), count) };
        let base = self.pdp.repository.as_fedora().map(|fedora| &fedora.client.base);
        let spell = |path: &Path| match base.filter(|base| base.rest_of(&id).is_some()) {
            Some(base) => base.url_of(path),
            None if is_uri(&id) || !is_plain(path) => uri_of(path.as_str()),
            None => path.to_string(),
        };
        let mut members = Vec::new();
        if let Some(mut walk) = self.descendants(&site, scope, *count)? {
            while let Some(member) = self.next_in_scope(&mut walk, count).await? {
                members.push(spell(&member.address.path));
            }
        }
        Ok(members)
    }

    /// A path that does not exist has none.
    pub fn descendants(&self, site: &Site, scope: Scope, counted: usize) -> Result<Option<Walk<'_>>, Status> {
        let top = site.place.clone().filter(|nearest| nearest.path == site.address.path);
        top.map(|top| self.walk(top, scope, counted)).transpose()
    }

    /// It is refused at once if what is known to be there, with what is `counted` so far, is past the limit.
    pub fn walk(&self, top: Arc<Place>, scope: Scope, counted: usize) -> Result<Walk<'_>, Status> {
        self.check_scope(counted.saturating_add(self.known_below(&top.path, scope)?))?;
        Ok(self.pdp.repository.descendants(top, scope.depth()))
    }

    /// Refuses scopes that are within the limit one by one and past it together, before any is gone through.
    pub async fn foresee_scopes(&self, requests: impl Iterator<Item = Request> + Send) -> Result<(), Status> {
        let mut count: usize = 0;
        for request in requests {
            effort::spend_on(request.value_count()).await;
            let scope = Scope::of(&request)?;
            let id = request.resource_id().filter(|_| scope != Scope::Immediate);
            if let Some(Ok(address)) = id.map(|id| self.pdp.repository.address(&id.written())) {
                count = count.saturating_add(1 + self.known_below(&address.path, scope)?);
                self.check_scope(count)?;
            }
        }
        Ok(())
    }

    /// Fedora does not say how much is below a resource, so there only the walk can tell.
    fn known_below(&self, path: &Path, scope: Scope) -> Result<usize, Status> {
        let Some(store) = self.pdp.repository.as_embedded() else { return Ok(0) };
        let census = store.census(path).map_err(|cause| failure(&cause))?;
        Ok(if scope == Scope::Children { census.children } else { census.descendants })
    }

    pub async fn next_in_scope(&self, walk: &mut Walk<'_>, count: &mut usize) -> Result<Option<Site>, Status> {
        tokio::task::coop::consume_budget().await;
        let Some(place) = walk.next().await.transpose().map_err(|cause| failure(&cause))? else { return Ok(None) };
        self.count_in_scope(count)?;
        Ok(Some(Site::of(place)))
    }

    /// Such a hierarchy may share resources or even go round, and each is still decided once.
    fn foreign_members(&self, top: &str, depth: usize, count: &mut usize) -> Result<Vec<String>, Status> {
        let store = self.pdp.repository.as_embedded();
        let children = |id: &str| store.map_or(Ok(None), |store| store.members(id)).map_err(|cause| failure(&cause));
        if children(top)?.is_none() {
            return Err(Status::processing_error(format!(
                "the repository does not know what is below {}",
                quoted(top)
            )));
        }
        let (mut members, mut seen) = (Vec::new(), HashSet::from([top.to_owned()]));
        let mut waiting = VecDeque::from([(top.to_owned(), 1)]);
        while let Some((parent, level)) = waiting.pop_front() {
            for child in children(&parent)?.into_iter().flatten().filter(|child| seen.insert(child.clone())) {
                waiting.extend((level < depth).then(|| (child.clone(), level + 1)));
                self.count_in_scope(count)?;
                members.push(child);
            }
        }
        Ok(members)
    }

    pub fn count_in_scope(&self, count: &mut usize) -> Result<(), Status> {
        *count += 1;
        self.check_scope(*count)
    }

    fn check_scope(&self, count: usize) -> Result<(), Status> {
        let most = self.pdp.limits.scope;
        if count > most {
            Err(Status::processing_error(limits::exceeded("the number of resources in the scope", "max-scope", most)))
        } else {
            Ok(())
        }
    }
}

fn failure(cause: &io::Error) -> Status {
    Status::processing_error(unreadable(cause))
}

/// What a request still says of the resources below its own. The roles and the resource
/// attributes that it carried describe the top resource only, and are found afresh.
pub struct Below {
    rest: Request,
    resource_id: Option<Attribute>,
}

impl Below {
    pub fn new(top: &Request) -> Self {
        let holds_below = |key: &AttributeKey| match key.category() {
            category::RESOURCE => names::WORKSPACE.contains(&key.id()),
            category::SUBJECT => !names::ROLE.contains(&key.id()),
            _ => true,
        };
        let mut rest = top.retaining(holds_below);
        rest.forget_content(category::RESOURCE);
        Self { rest, resource_id: top.meaning(Meaning::ResourceId).next().cloned() }
    }

    pub fn value_count(&self) -> usize {
        self.rest.value_count()
    }

    pub fn about(&self, id: &str) -> Result<Request, Status> {
        let mut request = self.rest.clone();
        if let Some(top) = &self.resource_id {
            let id =
                Value::parse(top.key.data_type(), id).map_err(|error| Status::processing_error(error.to_string()))?;
            request.push(Attribute { values: Values::from_buf([id]), ..top.clone() });
        }
        Ok(request)
    }
}
