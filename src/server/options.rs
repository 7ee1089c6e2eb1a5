//! What `trilby serve` can set beyond the address.

use std::collections::BTreeSet;
use std::net::SocketAddr;

use super::callers::Callers;
use super::overload::Bounds;
use super::security::Security;
use crate::pdp::Observer;

#[derive(Debug, Default)]
pub struct Options {
    pub security: Security,
    pub bounds: Bounds,
    pub callers: Callers,
    pub observer: Observer,
    /// The obligations that AuthZEN's callers carry out.
    pub authzen_obligations: Vec<String>,
    /// The names that roles may be given. With none, any will do.
    pub valid_roles: BTreeSet<String>,
    /// Where the gateway to Fedora listens.
    pub gateway: Option<SocketAddr>,
}
