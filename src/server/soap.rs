//! SOAP over HTTP, and its description.

use std::time::SystemTime;

use axum::Router;
use axum::body::Body;
use axum::extract::State;
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use super::payload::{self, MediaType};
use super::refusal::Refusal;
use crate::Pdp;
use crate::format::decode;
use crate::format::xml::escape;
use crate::format::xml::soap::{Fault, FaultCode, Message, Soap, Stamp};
use crate::xacml::Outcome;

pub const PATH: &str = "/soap";

const WSDL: &str = include_str!("../../schemas/trilby.wsdl");
const ORIGIN_IN_WSDL: &str = "http://127.0.0.1:8484";
const ISSUER: &str = "urn:trilby:pdp";

pub fn routes(pdp: Pdp) -> Router {
    Router::new().route(PATH, get(describe).post(decide)).with_state(pdp)
}

async fn describe(request: Parts) -> Result<Response, Refusal> {
    if !request.uri.query().is_some_and(|query| query.trim_end_matches('=').eq_ignore_ascii_case("wsdl")) {
        let help = format!("POST a SOAP message here, or GET {PATH}?wsdl\n");
        return Ok((StatusCode::METHOD_NOT_ALLOWED, [(header::ALLOW, "POST")], help).into_response());
    }
    let mut origin = String::new();
    escape(&payload::origin(&request)?, &mut origin);
    Ok(([(header::CONTENT_TYPE, "text/xml; charset=utf-8")], WSDL.replace(ORIGIN_IN_WSDL, &origin)).into_response())
}

async fn decide(State(pdp): State<Pdp>, request: Parts, body: Body) -> Response {
    let (body, sent) = (payload::read(body, pdp.limits()).await, MediaType::of_body(&request.headers));
    let assumed = match sent.as_ref().map(|sent| &*sent.essence) {
        Some("application/soap+xml") => Soap::V12,
        Some("text/xml" | "application/xml") => Soap::V11,
        _ => {
            let reason = "the Content-Type must be text/xml for SOAP 1.1, or application/soap+xml for 1.2";
            return (StatusCode::UNSUPPORTED_MEDIA_TYPE, Fault::sender(Soap::V11, reason.into())).into_response();
        }
    };
    match body {
        Ok(bytes) => answer(&pdp, &bytes, sent.as_ref().and_then(MediaType::charset), assumed).await.into_response(),
        Err(Refusal { status, message }) => (status, Fault::sender(assumed, message)).into_response(),
    }
}

async fn answer(pdp: &Pdp, bytes: &[u8], charset: Option<&str>, assumed: Soap) -> Result<Response, Fault> {
    let text = decode::labelled(bytes, charset).map_err(|problem| Fault::sender(assumed, problem.to_string()))?;
    let message = Message::parse(&text, assumed, pdp.limits())?;
    let call = message.call()?;
    let response = match &call.request {
        Ok(request) => pdp.decide(request).await,
        Err(status) => Outcome::indeterminate(status.clone()).into(),
    };
    Ok(([(header::CONTENT_TYPE, call.soap.media_type())], call.reply(&response, stamp)?).into_response())
}

fn stamp() -> Result<Stamp, String> {
    let mut nonce = [0; 20];
    getrandom::fill(&mut nonce).map_err(|cause| format!("the system gives no random numbers: {cause}"))?;
    let now = SystemTime::now().max(SystemTime::UNIX_EPOCH);
    Ok(Stamp { issuer: ISSUER, instant: humantime::format_rfc3339_millis(now).to_string(), nonce: hex::encode(nonce) })
}

/// SOAP 1.1 §6.2, and 1.2 part 2 §7.5.2.2.
impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        let is_senders = self.soap == Soap::V12 && self.code == FaultCode::Sender;
        let status = if is_senders { StatusCode::BAD_REQUEST } else { StatusCode::INTERNAL_SERVER_ERROR };
        (status, [(header::CONTENT_TYPE, self.soap.media_type())], self.write()).into_response()
    }
}
