//! Answers a stream of questions in their order, a number of them at once.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_util::future::BoxFuture;
use futures_util::stream::{self, FuturesOrdered};
use futures_util::{Stream, StreamExt};
use tokio::task::coop::poll_proceed;

use super::overload::aside;

/// How many of one batch or stream may be waiting for finders at once.
const IN_FLIGHT: usize = 32;

/// So many answers count as one step of the task's turn, which then lasts about a millisecond.
const ANSWERS_PER_STEP: usize = 4;

/// As `StreamExt::buffered`, but an answer that need not wait, as nearly none does, is not queued.
pub fn in_order<T: Send + 'static>(
    answers: impl Stream<Item = BoxFuture<'static, T>>,
) -> impl Stream<Item = T> + Unpin {
    let (mut answers, mut waiting, mut polls) = (Box::pin(answers.fuse()), FuturesOrdered::new(), 0);
    stream::poll_fn(move |context: &mut Context<'_>| {
        if polls == ANSWERS_PER_STEP {
            ready!(poll_proceed(context)).made_progress();
            polls = 0;
        }
        polls += 1;
        while waiting.len() < IN_FLIGHT
            && let Poll::Ready(Some(mut answer)) = answers.poll_next_unpin(context)
        {
            if waiting.is_empty()
                && let Poll::Ready(answer) = Pin::new(&mut answer).poll(context)
            {
                return Poll::Ready(Some(answer));
            }
            waiting.push_back(aside::when_long(answer));
        }
        match waiting.poll_next_unpin(context) {
            Poll::Ready(None) if !answers.is_done() => Poll::Pending,
            polled => polled,
        }
    })
}
