//! Lets long work give way, and be ended, at intervals.
//!
//! Tokio gives a task so many steps for each turn. Outside Tokio nothing here waits.

use std::pin::pin;
use std::task::{Context, Poll};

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

/// Uses up what is left of the task's turn.
pub fn end_turn(context: &mut Context<'_>) -> Poll<()> {
    pin!(spend(TURN)).poll(context)
}

/// Accounts for one decision on a request with so many values.
pub async fn spend_on(values: usize) {
    spend(1 + values / VALUES_PER_STEP).await;
}
