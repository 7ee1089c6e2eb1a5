//! XACML documents to and from the model: XML in every version, and the JSON profile.

pub mod decode;
mod diagnostic;
pub mod json;
pub mod xml;

pub use diagnostic::{Diagnostic, Lines, Severity, closest};

use crate::limits::{self, Limits};
use crate::xacml::{Request, Response, Status, XacmlVersion, trim};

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

/// A request and its dialect. Even one that cannot be read is answered in the dialect that it resembles.
pub type Reading = (Dialect, Result<Request, Status>);

/// Reads a request in any dialect and encoding.
pub fn read_request(bytes: &[u8], limits: &Limits) -> Reading {
    read_labelled_request(bytes, None, limits)
}

/// As [`read_request`], with the `charset` of its media type.
pub fn read_labelled_request(bytes: &[u8], charset: Option<&str>, limits: &Limits) -> Reading {
    let decode = |()| decode::labelled(bytes, charset).map_err(|problem| problem.to_string());
    match check_size(bytes.len(), limits).and_then(decode) {
        Ok(text) => read_decoded(&text, limits),
        Err(message) => refuse(&String::from_utf8_lossy(bytes.get(..4_096).unwrap_or(bytes)), message),
    }
}

/// Reads a request that is text already, whatever encoding it declares.
pub fn read_request_text(text: &str, limits: &Limits) -> Reading {
    match check_size(text.len(), limits) {
        Ok(()) => read_decoded(text.trim_start_matches('\u{feff}'), limits),
        Err(message) => refuse(text, message),
    }
}

pub fn check_size(bytes: usize, limits: &Limits) -> Result<(), String> {
    if bytes <= limits.request_bytes {
        Ok(())
    } else {
        Err(limits::exceeded("the request's size", "max-request-bytes", limits.request_bytes))
    }
}

fn read_decoded(text: &str, limits: &Limits) -> Reading {
    let read = if trim(text).starts_with(['{', '[']) {
        json::read_request(text, limits).map(|request| (Dialect::Json, Ok(request)))
    } else {
        xml::read_request(text, limits)
            .map(|(version, request)| (Dialect::Xml(version), Ok(request)))
            .map_err(|problem| problem.to_string())
    };
    read.unwrap_or_else(|message| refuse(text, message))
}

fn refuse(text: &str, message: String) -> Reading {
    (Dialect::resembling(text), Err(Status::syntax_error(message)))
}

impl Request {
    /// Reads a request written as XACML 1.x, 2.0 or 3.0 XML or as JSON, within the default [`Limits`].
    ///
    /// # Errors
    /// With a syntax error that names the place and the cause.
    pub fn parse(document: &[u8]) -> Result<Self, Status> {
        read_request(document, &Limits::default()).1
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
