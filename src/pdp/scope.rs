//! The resources that a scope takes in, and the request to put to each.

use std::collections::{HashSet, VecDeque};
use std::io;
use std::sync::Arc;

use super::Call;
use crate::finders::{Site, names};
use crate::limits;
use crate::repository::{Place, is_plain, is_uri, unreadable, uri_of};
use crate::xacml::request::Attribute;
use crate::xacml::{AttributeKey, Meaning, Request, Status, Value, Values, category, quoted, trim};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Immediate,
    Children,
    Descendants,
    /// As `Descendants`, but with one result for all.
    EntireHierarchy,
}

type Members<'a> = Box<dyn Iterator<Item = Result<String, Status>> + Send + 'a>;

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
}

impl Call<'_> {
    /// The ids of the resources below the request's, spelt as it spells its own.
    pub fn members(&self, request: &Request, scope: Scope) -> Result<Members<'_>, Status> {
        let id = request.resource_id().filter(|_| !request.has_several_resource_ids());
        let id = id.ok_or_else(|| Status::syntax_error("a scope needs exactly one resource-id"))?.written();
        let depth = if scope == Scope::Children { 1 } else { usize::MAX };
        let Some(address) =
            Site::address_in(request).map_err(|ambiguous| Status::syntax_error(ambiguous.to_string()))?
        else {
            return self.foreign_members(&id, depth);
        };
        let as_uri = is_uri(&id);
        let spell = move |place: Arc<Place>| {
            if as_uri || !is_plain(&place.path) { uri_of(place.path.as_str()) } else { place.path.to_string() }
        };
        Ok(Box::new(self.descendants(&self.site_at(address)?, depth).map(move |place| place.map(spell))))
    }

    /// A path that does not exist has none.
    pub fn descendants(
        &self,
        site: &Site,
        depth: usize,
    ) -> impl Iterator<Item = Result<Arc<Place>, Status>> + Send + use<'_> {
        let top = site.place.clone().filter(|nearest| nearest.path == site.address.path);
        top.into_iter()
            .flat_map(move |top| self.pdp.repository.descendants(top, depth))
            .map(|place| place.map_err(|cause| failure(&cause)))
    }

    /// Such a hierarchy may share resources or even go round, and each is still decided once.
    fn foreign_members(&self, top: &str, depth: usize) -> Result<Members<'_>, Status> {
        let children = |id: &str| self.pdp.repository.store().members(id).map_err(|cause| failure(&cause));
        if children(top)?.is_none() {
            return Err(Status::processing_error(format!(
                "the repository does not know what is below {}",
                quoted(top)
            )));
        }
        let (mut members, mut seen) = (Vec::new(), HashSet::from([top.to_owned()]));
        let mut waiting = VecDeque::from([(top.to_owned(), 1)]);
        while let Some((parent, level)) = waiting.pop_front().filter(|_| members.len() < self.pdp.limits.scope) {
            for child in children(&parent)?.into_iter().flatten().filter(|child| seen.insert(child.clone())) {
                waiting.extend((level < depth).then(|| (child.clone(), level + 1)));
                members.push(child);
            }
        }
        Ok(Box::new(members.into_iter().map(Ok)))
    }

    pub fn count_in_scope(&self, count: &mut usize) -> Result<(), Status> {
        *count += 1;
        let most = self.pdp.limits.scope;
        if *count > most {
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
    pub fn new(top: &Request, keeps_scope: bool) -> Self {
        let holds_below = |key: &AttributeKey| match key.category() {
            category::RESOURCE => {
                (keeps_scope && key.meaning() == Meaning::Scope) || names::WORKSPACE.contains(&key.id())
            }
            category::SUBJECT => !names::ROLE.contains(&key.id()),
            _ => true,
        };
        let mut rest = top.retaining(holds_below);
        rest.forget_content(category::RESOURCE);
        Self { rest, resource_id: top.meaning(Meaning::ResourceId).next().cloned() }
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
