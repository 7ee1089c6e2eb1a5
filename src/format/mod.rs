//! XACML documents to and from the model: XML in every version, and the JSON profile.

pub mod decode;
mod diagnostic;
mod json;
pub mod xml;

pub use diagnostic::{Diagnostic, Lines, Severity, closest};

use crate::limits::{self, Limits};
use crate::xacml::{Outcome, Request, Response, Status, XacmlVersion, trim};

/// The way a request was written, which is also the way to answer it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Xml(XacmlVersion),
    Json,
}

impl Dialect {
    /// A best guess for a document that could not be read, so that even the refusal suits its sender.
    fn resembling(text: &str) -> Self {
        if trim(text).starts_with(['{', '[']) {
            return Self::Json;
        }
        let named = XacmlVersion::ALL.into_iter().find(|version| text.contains(version.context_namespace()));
        Self::Xml(named.unwrap_or(XacmlVersion::V3))
    }

    pub fn write(self, response: &Response) -> String {
        match self {
            Self::Xml(version) => xml::write_response(response, version),
            Self::Json => json::write_response(response),
        }
    }
}

/// Reads a request in any dialect. A bad one gives the response that its sender should get.
pub fn read_request(bytes: &[u8], limits: &Limits) -> (Dialect, Result<Request, Response>) {
    let refusal = |message: String| Response::from(Outcome::indeterminate(Status::syntax_error(message)));
    let guess = || Dialect::resembling(&String::from_utf8_lossy(bytes.get(..4_096).unwrap_or(bytes)));
    if bytes.len() > limits.request_bytes {
        return (guess(), Err(refusal(limits::exceeded("the request's size", "max-request-bytes", limits.request_bytes))));
    }
    let text = match decode::xml(bytes) {
        Ok(text) => text,
        Err(problem) => return (guess(), Err(refusal(problem.to_string()))),
    };
    let read = if trim(&text).starts_with(['{', '[']) {
        json::read_request(&text, limits).map(|request| (Dialect::Json, request))
    } else {
        let read = xml::read_request(&text, limits).map_err(|problem| problem.to_string());
        read.map(|(version, request)| (Dialect::Xml(version), request))
    };
    match read {
        Ok((dialect, request)) => (dialect, Ok(request)),
        Err(message) => (Dialect::resembling(&text), Err(refusal(message))),
    }
}

/// Reads a response in any dialect, as far as the conformance runner compares it.
pub fn read_response(bytes: &[u8], limits: &Limits) -> Result<Response, String> {
    let text = decode::xml(bytes).map_err(|problem| problem.to_string())?;
    match Dialect::resembling(&text) {
        Dialect::Json => json::read_response(&text),
        Dialect::Xml(_) => xml::read_response(&text, limits).map_err(|problem| problem.to_string()),
    }
}

#[cfg(test)]
mod tests;
