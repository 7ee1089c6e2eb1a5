//! One question, put to the decision point ("Access Evaluation API").

use std::sync::Arc;

use serde_json::Value as Json;

use super::AuthZen;
use super::entity::{Entity, Role};
use super::verdict::Verdict;
use crate::finders::names;
use crate::format::json::document::Object;
use crate::xacml::{Request, category, id, quoted};
use crate::{AccessRequest, Limits};

/// The type of a resource that is a repository path.
pub const PATH: &str = "path";
/// The type of a subject that has not logged in, whatever its id.
const ANONYMOUS: &str = "anonymous";

/// The entities that a request names. They are shared, since in a batch they serve as defaults.
#[derive(Clone, Default)]
pub struct Entities {
    subject: Option<Arc<Entity>>,
    action: Option<Arc<Entity>>,
    resource: Option<Arc<Entity>>,
    context: Option<Arc<Entity>>,
}

impl Entities {
    /// An entity replaces its default as a whole ("Default values").
    pub fn read(request: &Object<'_>, defaults: &Self, limits: &Limits) -> Result<Self, String> {
        let read = |role, default: &Option<Arc<Entity>>| {
            Entity::read(request, role, limits).map(|own| own.map(Arc::new).or_else(|| default.clone()))
        };
        Ok(Self {
            subject: read(Role::Subject, &defaults.subject)?,
            action: read(Role::Action, &defaults.action)?,
            resource: read(Role::Resource, &defaults.resource)?,
            context: read(Role::Context, &defaults.context)?,
        })
    }

    /// For a search, which brings its own actions.
    pub fn without_action(request: &Object<'_>, limits: &Limits) -> Result<Self, String> {
        let read = |role| Entity::read(request, role, limits).map(|own| own.map(Arc::new));
        let required = |role| read(role)?.ok_or_else(|| missing(role)).map(Some);
        let (subject, resource) = (required(Role::Subject)?, required(Role::Resource)?);
        Ok(Self { subject, action: None, resource, context: read(Role::Context)? })
    }

    pub fn with_action(&self, name: &str) -> Self {
        Self { action: Some(Arc::new(Entity::action(name))), ..self.clone() }
    }

    pub fn path(&self) -> Option<&str> {
        self.resource.as_deref().filter(|resource| resource.kind == PATH).map(|resource| resource.id.as_str())
    }

    pub fn size(&self) -> usize {
        [&self.subject, &self.action, &self.resource, &self.context].into_iter().flatten().map(|own| own.size).sum()
    }
}

impl AuthZen {
    pub(super) async fn evaluation(&self, request: &Object<'_>) -> Result<Json, String> {
        let entities = Entities::read(request, &Entities::default(), self.pdp.limits())?;
        self.evaluate(&entities).await.map(Json::from)
    }

    /// An error says why the question is invalid.
    pub(super) async fn evaluate(&self, entities: &Entities) -> Result<Verdict, String> {
        let subject = entities.subject.as_deref().ok_or_else(|| missing(Role::Subject))?;
        let action = entities.action.as_deref().ok_or_else(|| missing(Role::Action))?;
        let resource = entities.resource.as_deref().ok_or_else(|| missing(Role::Resource))?;
        let context = entities.context.as_deref();
        if resource.kind == PATH {
            let access = self.access(subject, context, &[action, resource])?;
            let access = AccessRequest { path: resource.id.clone(), ..access }.action(&action.id);
            return Ok(Verdict::from(&self.pdp.authorize(&access).await.map_err(|invalid| invalid.0)?));
        }
        let mut request = xacml_request(subject, context, &[action, resource])?;
        request.fulfilled = Some(self.fulfilled.clone());
        let response = self.pdp.decide(&request).await;
        match response.outcomes() {
            [only] => Ok(Verdict::of(only, &self.fulfilled)),
            _ => Err("the request asks for more than one decision".into()),
        }
    }

    /// Who asks, with the properties of the `others`, but as yet with no path and no action.
    pub(super) fn access(
        &self,
        subject: &Entity,
        context: Option<&Entity>,
        others: &[&Entity],
    ) -> Result<AccessRequest, String> {
        let parse =
            |text: String| text.parse().map_err(|_| format!("{} is not an IPv4 or IPv6 address", quoted(&text)));
        Ok(AccessRequest {
            user: if subject.kind == ANONYMOUS { String::new() } else { subject.id.clone() },
            groups: subject.texts("groups")?,
            container_roles: subject.texts("container_roles")?,
            client_ip: client_ip(subject, context)?.map(parse).transpose()?,
            attributes: properties(subject, context, others),
            fulfilled_obligations: self.fulfilled.to_vec(),
            ..AccessRequest::default()
        })
    }
}

pub fn missing(role: Role) -> String {
    format!("`{}` is missing", role.member())
}

fn xacml_request(subject: &Entity, context: Option<&Entity>, others: &[&Entity]) -> Result<Request, String> {
    let mut request = properties(subject, context, others);
    let identified = others.iter().copied().chain((subject.kind != ANONYMOUS).then_some(subject));
    identified.filter_map(Entity::id_attribute).for_each(|id| request.push(id));
    // Only a path needs the groups to be names; elsewhere they may be objects, like any property.
    let groups = subject.texts("groups").into_iter().flatten().map(|group| (category::SUBJECT, id::GROUP, group));
    let address = client_ip(subject, context)?.map(|ip| (category::ENVIRONMENT, names::CLIENT_IP, ip));
    Ok(groups.chain(address).fold(request, |request, (category, id, text)| request.with(category, id, text)))
}

fn properties(subject: &Entity, context: Option<&Entity>, others: &[&Entity]) -> Request {
    let mut request = Request::for_reading();
    for entity in others.iter().copied().chain([subject]).chain(context) {
        entity.attributes.iter().for_each(|attribute| request.push(attribute.clone()));
    }
    request
}

/// The specification's examples have it in one place, and its certification scenario in the other.
fn client_ip(subject: &Entity, context: Option<&Entity>) -> Result<Option<String>, String> {
    let mut addresses = context.map(|context| context.texts("ip")).transpose()?.unwrap_or_default();
    if addresses.is_empty() {
        addresses = subject.texts("ip_address")?;
    }
    if addresses.len() > 1 {
        Err("the request gives the client more than one address".into())
    } else {
        Ok(addresses.pop())
    }
}
