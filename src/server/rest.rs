//! The REST profile of XACML, version 1.1: an entry point, and the decision resource that it links to.

use axum::Router;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use super::payload::{self, MediaType};
use super::refusal::Refusal;
use crate::Pdp;
use crate::format::{self, Dialect};
use crate::xacml::{Status, XacmlVersion};

pub const PATH: &str = "/pdp";
const RELATION: &str = "http://docs.oasis-open.org/ns/xacml/relation/pdp";

pub const XML: [&str; 3] = ["application/xacml+xml", "application/xml", "text/xml"];
pub const JSON: [&str; 2] = ["application/xacml+json", "application/json"];
const HOME: [&str; 4] = ["application/xml", "application/home+xml", "application/json-home", "application/json"];

pub fn routes(pdp: Pdp) -> Router {
    Router::new().route("/", get(entry_point)).route(PATH, get(entry_point).post(decide)).with_state(pdp)
}

async fn entry_point(headers: HeaderMap) -> Response {
    let Some(media_type) = negotiate(&headers, &HOME) else { return not_acceptable(&HOME) };
    let home = if media_type.ends_with("xml") {
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<resources xmlns="http://ietf.org/ns/home-documents" xmlns:atom="http://www.w3.org/2005/Atom">
  <resource rel="{RELATION}">
    <atom:link href="{PATH}"/>
  </resource>
</resources>
"#
        )
    } else {
        format!("{:#}\n", serde_json::json!({"resources": {RELATION: {"href": PATH}}}))
    };
    ([(header::CONTENT_TYPE, media_type), (header::VARY, "accept")], home).into_response()
}

/// A request that cannot be read gets an error's status, and a response that says why.
async fn decide(State(pdp): State<Pdp>, headers: HeaderMap, body: Body) -> Response {
    let body = payload::read(body, pdp.limits()).await;
    let sent = MediaType::of_body(&headers);
    let Some(sent) = sent.filter(|sent| XML.iter().chain(&JSON).any(|known| *known == sent.essence)) else {
        let message = format!("the Content-Type must be one of {}, {}\n", XML.join(", "), JSON.join(", "));
        return (StatusCode::UNSUPPORTED_MEDIA_TYPE, message).into_response();
    };
    let (status, reading) = read(body, &sent, &pdp);
    let offers = offers(&sent, reading.0);
    let Some(media_type) = negotiate(&headers, &offers) else { return not_acceptable(&offers) };
    let (dialect, response) = pdp.answer(reading).await;
    let dialect = match dialect {
        _ if JSON.contains(&media_type) => Dialect::Json,
        Dialect::Json => Dialect::Xml(XacmlVersion::V3),
        xml => xml,
    };
    (status, [(header::CONTENT_TYPE, content_type(media_type, dialect))], dialect.write(&response)).into_response()
}

fn read(body: Result<Vec<u8>, Refusal>, sent: &MediaType<'_>, pdp: &Pdp) -> (StatusCode, format::Reading) {
    let is_json = JSON.contains(&&*sent.essence);
    let refuse = |status, message| {
        let dialect = if is_json { Dialect::Json } else { Dialect::Xml(XacmlVersion::V3) };
        (status, (dialect, Err(Status::syntax_error(message))))
    };
    match body.map(|bytes| format::read_labelled_request(&bytes, sent.charset(), pdp.limits())) {
        Err(Refusal { status, message }) => refuse(status, message),
        Ok((dialect, _)) if is_json != (dialect == Dialect::Json) => {
            let format = if is_json { "a JSON object" } else { "XML" };
            refuse(StatusCode::BAD_REQUEST, format!("the request is not {format}, as its Content-Type says"))
        }
        Ok(reading) => (if reading.1.is_ok() { StatusCode::OK } else { StatusCode::BAD_REQUEST }, reading),
    }
}

/// The media types that an answer can have, the request's own first. JSON cannot say all that 1.x and 2.0 do.
fn offers(sent: &MediaType<'_>, dialect: Dialect) -> Vec<&'static str> {
    let mut offers = match dialect {
        Dialect::Json => [&JSON[..], &XML].concat(),
        Dialect::Xml(XacmlVersion::V3) => [&XML[..], &JSON].concat(),
        Dialect::Xml(_) => XML.to_vec(),
    };
    offers.sort_by_key(|offer| *offer != sent.essence);
    offers
}

/// The offer that `Accept` rates highest, and the first of several (RFC 9110 §12.5.1).
fn negotiate(headers: &HeaderMap, offers: &[&'static str]) -> Option<&'static str> {
    let lists = headers.get_all(header::ACCEPT).into_iter().filter_map(|list| list.to_str().ok());
    let ranges: Vec<_> =
        lists.flat_map(|list| list.split(',')).filter(|range| range.contains('/')).map(MediaType::parse).collect();
    let quality = |offer: &str| {
        let of_its_type = offer.split_once('/').map(|(kind, _)| format!("{kind}/*")).unwrap_or_default();
        let named = |name: &str| ranges.iter().find(|range| range.essence == name);
        let Some(closest) = [offer, &of_its_type, "*/*"].into_iter().find_map(named) else { return 0.0 };
        closest.parameter("q").and_then(|weight| weight.parse().ok()).unwrap_or(1.0_f32)
    };
    let rated = offers.iter().map(|offer| (*offer, if ranges.is_empty() { 1.0 } else { quality(offer) }));
    let best = rated.filter(|(_, quality)| *quality > 0.0).min_by(|one, other| other.1.total_cmp(&one.1));
    best.map(|(offer, _)| offer)
}

fn not_acceptable(offers: &[&str]) -> Response {
    (StatusCode::NOT_ACCEPTABLE, format!("Accept must allow one of {}\n", offers.join(", "))).into_response()
}

/// RFC 7061 §2.1 gives XACML's own media type a `version`.
fn content_type(media_type: &str, dialect: Dialect) -> String {
    let version = match dialect {
        Dialect::Json => return media_type.to_owned(),
        Dialect::Xml(_) if media_type != XML[0] => "",
        Dialect::Xml(XacmlVersion::V1) => "; version=1.0",
        Dialect::Xml(XacmlVersion::V2) => "; version=2.0",
        Dialect::Xml(XacmlVersion::V3) => "; version=3.0",
    };
    format!("{media_type}; charset=utf-8{version}")
}
