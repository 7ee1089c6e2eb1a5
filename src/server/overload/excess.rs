//! A bound that was reached, and how the caller is told.

use std::error::Error;
use std::{fmt, iter};

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use tonic::{Code, Status};

use super::Bounds;
use crate::limits::exceeded;
use crate::metrics::{Counter, Family};
use crate::server::refusal::Refusal;

const SHED: Family = Family("shed", "Connections and calls that were turned away or cut short, by the limit");

/// Making one counts it.
#[derive(Debug)]
pub struct Excess(Status);

impl Excess {
    pub(super) fn connections(bounds: &Bounds) -> Self {
        Self::of("the number of connections", "max-connections", bounds.connections)
    }

    pub(super) fn calls(bounds: &Bounds) -> Self {
        Self::of("the number of calls in flight", "max-calls", bounds.calls)
    }

    pub(super) fn held_bytes(most: usize) -> Self {
        Self::of("the size of the requests in flight", "max-held-bytes", most)
    }

    pub(super) fn slow_body() -> Self {
        Self::new(Code::DeadlineExceeded, "send-timeout", "the request is sent too slowly (send-timeout)".into())
    }

    pub(super) fn deadline() -> Self {
        Self::new(Code::DeadlineExceeded, "grpc-timeout", "the call's deadline has passed (grpc-timeout)".into())
    }

    fn of(what: &str, setting: &'static str, most: usize) -> Self {
        Self::new(Code::ResourceExhausted, setting, exceeded(what, setting, most))
    }

    fn new(code: Code, limit: &'static str, message: String) -> Self {
        count(limit);
        Self(Status::new(code, message))
    }

    /// The refusal for a body that ended with `error`, if a bound is what ended it.
    pub fn behind(error: &(dyn Error + 'static)) -> Option<Refusal> {
        let mut causes = iter::successors(Some(error), |error| (*error).source());
        causes.find_map(|cause| cause.downcast_ref()).map(Self::refusal)
    }

    fn refusal(&self) -> Refusal {
        let is_late = self.0.code() == Code::DeadlineExceeded;
        let status = if is_late { StatusCode::REQUEST_TIMEOUT } else { StatusCode::SERVICE_UNAVAILABLE };
        Refusal::new(status, self.0.message())
    }

    pub(super) fn into_response(self, is_grpc: bool) -> Response {
        if is_grpc { self.0.into_http() } else { self.refusal().into_response() }
    }
}

pub(super) fn count(limit: &'static str) {
    Counter::new(SHED, [("limit", limit)]).count();
}

impl From<Excess> for Status {
    fn from(excess: Excess) -> Self {
        excess.0
    }
}

impl fmt::Display for Excess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.message())
    }
}

impl Error for Excess {
    /// tonic answers with the first `Status` among the causes of a body's error.
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.0)
    }
}
