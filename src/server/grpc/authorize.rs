//! `Authorize`'s messages, to and from the [`Pdp`]'s types.

use std::mem::take;
use std::pin::pin;

use super::message::read_attributes;
use super::proto::{self, AuthorizeRequest, AuthorizeResponse};
use super::service::Question;
use crate::origin::Origin;
use crate::xacml::{Status, quoted};
use crate::{AccessRequest, Authorization, Pdp, format};

/// An error says why the request is invalid.
pub async fn answer(request: &mut AuthorizeRequest, bytes: usize, pdp: &Pdp) -> Result<AuthorizeResponse, String> {
    format::check_size(bytes, pdp.limits())?;
    let access = request.take_access()?;
    // Pinned, so that it is not copied: it is large.
    let work = pin!(pdp.authorize(&access));
    let authorization = Origin::within(pdp.origin_named(&request.id), work).await.map_err(|invalid| invalid.0)?;
    Ok(AuthorizeResponse { id: take(&mut request.id), ..authorization.into() })
}

impl Question for AuthorizeRequest {
    type Answer = AuthorizeResponse;

    async fn answer(&mut self, bytes: usize, pdp: &Pdp) -> AuthorizeResponse {
        answer(self, bytes, pdp).await.unwrap_or_else(|reason| AuthorizeResponse {
            decision: proto::Decision::Indeterminate.into(),
            status: Some((&Status::syntax_error(&reason)).into()),
            reason,
            id: take(&mut self.id),
            ..AuthorizeResponse::default()
        })
    }

    fn turn_away(self, cause: Status, _: &Pdp) -> AuthorizeResponse {
        AuthorizeResponse { id: self.id, ..Authorization::unrecorded(cause).into() }
    }
}

impl AuthorizeRequest {
    /// `None` unless `json` is an object other than an XACML request.
    pub fn in_json(json: serde_json::Value) -> Option<Result<AccessRequest, String>> {
        let is_own = json.as_object().is_some_and(|members| !members.contains_key("Request"));
        is_own.then(|| serde_json::from_value::<Self>(json).map_err(|cause| cause.to_string())?.take_access())
    }

    /// Leaves the id.
    #[inline]
    pub fn take_access(&mut self) -> Result<AccessRequest, String> {
        let Self {
            path,
            actions,
            user,
            groups,
            container_roles,
            client_ip,
            attributes,
            fulfilled_obligations,
            id: _,
            explain,
        } = self;
        let address = (!client_ip.is_empty()).then(|| client_ip.parse()).transpose();
        let client_ip =
            address.map_err(|_| format!("client_ip: {} is not an IPv4 or IPv6 address", quoted(client_ip)))?;
        Ok(AccessRequest {
            attributes: read_attributes(&take(attributes))?,
            path: take(path),
            actions: take(actions),
            user: take(user),
            groups: take(groups),
            container_roles: take(container_roles),
            client_ip,
            explains: *explain,
            fulfilled_obligations: take(fulfilled_obligations),
        })
    }
}

impl From<&AccessRequest> for AuthorizeRequest {
    fn from(access: &AccessRequest) -> Self {
        let AccessRequest {
            path,
            actions,
            user,
            groups,
            container_roles,
            client_ip,
            attributes,
            fulfilled_obligations,
            explains,
        } = access.clone();
        let client_ip = client_ip.map(|address| address.to_string()).unwrap_or_default();
        Self {
            path,
            actions,
            user,
            groups,
            container_roles,
            client_ip,
            attributes: proto::write_attributes(&attributes),
            fulfilled_obligations,
            id: String::new(),
            explain: explains,
        }
    }
}

impl From<Authorization> for AuthorizeResponse {
    #[inline]
    fn from(authorization: Authorization) -> Self {
        let (allowed, details) = (authorization.is_allowed(), authorization.outcome.details());
        let mut response = Self {
            allowed,
            decision: proto::Decision::from(authorization.decision()).into(),
            obligations: details.obligations.iter().map(Into::into).collect(),
            advice: details.advice.iter().map(Into::into).collect(),
            reason: if allowed { String::new() } else { authorization.reason() },
            explanations: details.explanations.iter().map(Into::into).collect(),
            status: details.status.as_ref().map(Into::into),
            ..Self::default()
        };
        (response.policy_id, response.blocking_path) = authorization.into_policy_and_path();
        response
    }
}
