//! Takes each connection through TLS, and then speaks HTTP/1.1 or HTTP/2 on it.

use std::convert::Infallible;
use std::future::poll_fn;
use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::BoxError;
use axum::http::Request;
use axum::http::uri::Scheme;
use axum::response::Response;
use futures_util::FutureExt;
use hyper::body::Incoming;
use hyper::service::{Service, service_fn};
use hyper_util::rt::TokioIo;
use hyper_util::server::conn::auto;
use socket2::{SockRef, TcpKeepalive};
use tokio::net::TcpStream;
use tokio::sync::watch;

use super::calls::Calls;
use super::drain::Drain;
use super::grpc;
use super::overload::{Door, Gate, Paced};
use super::security::{ClientCertificate, Link, Listener, Tls};

/// A stream may be quiet for ever, so only the system can tell that its peer has vanished.
const KEEPALIVE: TcpKeepalive = TcpKeepalive::new().with_time(Duration::from_secs(60));

/// The most that an HTTP/1.1 request's line and headers may take.
const HEAD_BYTES: usize = 64 << 10;

/// h2 ends a connection whose unread small frames, at 256 bytes each, come to half of its window. So flow control must
/// stop a gRPC stream that runs ahead of its answers well before that.
const STREAM_WINDOW_BYTES: u32 = 64 << 10;
const CONNECTION_WINDOW_BYTES: u32 = 4 << 20;

pub struct Connections {
    /// Each connection holds a receiver.
    open: watch::Sender<()>,
    tls: Option<Arc<Tls>>,
    drain: Drain,
}

impl Connections {
    pub fn new(tls: Option<Arc<Tls>>, drain: Drain) -> Self {
        Self { open: watch::Sender::new(()), tls, drain }
    }

    /// In a task of its own, so that a slow handshake holds up nobody else.
    pub fn serve<S>(
        &self,
        stream: TcpStream,
        gate: &Arc<Gate>,
        service: impl FnOnce(ClientCertificate) -> S + Send + 'static,
    ) where
        S: Service<Request<Paced>, Response = Response, Error = Infallible, Future: Send + 'static> + Send + 'static,
    {
        let Some(door) = gate.door().map(Arc::new) else { return };
        // Nagle's algorithm would hold back small answers for up to 40 ms.
        stream.set_nodelay(true).ok();
        SockRef::from(&stream).set_tcp_keepalive(&KEEPALIVE).ok();
        let (open, tls, drain) = (self.open.subscribe(), self.tls.clone(), self.drain.clone());
        tokio::spawn(async move {
            if let Err(cause) = converse(stream, door, tls, drain, service).await {
                tracing::debug!("a connection ended: {cause}");
            }
            drop(open);
        });
    }

    /// Completes when the drain has begun and every call in flight has been answered.
    pub async fn finish(self) {
        self.open.closed().await;
    }
}

async fn converse<S>(
    stream: TcpStream,
    door: Arc<Door>,
    tls: Option<Arc<Tls>>,
    drain: Drain,
    service: impl FnOnce(ClientCertificate) -> S,
) -> Result<(), BoxError>
where
    S: Service<Request<Paced>, Response = Response, Error = Infallible, Future: Send + 'static> + Send + 'static,
{
    let mut closing = pin!(async {
        tokio::select! {
            biased;
            () = door.closing_time() => {}
            () = drain.begun() => {}
        }
    });
    let (link, certificate) = tokio::select! {
        biased;
        opened = open(stream, tls.as_deref(), &door.gate) => opened?,
        () = &mut closing => return Err("it was closed during its handshake".into()),
    };
    let calls = Calls::default();
    let (service, entrance, intake) = (service(certificate), door.clone(), calls.intake());
    let service = service_fn(move |mut request: Request<Incoming>| {
        if tls.is_some() {
            request.extensions_mut().insert(Scheme::HTTPS);
        }
        if grpc::is_single_decision(request.uri().path()) {
            intake.expect_short_call();
        }
        entrance.call(request, &service).map(Ok::<_, Infallible>)
    });
    let mut builder = auto::Builder::new(calls.intake());
    builder.http1().max_buf_size(HEAD_BYTES).http2().max_concurrent_streams(door.gate.bounds.streams);
    if matches!(door.gate.listener, Listener::Service) {
        builder
            .http2()
            .initial_stream_window_size(STREAM_WINDOW_BYTES)
            .initial_connection_window_size(CONNECTION_WINDOW_BYTES);
    }
    let mut connection = pin!(builder.serve_connection(TokioIo::new(link), service));
    tokio::select! {
        biased;
        ended = poll_fn(|context| calls.poll_with(connection.as_mut(), context)) => return ended,
        () = closing => connection.as_mut().graceful_shutdown(),
    }
    tokio::select! {
        ended = poll_fn(|context| calls.poll_with(connection.as_mut(), context)) => ended,
        () = door.last_moment() => Err("it did not close when it was asked to".into()),
    }
}

async fn open(stream: TcpStream, tls: Option<&Tls>, gate: &Gate) -> io::Result<(Box<dyn Link>, ClientCertificate)> {
    match tls {
        Some(tls) => tls.handshake(stream, gate.listener).await,
        None => Ok((Box::new(stream), ClientCertificate::default())),
    }
}
