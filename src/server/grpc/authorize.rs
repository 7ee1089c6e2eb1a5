//! `Authorize`'s messages, to and from the [`Pdp`]'s types.

use std::pin::pin;

use super::message::read_attributes;
use super::proto::{self, AuthorizeRequest, AuthorizeResponse};
use super::service::Question;
use crate::origin::Origin;
use crate::xacml::{Status, quoted};
use crate::{AccessRequest, Authorization, Pdp};

/// An error says why the request is invalid.
pub async fn answer(mut request: AuthorizeRequest, pdp: &Pdp) -> Result<AuthorizeResponse, String> {
    request.check_size(pdp.limits())?;
    let id = std::mem::take(&mut request.id);
    let request = request.try_into()?;
    // Pinned, so that it is not copied: it is large.
    let work = pin!(pdp.authorize(&request));
    let authorization = Origin::within(pdp.origin_named(&id), work).await.map_err(|invalid| invalid.0)?;
    Ok(AuthorizeResponse { id, ..(&authorization).into() })
}

impl Question for AuthorizeRequest {
    type Answer = AuthorizeResponse;

    async fn answer(self, pdp: &Pdp) -> AuthorizeResponse {
        let id = self.id.clone();
        answer(self, pdp).await.unwrap_or_else(|reason| AuthorizeResponse {
            decision: proto::Decision::Indeterminate.into(),
            status: Some((&Status::syntax_error(&reason)).into()),
            reason,
            id,
            ..AuthorizeResponse::default()
        })
    }

    fn turn_away(self, cause: Status, _: &Pdp) -> AuthorizeResponse {
        AuthorizeResponse { id: self.id, ..(&Authorization::unrecorded(cause)).into() }
    }
}

impl AuthorizeRequest {
    /// `None` unless `json` is an object other than an XACML request.
    pub fn in_json(json: serde_json::Value) -> Option<Result<AccessRequest, String>> {
        let is_own = json.as_object().is_some_and(|members| !members.contains_key("Request"));
        is_own.then(|| serde_json::from_value::<Self>(json).map_err(|cause| cause.to_string())?.try_into())
    }
}

impl TryFrom<AuthorizeRequest> for AccessRequest {
    type Error = String;

    fn try_from(request: AuthorizeRequest) -> Result<Self, String> {
        let AuthorizeRequest {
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
        } = request;
        let address = (!client_ip.is_empty()).then(|| client_ip.parse()).transpose();
        let client_ip =
            address.map_err(|_| format!("client_ip: {} is not an IPv4 or IPv6 address", quoted(&client_ip)))?;
        Ok(Self {
            path,
            actions,
            user,
            groups,
            container_roles,
            client_ip,
            attributes: read_attributes(&attributes)?,
            explains: explain,
            fulfilled_obligations,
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

impl From<&Authorization> for AuthorizeResponse {
    fn from(authorization: &Authorization) -> Self {
        let allowed = authorization.is_allowed();
        Self {
            allowed,
            decision: proto::Decision::from(authorization.decision()).into(),
            obligations: authorization.obligations().iter().map(Into::into).collect(),
            advice: authorization.advice().iter().map(Into::into).collect(),
            policy_id: authorization.policy_id().unwrap_or_default().to_owned(),
            blocking_path: authorization.blocking_path().unwrap_or_default().to_owned(),
            reason: if allowed { String::new() } else { authorization.reason() },
            explanations: authorization.explanations().iter().map(Into::into).collect(),
            status: authorization.status().map(Into::into),
            id: String::new(),
        }
    }
}
