//! A server in the background.

use std::future;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};

use anyhow::Result;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use trilby::{Pdp, Server};

use super::no_op;

const ANY_LOOPBACK_PORT: SocketAddr = SocketAddr::V4(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 0));

/// Serves until it is dropped, with a worker thread for each core, as `trilby serve` does.
pub struct Service {
    pub address: SocketAddr,
    _workers: Runtime,
}

impl Service {
    pub fn trilby(pdp: Pdp) -> Result<Self> {
        let workers = Runtime::new()?;
        let server = workers.block_on(Server::bind(ANY_LOOPBACK_PORT, pdp))?;
        let address = server.local_addr();
        workers.spawn(server.run(future::pending()));
        Ok(Self { address, _workers: workers })
    }

    pub fn no_op() -> Result<Self> {
        let workers = Runtime::new()?;
        let listener = workers.block_on(TcpListener::bind(ANY_LOOPBACK_PORT))?;
        let address = listener.local_addr()?;
        workers.spawn(no_op::serve(listener));
        Ok(Self { address, _workers: workers })
    }
}
