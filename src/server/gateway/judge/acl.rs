//! Writes to Fedora 6's `fcr:acl`, which also holds a resource's roles.

use axum::http::{Method, StatusCode};

use super::Judged;
use crate::repository::fedora::assignments_in_turtle;
use crate::repository::vocabulary::ASSIGNMENT;
use crate::repository::{Resource, role_map};
use crate::server::gateway::body::Doubt;
use crate::server::gateway::passage::Passage;
use crate::server::gateway::payload::Payload;
use crate::server::gateway::target::Endpoint;
use crate::server::refusal::Refusal;
use crate::xacml::action::MODIFY_ACCESS_CONTROL;

impl Passage {
    /// Whatever the body does is allowed to one who may do this at all, unless it reaches beyond the ACL.
    pub(super) async fn judge_acl(&mut self, payload: &mut Payload) -> Judged {
        let (path, url) = (self.target.path.clone(), self.names.url_of(&self.target));
        self.look_afresh(&path).await?;
        self.require(MODIFY_ACCESS_CONTROL, &self.target.uri(), None).await?;
        match self.method.as_str() {
            "PATCH" => self.effect_of_update(payload, &url, (&path, &Resource::default())).await.map(drop),
            "PUT" => self.effect_of_graph(payload, &url, None).await.map(drop),
            _ => Ok(()),
        }
    }

    /// A WebAC client knows nothing of the roles, and without them the resource would inherit more open ones.
    /// So they outlast a `DELETE`, and a `PUT` that assigns none.
    pub async fn keep_roles(&mut self, payload: &mut Payload) -> Judged {
        if self.target.endpoint != Endpoint::Acl || ![Method::PUT, Method::DELETE].contains(&self.method) {
            return Ok(());
        }
        let resource = self.look_afresh(&self.target.path).await?;
        let Some(roles) = resource.map(|own| role_map(&own.assignments)).filter(|roles| !roles.is_empty()) else {
            return Ok(());
        };
        let mut turtle = Vec::new();
        if self.method == Method::PUT {
            let url = self.names.url_of(&self.target);
            let graph =
                self.read_graph(payload, &url).await?.map_err(|(Doubt::Effect(cause) | Doubt::Reach(cause))| {
                    Refusal::new(StatusCode::BAD_REQUEST, format!("the roles in this ACL could not be kept: {cause}"))
                })?;
            if graph.has_predicate(ASSIGNMENT) {
                return Ok(());
            }
            turtle = graph.to_turtle(&url, &self.names);
        }
        turtle.extend(assignments_in_turtle(&roles).bytes());
        self.method = Method::PUT;
        self.send_turtle(payload, turtle)
    }
}
