//! Bounds on what one request or one policy may cost.

use std::time::Duration;

const MIB: usize = 1 << 20;

/// Bounds on input. Whatever exceeds one is refused with a message that names it.
///
/// Start from [`Limits::default`] and change the fields that you need. Messages use the names of
/// the program's settings, such as `max-request-bytes` for `request_bytes`.
///
/// ```
/// let mut limits = trilby::Limits::default();
/// limits.scope = 10_000;
/// let pdp = trilby::Pdp::builder().limits(limits).build()?;
/// # Ok::<(), trilby::Error>(())
/// ```
///
/// Policies are loaded and evaluated by recursion on the caller's thread. If you raise `nesting` or
/// `reference_depth`, raise its stack too: the program allows 1,024 of each, on stacks of 32 MiB.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one request. The default is 4 MiB.
    pub request_bytes: usize,
    /// Bytes in one policy document. The default is 64 MiB.
    pub policy_bytes: usize,
    /// Depth of XML elements, and of an expression with its variables written out. The default is 256.
    pub nesting: usize,
    /// Length of a chain of policy references. The default is 64.
    pub reference_depth: usize,
    /// Requests in one batch, decisions in one XACML request, and actions in one
    /// [`AccessRequest`](crate::AccessRequest). The default is 10,000.
    pub batch: usize,
    /// Resources in one scope or one removal, the top one included. The default is 1,000,000.
    pub scope: usize,
    /// How long a finder may take to supply one attribute. The default is 2 s.
    pub finder_timeout: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            request_bytes: 4 * MIB,
            policy_bytes: 64 * MIB,
            nesting: 256,
            reference_depth: 64,
            batch: 10_000,
            scope: 1_000_000,
            finder_timeout: Duration::from_secs(2),
        }
    }
}

impl Limits {
    /// A bound on what answering makes. It has a floor, since a low limit on requests must not forbid one explanation.
    pub(crate) fn worth_of_requests(&self, requests: usize) -> usize {
        self.request_bytes.max(MIB).saturating_mul(requests)
    }
}

/// Words every refusal alike, naming the setting that raises the limit.
pub(crate) fn exceeded(what: &str, setting: &str, limit: usize) -> String {
    format!("{what} exceeds the limit of {limit} ({setting})")
}

/// Policies are walked by recursion, so the threads that do it get room for the deepest that can be allowed.
pub(crate) const STACK_BYTES: usize = 32 * MIB;
