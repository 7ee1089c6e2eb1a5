//! Keeps a listener answering when it is given more than it can do.

mod activity;
mod answer;
pub mod aside;
mod deadline;
mod door;
mod excess;
mod load;
mod messages;
mod paced;
mod tally;

use std::time::Duration;

pub use self::door::{Door, Gate};
pub use self::excess::Excess;
pub use self::messages::Largest;
pub use self::paced::Paced;

/// What one listener takes on. Each has its own count, so that the gateway's users cannot crowd out the other's.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub connections: usize,
    pub calls: usize,
    /// Calls in flight on one HTTP/2 connection.
    pub streams: u32,
    /// Of all the large requests in flight.
    pub held_bytes: usize,
    /// For a connection's first request to begin, and for each stretch of a body.
    pub send_timeout: Duration,
    pub idle_timeout: Duration,
}

impl Default for Bounds {
    fn default() -> Self {
        Self {
            connections: 1_024,
            calls: 1_024,
            streams: 256,
            held_bytes: 128 << 20,
            send_timeout: Duration::from_secs(20),
            idle_timeout: Duration::from_secs(300),
        }
    }
}
