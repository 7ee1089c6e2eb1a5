//! `POST /explain`: a decision with its explanation, as JSON or as text.

use axum::Router;
use axum::extract::{Request, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use serde_json::json;

use super::payload::{self, MediaType};
use super::refusal::Refusal;
use crate::format::{self, decode, json::document};
use crate::proto::AuthorizeRequest;
use crate::{AccessRequest, Decision, Explanation, Pdp};

pub struct Explained {
    /// Only `Authorize` says.
    pub allowed: Option<bool>,
    pub decisions: Vec<Decision>,
    pub explanations: Vec<Explanation>,
}

pub fn routes(pdp: Pdp) -> Router {
    Router::new().route("/explain", post(explain)).with_state(pdp)
}

async fn explain(State(pdp): State<Pdp>, request: Request) -> Result<Response, Refusal> {
    let (parts, body) = request.into_parts();
    let bytes = payload::read(body, pdp.limits()).await?;
    let sent = MediaType::of_body(&parts.headers);
    let text = decode::labelled(&bytes, sent.as_ref().and_then(MediaType::charset)).map_err(Refusal::bad_request)?;
    let explained = match document::parse(&text).ok().and_then(AuthorizeRequest::in_json) {
        Some(access) => Explained::access(&pdp, access.map_err(Refusal::bad_request)?).await,
        None => Explained::document(&pdp, &text).await,
    };
    let explained = explained.map_err(Refusal::bad_request)?;
    let Explained { allowed, decisions, explanations } = &explained;
    if parts.headers.get(header::ACCEPT).is_some_and(|accepted| accepted.as_bytes().starts_with(b"text/plain")) {
        let texts: Vec<_> = explanations.iter().map(|explanation| format!("{explanation}\n")).collect();
        return Ok(([(header::X_CONTENT_TYPE_OPTIONS, "nosniff")], texts.join("\n")).into_response());
    }
    let decisions: Vec<_> = decisions.iter().map(|decision| decision.name()).collect();
    let json = json!({"allowed": allowed, "decisions": decisions, "explanations": explanations});
    Ok(([(header::CONTENT_TYPE, "application/json")], format!("{json}\n")).into_response())
}

impl Explained {
    pub async fn access(pdp: &Pdp, request: AccessRequest) -> Result<Self, String> {
        let answer = pdp.authorize(&request.explain()).await.map_err(|invalid| invalid.to_string())?;
        Ok(Self {
            allowed: Some(answer.is_allowed()),
            decisions: vec![answer.decision()],
            explanations: answer.explanations().into(),
        })
    }

    /// `text` is an XACML request.
    pub async fn document(pdp: &Pdp, text: &str) -> Result<Self, String> {
        let request = format::read_request_text(text, pdp.limits()).1.map_err(|status| status.to_string())?;
        let response = pdp.decide(&request.explain()).await;
        Ok(Self {
            allowed: None,
            decisions: response.outcomes().iter().map(|outcome| outcome.decision()).collect(),
            explanations: response.outcomes().iter().filter_map(|outcome| outcome.explanation().cloned()).collect(),
        })
    }
}
