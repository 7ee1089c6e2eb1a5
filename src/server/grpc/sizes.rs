//! The largest message that each service takes.

use super::proto::admin_service_server::SERVICE_NAME as ADMIN_SERVICE;
use super::{is_decision_method, method_of};
use crate::Limits;
use crate::server::overload::Largest;

/// A message may hold this many requests of the largest size. Up to there, one that is too large
/// is refused alone; beyond it the whole call is refused unread.
const REQUESTS_PER_MESSAGE: usize = 4;

/// Health checks and reflection name a service or a file, and anyone may send them.
const STOCK_SERVICES: Largest = Largest { bytes: 64 << 10, setting: "fixed" };

#[derive(Debug, Clone, Copy)]
pub struct Sizes {
    decisions: Largest,
    admin: Largest,
}

impl Sizes {
    pub fn new(limits: &Limits, has_users: bool) -> Self {
        let bytes = limits.request_bytes.saturating_mul(REQUESTS_PER_MESSAGE).max(Limits::default().request_bytes);
        // A message is read before its sender is known to be a `fedoraAdmin`, so with no users none may be large.
        let admin = if has_users {
            let bytes = limits.policy_bytes.saturating_add(limits.request_bytes);
            Largest { bytes, setting: "max-policy-bytes and max-request-bytes together" }
        } else {
            Largest { bytes: limits.request_bytes, setting: "max-request-bytes" }
        };
        Self { decisions: Largest { bytes, setting: "a multiple of max-request-bytes" }, admin }
    }

    pub fn of(&self, method: &str) -> Largest {
        if is_decision_method(method) {
            self.decisions
        } else if method_of(ADMIN_SERVICE, method).is_some() {
            self.admin
        } else {
            STOCK_SERVICES
        }
    }
}
