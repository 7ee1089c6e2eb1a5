//! h2 wakes a call whenever that call sends something. Tokio then rouses another thread to take it over, which costs
//! more than ten decisions do.

use std::future::poll_fn;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use futures_util::task::AtomicWaker;

const RUNNING: u8 = 1;
const WOKEN: u8 = 2;

#[derive(Default)]
struct Relay {
    state: AtomicU8,
    task: AtomicWaker,
}

impl Wake for Relay {
    fn wake(self: Arc<Self>) {
        if self.state.fetch_or(WOKEN, Ordering::AcqRel) & RUNNING == 0 {
            self.task.wake();
        }
    }
}

/// If `call` is woken while it runs, it runs again at once. After that it waits for its turn.
pub fn without_echo<F: Future>(call: F) -> impl Future<Output = F::Output> {
    let mut call = Box::pin(call);
    let relay = Arc::<Relay>::default();
    let waker = Waker::from(relay.clone());
    poll_fn(move |context| {
        relay.task.register(context.waker());
        for _ in 0..2 {
            relay.state.swap(RUNNING, Ordering::AcqRel);
            let output = call.as_mut().poll(&mut Context::from_waker(&waker));
            if output.is_ready() || relay.state.swap(0, Ordering::AcqRel) & WOKEN == 0 {
                return output;
            }
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
}

#[cfg(test)]
mod tests {
    use std::pin::pin;

    use super::*;

    /// The turns of its task that a call takes which wakes itself so often.
    async fn turns(mut wakes: usize) -> usize {
        let mut call = pin!(without_echo(poll_fn(|context| {
            let Some(left) = wakes.checked_sub(1) else { return Poll::Ready(()) };
            wakes = left;
            context.waker().wake_by_ref();
            Poll::Pending
        })));
        let mut turns = 0;
        poll_fn(|context| {
            turns += 1;
            call.as_mut().poll(context).map(|()| turns)
        })
        .await
    }

    #[tokio::test]
    async fn one_echo_takes_no_turn_and_more_cannot_hold_the_thread() {
        assert_eq!([turns(0).await, turns(1).await, turns(2).await, turns(5).await], [1, 1, 2, 3]);
    }

    #[tokio::test]
    async fn no_wake_from_another_thread_is_lost() {
        let (sender, mut receiver) = tokio::sync::mpsc::channel(1);
        std::thread::spawn(move || (0..10_000).try_for_each(|number| sender.blocking_send(number)));
        let mut numbers = Vec::new();
        without_echo(async { while receiver.recv_many(&mut numbers, 1).await > 0 {} }).await;
        assert!(numbers.into_iter().eq(0..10_000));
    }
}
