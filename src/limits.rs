//! Bounds on what one request or one policy may cost.

use std::time::Duration;

const MIB: usize = 1 << 20;

/// Bounds on input. Whatever exceeds one is refused with a message that names it.
///
/// Start from [`Limits::default`] and change the fields that you need.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one request.
    pub request_bytes: usize,
    /// Bytes in one policy document.
    pub policy_bytes: usize,
    /// Depth of XML elements, and of an expression with its variables written out.
    pub nesting: usize,
    /// Length of a chain of policy references.
    pub reference_depth: usize,
    /// Requests in one batch, and individual decisions in one XACML request.
    pub batch: usize,
    /// Resources in one `Children` or `Descendants` scope.
    pub scope: usize,
    /// How long a finder may take to supply one attribute.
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

/// Words every refusal alike, naming the setting that raises the limit.
pub(crate) fn exceeded(what: &str, setting: &str, limit: usize) -> String {
    format!("{what} exceeds the limit of {limit} ({setting})")
}

/// Policies are walked by recursion, so the threads that do it get room for the deepest that can be allowed.
pub(crate) const STACK_BYTES: usize = 32 * MIB;
