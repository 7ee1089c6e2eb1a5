//! Fedora 4's `fcr:accessroles`, on whatever repository Trilby has.

use axum::Router;
use axum::body::Body;
use axum::extract::{Extension, Request, State};
use axum::http::request::Parts;
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::any;

use super::callers::{Caller, Callers, Peer};
use super::payload;
use super::refusal::Refusal;
use crate::pdp::{ManageError, Manager};
use crate::repository::{ChangeError, Part, Path, RoleMap, URI_PREFIX, uri_of};
use crate::xacml::action::{MODIFY_ACCESS_CONTROL, READ};
use crate::xacml::quoted;

const BASE: &str = "/rest";
const METHODS: &str = "GET, HEAD, POST, DELETE";

pub fn routes(manager: Manager, callers: Callers) -> Router {
    Router::new().route(&format!("{BASE}/{{*path}}"), any(route)).with_state((manager, callers))
}

async fn route(
    State((manager, callers)): State<(Manager, Callers)>,
    Extension(peer): Extension<Peer>,
    request: Request,
) -> Result<Response, Refusal> {
    let (request, body) = request.into_parts();
    let rest = request.uri.path().strip_prefix(BASE).unwrap_or_default();
    if !rest.trim_end_matches('/').to_ascii_lowercase().replace("%3a", ":").ends_with("/fcr:accessroles") {
        return Err(Refusal::new(StatusCode::NOT_FOUND, "no such route"));
    }
    let caller = callers.identify(&request.headers, peer).await?;
    // As Fedora's own URL, it is read as that version of Fedora would read it.
    let base = manager.pdp.repository().as_fedora().map_or(URI_PREFIX, |fedora| fedora.client.base.as_str());
    let address = manager.pdp.address(&[base, rest].concat()).await.map_err(Refusal::bad_request)?;
    let beyond = rest.split('/').filter(|name| !name.is_empty()).count() + 1 - address.path.lineage().count();
    let is_of_description = beyond == 2 && rest.to_ascii_lowercase().replace("%3a", ":").contains("/fcr:metadata/");
    if address.part != Some(Part::AccessRoles) || !(beyond == 1 || is_of_description) {
        return Err(Refusal::bad_request("only a resource has roles, and they cannot be part of a transaction"));
    }
    answer(&manager, &caller, &address.path, &request, body).await
}

pub async fn answer(
    manager: &Manager,
    caller: &Caller,
    path: &Path,
    request: &Parts,
    body: Body,
) -> Result<Response, Refusal> {
    let action = match request.method {
        Method::GET | Method::HEAD => READ,
        Method::POST | Method::DELETE => MODIFY_ACCESS_CONTROL,
        _ => return Ok((StatusCode::METHOD_NOT_ALLOWED, [(header::ALLOW, METHODS)]).into_response()),
    };
    let body = payload::read(body, manager.pdp.limits()).await;
    // The decision must rest on the same roles as the answer.
    manager.forget(path);
    caller
        .require(
            &manager.pdp,
            action,
            &format!("{}/fcr:accessroles", uri_of(path.as_str()).trim_end_matches('/')),
            None,
        )
        .await?;
    let response = match request.method {
        Method::POST => {
            let location = format!("{}{}", payload::origin(request)?, request.uri.path());
            manager.set_roles(path, read_roles(request, &body?)?).await?;
            (StatusCode::CREATED, [(header::LOCATION, location)]).into_response()
        }
        Method::DELETE => manager.delete_roles(path).await.map(|()| StatusCode::NO_CONTENT.into_response())?,
        _ => {
            let mut parameters = request.uri.query().unwrap_or_default().split('&');
            let effective = parameters.any(|parameter| parameter.split('=').next() == Some("effective"));
            match manager.roles(path, effective).await? {
                roles if roles.is_empty() && !effective => StatusCode::NO_CONTENT.into_response(),
                roles => {
                    let headers = [(header::CONTENT_TYPE, "application/json"), (header::CACHE_CONTROL, "no-store")];
                    (headers, serde_json::json!(roles).to_string()).into_response()
                }
            }
        }
    };
    if action != READ {
        tracing::info!(
            "{} changed the roles on {}",
            quoted(caller.user.as_deref().unwrap_or_default()),
            quoted(path.as_str())
        );
    }
    Ok(response)
}

fn read_roles(request: &Parts, body: &[u8]) -> Result<RoleMap, Refusal> {
    if payload::MediaType::of_body(&request.headers).is_none_or(|sent| sent.essence != "application/json") {
        return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "the Content-Type must be application/json"));
    }
    let text = crate::format::decode::unicode(body).map_err(Refusal::bad_request)?;
    let malformed = |cause| Refusal::bad_request(format!(r#"{cause}; write the roles as {{"johndoe": ["reader"]}}"#));
    serde_json::from_str(&text).map_err(malformed)
}

impl From<ManageError> for Refusal {
    fn from(error: ManageError) -> Self {
        match error {
            ManageError::NotFound(_) => Self::new(StatusCode::NOT_FOUND, error.to_string()),
            ManageError::Unreadable(_) | ManageError::Change(ChangeError::Failed(_)) => {
                tracing::warn!("{error}");
                Self::new(StatusCode::SERVICE_UNAVAILABLE, "the repository failed; the log has the cause")
            }
            ManageError::Invalid(_) | ManageError::Change(_) => Self::bad_request(error),
        }
    }
}
