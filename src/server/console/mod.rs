//! `/console`: read-only pages for an administrator. They have no script, so a browser does all by keyboard.

mod decisions;
mod graph;
mod policies;
mod prose;
mod question;
mod tree;
mod trying;

use std::net::IpAddr;

use askama::Template;
use axum::Router;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;

use self::prose::prose;
use super::callers::Callers;
use super::refusal::Refusal;
use crate::Pdp;

const STYLE: &str = include_str!("templates/style.css");
const CONTENT_POLICY: &str =
    "default-src 'none'; style-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'";

type Page = Result<Html<String>, Refusal>;

#[derive(Clone)]
struct Door {
    callers: Callers,
    is_on_loopback: bool,
}

pub fn routes(pdp: Pdp, callers: Callers, listening_on: IpAddr) -> Router {
    let door = Door { callers, is_on_loopback: listening_on.to_canonical().is_loopback() };
    Router::new()
        .route("/console", get(tree::page))
        .route("/console/", get(tree::page))
        .route("/console/policies", get(policies::list))
        .route("/console/policy", get(policies::one))
        .route("/console/try", get(trying::access).post(trying::document))
        .route("/console/decisions", get(decisions::page))
        .route("/console/style.css", get(([(header::CONTENT_TYPE, "text/css")], STYLE)))
        .route_layer(from_fn_with_state(door, admit))
        .with_state(pdp)
}

async fn admit(State(door): State<Door>, request: Request, next: Next) -> Result<Response, Refusal> {
    let forbidden = |message: &str| Err(Refusal::new(StatusCode::FORBIDDEN, message));
    if door.callers.users.is_some() {
        door.callers.administrator(request.headers()).await?;
    } else if !door.is_on_loopback {
        return forbidden("beyond loopback the console needs a fedoraAdmin; see --users");
    } else if !is_local(request.uri(), request.headers()) {
        return forbidden("without --users the console answers only to localhost, and through no proxy");
    }
    let headers = [
        (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "no-referrer"),
    ];
    Ok((headers, next.run(request).await).into_response())
}

/// A page from elsewhere can have its own name resolve to loopback, and then read what is served there.
fn is_local(uri: &Uri, headers: &HeaderMap) -> bool {
    let named = || Authority::try_from(headers.get(header::HOST)?.as_bytes()).ok();
    let is_loopback = |host: &str| {
        host.eq_ignore_ascii_case("localhost")
            || host.trim_matches(['[', ']']).parse().is_ok_and(|own: IpAddr| own.is_loopback())
    };
    uri.authority().cloned().or_else(named).is_some_and(|authority| is_loopback(authority.host()))
        && !headers.keys().any(|name| is_from_proxy(name.as_str()))
}

/// The headers that proxies add. One that adds none cannot be told from a browser.
fn is_from_proxy(header: &str) -> bool {
    matches!(header, "via" | "cdn-loop" | "x-real-ip" | "cf-connecting-ip")
        || header.contains("forwarded")
        || header.ends_with("client-ip")
        || header.starts_with("x-envoy-")
}

fn render(page: &impl Template) -> Page {
    page.render().map(Html).map_err(|cause| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string()))
}

/// A field of a query or a form; empty if it is not there.
fn field(encoded: &[u8], name: &str) -> String {
    url::form_urlencoded::parse(encoded)
        .find(|(own, _)| own == name)
        .map(|(_, value)| value.into_owned())
        .unwrap_or_default()
}

fn parameter(uri: &Uri, name: &str) -> String {
    field(uri.query().unwrap_or_default().as_bytes(), name)
}

fn link<'a>(page: &str, parameters: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    format!("/console{page}?{}", url::form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish())
}
