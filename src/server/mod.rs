//! The network service: gRPC and HTTP on one port. It converts, calls the [`Pdp`] and converts back.

mod authzen;
mod drain;
pub(crate) mod grpc;
mod in_order;
mod operations;
mod payload;
pub(crate) mod rest;
mod routes;
pub(crate) mod soap;

use std::future::Future;
use std::net::SocketAddr;
use std::pin::pin;
use std::time::Duration;

use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::server::conn::auto;
use hyper_util::server::graceful::GracefulShutdown;
use tokio::net::{TcpListener, TcpStream};

use self::drain::Drain;
use self::operations::Readiness;
use self::routes::Routes;
use crate::{Error, Pdp};

/// How long calls in flight may take to finish once the server is told to stop.
const DRAIN_DEADLINE: Duration = Duration::from_secs(10);

/// Serves a [`Pdp`] as `trilby serve` does. Whoever can connect is trusted to name the user.
///
/// ```no_run
/// # async fn serve() -> Result<(), Box<dyn std::error::Error>> {
/// let pdp = trilby::Pdp::builder().policies("policies").watch().build()?;
/// let server = trilby::Server::bind("127.0.0.1:8484".parse()?, pdp).await?;
/// server.run(async { tokio::signal::ctrl_c().await.unwrap_or_default() }).await;
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    routes: Routes,
    readiness: Readiness,
}

impl Server {
    /// Starts to listen. Connections wait until [`Server::run`] is called.
    ///
    /// # Errors
    /// If the address cannot be listened on.
    pub async fn bind(address: SocketAddr, pdp: Pdp) -> Result<Self, Error> {
        let refusal = |cause| Error::new(format!("cannot listen on {address}: {cause}"));
        let listener = TcpListener::bind(address).await.map_err(refusal)?;
        let readiness = Readiness::new(pdp.clone(), Drain::default());
        readiness.publish_first().await;
        let routes = Routes::new(pdp, &readiness)?;
        Ok(Self { address: listener.local_addr().map_err(refusal)?, listener, routes, readiness })
    }

    /// The address that is listened on, with the port that the system chose if it was 0.
    pub fn local_addr(&self) -> SocketAddr {
        self.address
    }

    /// Serves until `stop` completes, then takes no new call and lets those in flight finish.
    pub async fn run(self, stop: impl Future<Output = ()>) {
        let Self { listener, routes, readiness, .. } = self;
        let connections = GracefulShutdown::new();
        let (mut stop, mut publishing) = (pin!(stop), pin!(readiness.keep_publishing()));
        loop {
            tokio::select! {
                stream = accept(&listener) => serve(stream, &routes, &connections),
                () = &mut publishing => {}
                () = &mut stop => break,
            }
        }
        readiness.drain.begin();
        readiness.withdraw().await;
        drop(listener);
        if tokio::time::timeout(DRAIN_DEADLINE, connections.shutdown()).await.is_err() {
            tracing::warn!("some calls were still in flight after {DRAIN_DEADLINE:?}");
        }
    }
}

async fn accept(listener: &TcpListener) -> TcpStream {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => return stream,
            Err(cause) => {
                // Most likely no file descriptor is free, and trying again at once would spin.
                tracing::warn!("a connection could not be accepted: {cause}");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
}

fn serve(stream: TcpStream, routes: &Routes, connections: &GracefulShutdown) {
    // Nagle's algorithm would hold back small answers for up to 40 ms.
    stream.set_nodelay(true).ok();
    let (service, watcher) = (routes.clone().into_service(), connections.watcher());
    tokio::spawn(async move {
        let builder = auto::Builder::new(TokioExecutor::new());
        if let Err(cause) = watcher.watch(builder.serve_connection(TokioIo::new(stream), service)).await {
            tracing::debug!("a connection ended: {cause}");
        }
    });
}
