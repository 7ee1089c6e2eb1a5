//! Lets connections and calls in, or sheds them.

use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use axum::body::Body;
use axum::http::{HeaderValue, Request, StatusCode, Version, header};
use axum::response::Response;
use futures_util::FutureExt;
use http_body_util::BodyExt;
use hyper::body::Incoming;
use hyper::service::Service;

use super::activity::Activity;
use super::answer::{Answer, Stay};
use super::deadline::Deadline;
use super::load::{Load, Room};
use super::tally::{Tally, Ticket};
use super::{Bounds, Excess, Paced, aside, excess};
use crate::server::security::Listener;
use crate::server::{grpc, operations};

/// Beyond the bound, this many connections are taken for a moment, to be told why and for health checks.
const SPARE_CONNECTIONS: usize = 64;
const SPARE_TIME: Duration = Duration::from_secs(1);

const RETRY_AFTER_SECONDS: HeaderValue = HeaderValue::from_static("1");

/// A listener's bounds, and how much of them is taken.
pub struct Gate {
    pub listener: Listener,
    pub bounds: Bounds,
    connections: Tally,
    spare_connections: Tally,
    calls: Tally<Room>,
}

/// One connection's way in.
pub struct Door {
    pub gate: Arc<Gate>,
    activity: Arc<Activity>,
    is_spare: bool,
    _place: Ticket,
}

impl Gate {
    pub fn new(listener: Listener, bounds: Bounds) -> Arc<Self> {
        let calls = Tally::new(Room::new(bounds.held_bytes));
        Arc::new(Self { listener, bounds, connections: Tally::default(), spare_connections: Tally::default(), calls })
    }

    /// `None` if there is no room even to say so.
    pub fn door(self: &Arc<Self>) -> Option<Door> {
        let place = self.connections.ticket_within(self.bounds.connections);
        let is_spare = place.is_none();
        let Some(place) = place.or_else(|| self.spare_connections.ticket_within(SPARE_CONNECTIONS)) else {
            excess::count("max-connections");
            return None;
        };
        Some(Door { gate: self.clone(), activity: Arc::default(), is_spare, _place: place })
    }
}

impl Door {
    /// Completes when the connection should be asked to close.
    pub async fn closing_time(&self) {
        let Bounds { send_timeout, idle_timeout, .. } = self.gate.bounds;
        if self.is_spare {
            return tokio::time::sleep(SPARE_TIME).await;
        }
        tokio::select! {
            biased;
            () = self.activity.unused(send_timeout) => excess::count("send-timeout"),
            () = self.activity.idle(idle_timeout) => {}
        }
    }

    /// Completes when a connection that was asked to close should be cut.
    pub async fn last_moment(&self) {
        if self.is_spare {
            tokio::time::sleep(SPARE_TIME).await;
        } else {
            tokio::select! {
                () = self.activity.unused(SPARE_TIME) => {}
                () = self.activity.idle(self.gate.bounds.send_timeout) => {}
            }
        }
    }

    /// Counts the call at once, so that one which waits for a thread is in flight too.
    pub fn call<S>(&self, request: Request<Incoming>, service: &S) -> impl Future<Output = Response<Answer>> + use<S>
    where
        S: Service<Request<Paced>, Response = Response, Error = Infallible, Future: Send + 'static>,
    {
        let is_service = matches!(self.gate.listener, Listener::Service);
        let is_grpc = is_service && grpc::is_call(&request);
        let path = request.uri().path();
        let sends_stream = is_grpc && grpc::takes_stream(path);
        // An overloaded server must not look dead, nor go unobserved.
        let is_exempt = is_service && (operations::is_health_check(path) || path == "/metrics");
        let is_unary = is_grpc && !sends_stream && grpc::is_decision_method(path);
        let is_last = self.is_spare && request.version() < Version::HTTP_2;
        let mut deadline = if is_grpc { Deadline::of(request.headers()) } else { Deadline::default() };
        let (busy, activity) = (self.activity.begin_call(), (!is_grpc).then(|| self.activity.clone()));

        let load = if is_exempt { Ok(None) } else { self.admit().map(Some) };
        let timeout = (!sends_stream).then_some(self.gate.bounds.send_timeout);
        let work = load.map(|load| {
            let response = service.call(request.map(|body| Paced::new(body, timeout)));
            Box::pin(Load::during(load, async move {
                let Ok(response) = response.await;
                let response = if is_unary && aside::is_here() { Box::pin(encoded(response)).await } else { response };
                (response, Load::take())
            }))
        });
        async move {
            let done = match work {
                Ok(work) => within(&mut deadline, aside::when_long(work)).await,
                Err(excess) => Err(excess),
            };
            let (mut response, load) = done.unwrap_or_else(|excess| (excess.into_response(is_grpc), None));
            if response.status() == StatusCode::SERVICE_UNAVAILABLE {
                response.headers_mut().entry(header::RETRY_AFTER).or_insert(RETRY_AFTER_SECONDS);
            }
            if is_last {
                response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
            }
            let stay = activity.map_or(Stay::Grpc { deadline, _busy: busy }, Stay::Http);
            response.map(|body| Answer::new(body, Some(stay), load))
        }
    }

    fn admit(&self) -> Result<Load, Excess> {
        let Gate { bounds, calls, .. } = &*self.gate;
        if self.is_spare {
            return Err(Excess::connections(bounds));
        }
        calls.ticket_within(bounds.calls).map(Load::new).ok_or_else(|| Excess::calls(bounds))
    }
}

/// Work whose deadline passed while it waited for a thread is not begun.
async fn within<T>(deadline: &mut Deadline, work: impl Future<Output = T>) -> Result<T, Excess> {
    let mut work = pin!(work);
    poll_fn(|context| {
        if deadline.has_passed() {
            return Poll::Ready(Err(Excess::deadline()));
        }
        let output = work.poll_unpin(context);
        if output.is_pending() {
            deadline.watch(context);
        }
        output.map(Ok)
    })
    .await
}

/// tonic encodes a message when the body is read, which would be on a thread that serves connections.
async fn encoded(response: Response) -> Response {
    if hyper::body::Body::is_end_stream(response.body()) {
        return response;
    }
    let (parts, body) = response.into_parts();
    match body.collect().await {
        Ok(whole) => Response::from_parts(parts, Body::new(whole)),
        Err(cause) => tonic::Status::from_error(cause.into()).into_http(),
    }
}
