//! What ties a piece of work to the call that caused it: a request id, and W3C's trace context.

use std::sync::Arc;

use futures_util::future::Either;
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use tracing::Instrument;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const TRACEPARENT: HeaderName = HeaderName::from_static("traceparent");
const TRACESTATE: HeaderName = HeaderName::from_static("tracestate");
const LONGEST_REQUEST_ID: usize = 200;

tokio::task_local! {
    static CURRENT: Origin;
}

#[derive(Debug, Clone, Default)]
pub struct Origin {
    pub request_id: Option<Arc<str>>,
    /// The parent, if it is well formed, and the vendors' state.
    trace: Option<Arc<(HeaderValue, Option<HeaderValue>)>>,
}

impl Origin {
    /// `None` if the headers say nothing of it.
    #[inline]
    pub fn of(headers: &HeaderMap) -> Option<Self> {
        let request_id = headers.get(REQUEST_ID).and_then(|id| id.to_str().ok());
        let parent = headers.get(TRACEPARENT).filter(|parent| trace_id_in(parent).is_some());
        let origin = Self {
            request_id: request_id.filter(|id| id.len() <= LONGEST_REQUEST_ID).map(Arc::from),
            trace: parent.map(|parent| Arc::new((parent.clone(), headers.get(TRACESTATE).cloned()))),
        };
        (origin.request_id.is_some() || origin.trace.is_some()).then_some(origin)
    }

    #[inline]
    pub fn current() -> Option<Self> {
        CURRENT.try_with(Self::clone).ok()
    }

    /// The current one, under the id that one message of a call has given itself.
    pub fn named(id: &str) -> Option<Self> {
        let is_fit = !id.is_empty() && id.len() <= LONGEST_REQUEST_ID;
        is_fit.then(|| Self { request_id: Some(id.into()), ..Self::current().unwrap_or_default() })
    }

    /// Makes `origin` the current one while `work` runs, and puts its trace id on the lines that are logged.
    #[inline]
    pub fn within<F: Future>(origin: Option<Self>, work: F) -> impl Future<Output = F::Output> {
        let Some(origin) = origin else { return Either::Left(work) };
        let span =
            origin.trace_id().map_or_else(tracing::Span::none, |trace_id| tracing::error_span!("call", trace_id));
        Either::Right(CURRENT.scope(origin, work.instrument(span)))
    }

    /// For work that goes on in a task of its own.
    pub fn carried<F: Future>(work: F) -> impl Future<Output = F::Output> {
        Self::within(Self::current(), work)
    }

    pub fn trace_id(&self) -> Option<&str> {
        trace_id_in(&self.trace.as_ref()?.0)
    }

    /// Trilby makes no spans of its own, so it passes the context on unchanged (Trace Context §3.4).
    pub fn headers() -> HeaderMap {
        let mut headers = HeaderMap::new();
        if let Some((parent, state)) = Self::current().and_then(|origin| origin.trace).as_deref() {
            headers.insert(TRACEPARENT, parent.clone());
            state.iter().for_each(|state| _ = headers.insert(TRACESTATE, state.clone()));
        }
        headers
    }
}

/// Trace Context §3.2. A later version may have more fields.
fn trace_id_in(parent: &HeaderValue) -> Option<&str> {
    let mut fields = parent.to_str().ok()?.split('-');
    let mut hex = |length| {
        fields.next().filter(|field| {
            field.len() == length && field.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'))
        })
    };
    let (version, trace_id, parent_id, _flags) = (hex(2)?, hex(32)?, hex(16)?, hex(2)?);
    let is_zero = |id: &str| id.bytes().all(|digit| digit == b'0');
    let is_malformed =
        version == "ff" || is_zero(trace_id) || is_zero(parent_id) || (version == "00" && fields.next().is_some());
    (!is_malformed).then_some(trace_id)
}
