//! What the HTTP routes read from a request: its body, its media type, and the URL that it was sent to.

use std::error::Error;

use axum::body::Body;
use axum::http::request::Parts;
use axum::http::uri::{Authority, Scheme};
use axum::http::{HeaderMap, StatusCode, header};
use futures_util::StreamExt;

use super::overload::Excess;
use super::refusal::Refusal;
use crate::{Limits, format};

/// A body that is too large is read on to this many times the limit, since a client that is cut
/// off while it sends sees a broken connection and not the reason.
const PATIENCE: usize = 4;

pub async fn read(body: Body, limits: &Limits) -> Result<Vec<u8>, Refusal> {
    let most = limits.request_bytes.max(Limits::default().request_bytes).saturating_mul(PATIENCE);
    let (mut chunks, mut bytes, mut size) = (body.into_data_stream(), Vec::new(), 0);
    while size <= most
        && let Some(chunk) = chunks.next().await
    {
        let chunk = chunk.map_err(|cause| cut_off(&cause))?;
        size += chunk.len();
        if size <= limits.request_bytes {
            bytes.extend_from_slice(&chunk);
        }
    }
    format::check_size(size, limits).map(|()| bytes).map_err(|cause| Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, cause))
}

/// For a body that ended with `error`.
pub fn cut_off(error: &(dyn Error + 'static)) -> Refusal {
    Excess::behind(error).unwrap_or_else(|| Refusal::bad_request(format!("the request was cut off: {error}")))
}

/// A media type, or a range of them (RFC 9110 §8.3.1).
pub struct MediaType<'a> {
    /// Type and subtype, in lower case.
    pub essence: String,
    parameters: &'a str,
}

impl<'a> MediaType<'a> {
    pub fn of_body(headers: &'a HeaderMap) -> Option<Self> {
        headers.get(header::CONTENT_TYPE)?.to_str().ok().map(Self::parse)
    }

    pub fn parse(text: &'a str) -> Self {
        let (essence, parameters) = text.split_once(';').unwrap_or((text, ""));
        Self { essence: essence.trim().to_ascii_lowercase(), parameters }
    }

    pub fn parameter(&self, wanted: &str) -> Option<&'a str> {
        let mut is_quoted = false;
        let ends_parameter = move |character| {
            is_quoted ^= character == '"';
            character == ';' && !is_quoted
        };
        let mut parameters = self.parameters.split(ends_parameter).filter_map(|parameter| parameter.split_once('='));
        let (_, value) = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted))?;
        Some(value.trim().trim_matches('"'))
    }

    pub fn charset(&self) -> Option<&'a str> {
        self.parameter("charset")
    }
}

/// The scheme and authority by which the caller knows this server, for links back to it.
pub fn origin(request: &Parts) -> Result<String, Refusal> {
    let is_secure = request.extensions.get() == Some(&Scheme::HTTPS)
        || request.headers.get("x-forwarded-proto").is_some_and(|scheme| scheme == "https");
    let named = || Authority::try_from(request.headers.get(header::HOST)?.as_bytes()).ok();
    let authority = request.uri.authority().cloned().or_else(named).filter(|host| !host.as_str().contains('@'));
    let authority = authority.ok_or_else(|| Refusal::bad_request("the request has no valid Host header"))?;
    Ok(format!("{}://{authority}", if is_secure { Scheme::HTTPS } else { Scheme::HTTP }))
}
