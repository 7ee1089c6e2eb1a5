//! Keeps a stream's two ends busy at once.
//!
//! The answers to a burst of requests go out in one write. A caller that waits for them before it sends more would
//! then be idle while Trilby works, and Trilby while it does.

use std::task::{Poll, ready};

use futures_util::{Stream, StreamExt, stream};
use tokio::task::coop::{has_budget_remaining, poll_proceed};

use crate::effort;

/// They take long enough to make for a write of their own to pay.
const FIRST_ANSWERS: usize = 32;

/// Gives way once after the first answers of each burst, so that those are sent ahead.
pub fn with_head_start<S: Stream + Unpin>(mut answers: S) -> impl Stream<Item = S::Item> {
    let mut in_burst = 0;
    stream::poll_fn(move |context| {
        if !has_budget_remaining() {
            ready!(poll_proceed(context)).made_progress();
        }
        let answer = answers.poll_next_unpin(context);
        match answer {
            Poll::Pending if has_budget_remaining() => in_burst = 0,
            Poll::Pending => {}
            Poll::Ready(_) => {
                in_burst += 1;
                if in_burst == FIRST_ANSWERS {
                    // tonic polls again at once, so only an ended turn lets the connection write.
                    _ = effort::end_turn(context);
                }
            }
        }
        answer
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn each_burst_is_parted_once() {
        let mut left = [100, 20, 40].into_iter().flat_map(|count| (0..count).map(Poll::Ready).chain([Poll::Pending]));
        let bursts = stream::poll_fn(move |context| {
            context.waker().wake_by_ref();
            left.next().map_or(Poll::Ready(None), |item| item.map(Some))
        });
        let writes: Vec<_> = with_head_start(bursts).ready_chunks(1_000).map(|write| write.len()).collect().await;
        assert_eq!(writes, [32, 68, 20, 32, 8]);
    }
}
