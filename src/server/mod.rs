//! The network service: gRPC and HTTP on one port. It converts, calls the [`Pdp`] and converts back.

mod access_roles;
mod authzen;
pub(crate) mod callers;
mod calls;
mod connections;
mod console;
mod drain;
mod explain;
pub(crate) mod filter;
pub(crate) mod gateway;
pub(crate) mod grpc;
mod in_order;
mod metrics;
mod operations;
mod options;
mod overload;
mod payload;
mod refusal;
pub(crate) mod rest;
mod routes;
pub(crate) mod security;
pub(crate) mod soap;

use std::future::Future;
use std::net::SocketAddr;
use std::pin::pin;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::OptionFuture;
use hyper::service::service_fn;
use tokio::net::{TcpListener, TcpStream};

use self::callers::Peer;
use self::connections::Connections;
use self::drain::Drain;
use self::gateway::Gateway;
use self::operations::Readiness;
pub(crate) use self::options::Options;
pub(crate) use self::overload::Bounds;
use self::overload::Gate;
use self::routes::Routes;
use self::security::{Listener, Security};
use crate::pdp::Manager;
use crate::{Error, Pdp};

/// How long calls in flight may take to finish once the server is told to stop.
const DRAIN_DEADLINE: Duration = Duration::from_secs(10);

/// Serves a [`Pdp`] over gRPC and HTTP, as `trilby serve` does with its default settings.
///
/// It has no TLS and asks for no token, and whoever can connect is trusted to name the user. Unlike
/// the program, it does not refuse an address beyond loopback.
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
    security: Security,
    bounds: Bounds,
    gateway: Option<(TcpListener, Gateway)>,
}

impl Server {
    /// Starts to listen. Connections wait until [`Server::run`] is called.
    ///
    /// # Errors
    /// If the address cannot be listened on.
    ///
    /// # Panics
    /// Outside a Tokio runtime with I/O enabled. [`Server::run`] also needs its timer.
    pub async fn bind(address: SocketAddr, pdp: Pdp) -> Result<Self, Error> {
        Self::bind_with(address, pdp, Options::default()).await
    }

    pub(crate) async fn bind_with(address: SocketAddr, pdp: Pdp, mut options: Options) -> Result<Self, Error> {
        pdp.observe(std::mem::take(&mut options.observer));
        let (listener, address) = listen(address).await?;
        let manager = Manager { pdp: pdp.clone(), valid_roles: options.valid_roles.clone().into() };
        let gateway = match options.gateway {
            Some(address) => Some((listen(address).await?.0, Gateway::new(manager.clone(), options.callers.clone())?)),
            None => None,
        };
        let readiness = Readiness::new(pdp, Drain::default());
        readiness.publish_first().await;
        let (security, bounds) = (options.security.clone(), options.bounds);
        let routes = Routes::new(manager, options, address.ip(), &readiness)?;
        Ok(Self { address, listener, routes, readiness, security, bounds, gateway })
    }

    pub(crate) fn gateway_addr(&self) -> Option<SocketAddr> {
        self.gateway.as_ref()?.0.local_addr().ok()
    }

    /// The address that is listened on, with the port that the system chose if it was 0.
    pub fn local_addr(&self) -> SocketAddr {
        self.address
    }

    /// Serves until `stop` completes, then takes no new call and gives those in flight 10 s to finish.
    pub async fn run(self, stop: impl Future<Output = ()>) {
        let Self { listener, routes, readiness, security, bounds, gateway, .. } = self;
        let (service_gate, gateway_gate) = (Gate::new(Listener::Service, bounds), Gate::new(Listener::Gateway, bounds));
        let connections = Connections::new(security.tls.clone(), readiness.drain.clone());
        let pdp = readiness.pdp.clone();
        let mut refilling = pin!(OptionFuture::from(pdp.observer().map(|observer| observer.recent.keep_refilling())));
        let mut reloading = pin!(security.keep_current());
        let (mut stop, mut publishing) = (pin!(stop), pin!(readiness.keep_publishing()));
        loop {
            tokio::select! {
                (stream, peer) = accept(&listener) => {
                    let routes = routes.clone();
                    connections.serve(stream, &service_gate, move |certificate| routes.into_service(peer, certificate));
                }
                Some(((stream, peer), gateway)) = OptionFuture::from(gateway.as_ref().map(accepted)) => {
                    let answer = move |request| gateway.clone().answer(request, peer).map(Ok);
                    connections.serve(stream, &gateway_gate, |_| service_fn(answer));
                }
                () = &mut publishing => {}
                () = &mut reloading => {}
                Some(()) = &mut refilling => {}
                () = &mut stop => break,
            }
        }
        readiness.drain.begin();
        readiness.withdraw().await;
        drop((listener, gateway));
        if tokio::time::timeout(DRAIN_DEADLINE, connections.finish()).await.is_err() {
            tracing::warn!("some calls were still in flight after {DRAIN_DEADLINE:?}");
        }
    }
}

async fn listen(address: SocketAddr) -> Result<(TcpListener, SocketAddr), Error> {
    let refusal = |cause| Error::new(format!("cannot listen on {address}: {cause}"));
    let listener = TcpListener::bind(address).await.map_err(refusal)?;
    listener.local_addr().map(|address| (listener, address)).map_err(refusal)
}

async fn accepted((listener, gateway): &(TcpListener, Gateway)) -> ((TcpStream, Peer), Gateway) {
    (accept(listener).await, gateway.clone())
}

async fn accept(listener: &TcpListener) -> (TcpStream, Peer) {
    loop {
        match listener.accept().await {
            Ok((stream, from)) => return (stream, Peer(from.ip())),
            Err(cause) => {
                // Most likely no file descriptor is free, and trying again at once would spin.
                tracing::warn!("a connection could not be accepted: {cause}");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
}
