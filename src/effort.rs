//! Lets long work give way, and be ended, at intervals.
//!
//! Tokio gives a task so many steps for each turn. Outside Tokio nothing here waits.

use tokio::task::coop::consume_budget;

/// More steps than Tokio allows for one turn.
pub const TURN: usize = 129;

/// Handling so many attribute values is about as much work as one decision.
const VALUES_PER_STEP: usize = 64;

/// Gives way if the turn is used up. A step is some microseconds of work.
#[inline]
pub async fn spend(steps: usize) {
    for _ in 0..steps.min(TURN) {
        consume_budget().await;
    }
}

/// Accounts for one decision on a request with so many values.
pub async fn spend_on(values: usize) {
    spend(1 + values / VALUES_PER_STEP).await;
}
