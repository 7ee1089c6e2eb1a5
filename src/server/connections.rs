//! Takes each connection through TLS, and then speaks HTTP/1.1 or HTTP/2 on it.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;

use axum::http::Request;
use axum::http::uri::Scheme;
use axum::response::Response;
use hyper::body::Incoming;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::server::conn::auto;
use hyper_util::server::graceful::GracefulShutdown;
use tokio::net::TcpStream;

use super::drain::Drain;
use super::security::{ClientCertificate, Link, Listener, Tls};

pub struct Connections {
    open: GracefulShutdown,
    tls: Option<Arc<Tls>>,
    drain: Drain,
}

impl Connections {
    pub fn new(tls: Option<Arc<Tls>>, drain: Drain) -> Self {
        Self { open: GracefulShutdown::new(), tls, drain }
    }

    /// In a task of its own, so that a slow handshake holds up nobody else.
    pub fn serve<S>(
        &self,
        stream: TcpStream,
        at: Listener,
        service: impl FnOnce(ClientCertificate) -> S + Send + 'static,
    ) where
        S: Service<Request<Incoming>, Response = Response, Error = Infallible, Future: Send + 'static> + Send + 'static,
    {
        // Nagle's algorithm would hold back small answers for up to 40 ms.
        stream.set_nodelay(true).ok();
        let (watcher, tls, drain) = (self.open.watcher(), self.tls.clone(), self.drain.clone());
        let connection = async move {
            let (link, certificate) = open(stream, tls.as_deref(), at, &drain).await?;
            let service = service(certificate);
            let service = service_fn(move |mut request: Request<Incoming>| {
                if tls.is_some() {
                    request.extensions_mut().insert(Scheme::HTTPS);
                }
                service.call(request)
            });
            watcher.watch(auto::Builder::new(TokioExecutor::new()).serve_connection(TokioIo::new(link), service)).await
        };
        tokio::spawn(async { connection.await.inspect_err(|cause| tracing::debug!("a connection ended: {cause}")) });
    }

    /// Completes when every call in flight has been answered.
    pub async fn finish(self) {
        self.open.shutdown().await;
    }
}

async fn open(
    stream: TcpStream,
    tls: Option<&Tls>,
    at: Listener,
    drain: &Drain,
) -> io::Result<(Box<dyn Link>, ClientCertificate)> {
    let Some(tls) = tls else { return Ok((Box::new(stream), ClientCertificate::default())) };
    tokio::select! {
        secured = tls.handshake(stream, at) => secured,
        () = drain.begun() => Err(io::Error::other("the server is shutting down")),
    }
}
