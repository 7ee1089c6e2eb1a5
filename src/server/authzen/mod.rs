//! The OpenID AuthZEN Authorization API 1.0. Quoted headings are that specification's.

mod entity;
mod evaluation;
mod evaluations;
mod search;
mod verdict;

use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::{FromRequest, Request, State};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use serde_json::{Value as Json, json};

use super::payload::{self, MediaType};
use super::refusal::Refusal;
use crate::Pdp;
use crate::format::decode;
use crate::format::json::document::{self, Object};
use crate::origin::REQUEST_ID;

const EVALUATION: &str = "/access/v1/evaluation";
const EVALUATIONS: &str = "/access/v1/evaluations";
const RESOURCE_SEARCH: &str = "/access/v1/search/resource";
const ACTION_SEARCH: &str = "/access/v1/search/action";
/// What the metadata lists, by its parameter.
const ENDPOINTS: &[(&str, &str)] = &[
    ("access_evaluation_endpoint", EVALUATION),
    ("access_evaluations_endpoint", EVALUATIONS),
    ("search_resource_endpoint", RESOURCE_SEARCH),
    ("search_action_endpoint", ACTION_SEARCH),
];

#[derive(Clone)]
struct AuthZen {
    pdp: Pdp,
    /// The obligations that callers carry out. AuthZEN gives them no way to say so themselves.
    fulfilled: Arc<[String]>,
}

pub fn routes(pdp: Pdp, fulfilled_obligations: Vec<String>) -> Router {
    Router::new()
        .route("/.well-known/authzen-configuration", get(metadata))
        .route(EVALUATION, post(evaluate))
        .route(EVALUATIONS, post(evaluate_many))
        .route(RESOURCE_SEARCH, post(search_resources))
        .route(ACTION_SEARCH, post(search_actions))
        .layer(middleware::from_fn(echo_request_id))
        .with_state(AuthZen { pdp, fulfilled: fulfilled_obligations.into() })
}

async fn evaluate(State(service): State<AuthZen>, body: Document) -> Result<Document, BadRequest> {
    Ok(Document(service.evaluation(&body.top()?).await?))
}

async fn evaluate_many(State(service): State<AuthZen>, body: Document) -> Result<Document, BadRequest> {
    Ok(Document(service.evaluations(&body.top()?).await?))
}

async fn search_resources(State(service): State<AuthZen>, body: Document) -> Result<Response, BadRequest> {
    Ok(service.resource_search(&body.top()?).await.map(Document).into_response())
}

async fn search_actions(State(service): State<AuthZen>, body: Document) -> Result<Document, BadRequest> {
    Ok(Document(service.action_search(&body.top()?).await?))
}

/// "Policy Decision Point Metadata"
async fn metadata(request: Parts) -> Result<Document, Refusal> {
    let origin = payload::origin(&request)?;
    let endpoints = ENDPOINTS.iter().map(|(name, path)| (*name, json!(format!("{origin}{path}"))));
    Ok(Document([("policy_decision_point", json!(origin))].into_iter().chain(endpoints).collect()))
}

/// "Request Identification"
async fn echo_request_id(request: Request, next: Next) -> Response {
    let id = request.headers().get(REQUEST_ID).cloned();
    let mut response = next.run(request).await;
    response.headers_mut().extend(id.map(|id| (REQUEST_ID, id)));
    response
}

/// The body of a request or a response ("HTTPS JSON Binding").
struct Document(Json);

impl Document {
    fn top(&self) -> Result<Object<'_>, String> {
        Object::new(&self.0, "request".into())
    }
}

impl FromRequest<AuthZen> for Document {
    type Rejection = Refusal;

    async fn from_request(request: Request<Body>, service: &AuthZen) -> Result<Self, Refusal> {
        let (Parts { headers, .. }, body) = request.into_parts();
        let bytes = payload::read(body, service.pdp.limits()).await?;
        let text = match MediaType::of_body(&headers).filter(|sent| sent.essence == "application/json") {
            Some(sent) => decode::labelled(&bytes, sent.charset()).map_err(|problem| problem.to_string()),
            None => Err("the Content-Type must be application/json".to_owned()),
        };
        text.and_then(|text| document::parse(&text)).map(Self).map_err(Refusal::bad_request)
    }
}

impl IntoResponse for Document {
    fn into_response(self) -> Response {
        ([(header::CONTENT_TYPE, "application/json")], format!("{}\n", self.0)).into_response()
    }
}

struct BadRequest(String);

impl From<String> for BadRequest {
    fn from(message: String) -> Self {
        Self(message)
    }
}

impl IntoResponse for BadRequest {
    fn into_response(self) -> Response {
        (StatusCode::BAD_REQUEST, self.0 + "\n").into_response()
    }
}
