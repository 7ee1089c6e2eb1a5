//! Runs the calls of an HTTP/2 connection.
//!
//! Tasks on several threads contend for the connection's lock, which costs more than deciding does. So short calls that
//! come together are begun by the connection's own task.

mod echo;

use std::collections::VecDeque;
use std::panic::AssertUnwindSafe;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use hyper::rt::Executor;

use self::echo::without_echo;
use super::overload::aside;

/// Their answers go out in one write, and the caller reads them while the next are made.
const CALLS_PER_ROUND: usize = 16;
const ROUNDS_PER_TURN: usize = 4;
/// A call that is cancelled while it waits no longer counts against `max-streams`.
const MOST_WAITING: usize = 256;
/// Calls that make a round last longer are worth spreading over the cores.
const LONGEST_ROUND: Duration = Duration::from_micros(300);

/// Dropping it ends the calls that have not begun.
#[derive(Default)]
pub struct Calls(Intake);

/// What hyper hands each call to.
#[derive(Clone, Default)]
pub struct Intake(Arc<Mutex<Waiting>>);

#[derive(Default)]
struct Waiting {
    calls: VecDeque<BoxFuture<'static, ()>>,
    next_is_short: bool,
}

impl Intake {
    /// hyper shows a request to the service just before it hands over the call.
    pub fn expect_short_call(&self) {
        self.waiting().next_is_short = true;
    }

    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<F: Future<Output = ()> + Send + 'static> Executor<F> for Intake {
    fn execute(&self, call: F) {
        let mut waiting = self.waiting();
        if std::mem::take(&mut waiting.next_is_short) && waiting.calls.len() < MOST_WAITING {
            return waiting.calls.push_back(Box::pin(call));
        }
        drop(waiting);
        tokio::spawn(without_echo(call));
    }
}

impl Calls {
    pub fn intake(&self) -> Intake {
        self.0.clone()
    }

    /// Polls `connection` and the short calls in turn.
    pub fn poll_with<F: Future>(&self, mut connection: Pin<&mut F>, context: &mut Context<'_>) -> Poll<F::Output> {
        for _ in 0..ROUNDS_PER_TURN {
            let ended = connection.as_mut().poll(context);
            if ended.is_ready() || !self.answer_some() {
                return ended;
            }
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }

    /// Says whether there may be something to send.
    fn answer_some(&self) -> bool {
        // One that comes alone contends with none.
        if self.0.waiting().calls.len() < 2 {
            self.spread();
            return false;
        }
        let began = Instant::now();
        for call in std::iter::from_fn(|| self.next()).take(CALLS_PER_ROUND) {
            begin(call);
            if began.elapsed() > LONGEST_ROUND {
                self.spread();
            }
        }
        true
    }

    fn next(&self) -> Option<BoxFuture<'static, ()>> {
        self.0.waiting().calls.pop_front()
    }

    fn spread(&self) {
        while let Some(call) = self.next() {
            tokio::spawn(call);
        }
    }
}

impl Drop for Calls {
    /// Each call holds an [`Intake`], so the queue would keep itself alive.
    fn drop(&mut self) {
        while self.next().is_some() {}
    }
}

/// A call that has to wait goes on in a task of its own. One whose finder panics ends alone.
fn begin(mut call: BoxFuture<'static, ()>) {
    let mut guarded = AssertUnwindSafe(&mut call).catch_unwind();
    if aside::as_guest(|| guarded.poll_unpin(&mut Context::from_waker(Waker::noop()))).is_pending() {
        tokio::spawn(call);
    }
}

#[cfg(test)]
mod tests {
    use std::future::poll_fn;
    use std::pin::pin;

    use tokio::sync::mpsc;
    use tokio::task::{try_id, yield_now};

    use super::*;

    /// For each call that ends, its number and whether it did so in a task of its own.
    async fn run(calls: Vec<(bool, BoxFuture<'static, ()>)>) -> Vec<(usize, bool)> {
        let (runner, (ends, mut ended)) = (Calls::default(), mpsc::unbounded_channel());
        for (number, ((is_short, call), ends)) in calls.into_iter().zip(std::iter::repeat(ends)).enumerate() {
            if is_short {
                runner.intake().expect_short_call();
            }
            runner.intake().execute(call.map(move |()| ends.send((number, try_id().is_some())).unwrap()));
        }
        let mut all = Vec::new();
        {
            let mut connection = pin!(async { while ended.recv_many(&mut all, 100).await > 0 {} });
            poll_fn(|context| runner.poll_with(connection.as_mut(), context)).await;
        }
        all.sort_unstable();
        all
    }

    fn quick() -> (bool, BoxFuture<'static, ()>) {
        (true, async {}.boxed())
    }

    #[tokio::test]
    async fn every_call_of_a_burst_is_answered_and_the_first_by_the_connection() {
        let ended = run((0..300).map(|_| quick()).collect()).await;
        assert!(ended.iter().map(|(number, _)| *number).eq(0..300));
        assert_eq!((ended[0], ended[MOST_WAITING]), ((0, false), (MOST_WAITING, true)));
    }

    #[tokio::test]
    async fn calls_left_over_from_a_turn_get_another() {
        let (runner, count) = (Calls::default(), 2 * ROUNDS_PER_TURN * CALLS_PER_ROUND);
        let all_begun = Arc::new(tokio::sync::Barrier::new(count + 1));
        for all_begun in std::iter::repeat_n(all_begun.clone(), count) {
            runner.intake().expect_short_call();
            runner.intake().execute(async move { _ = all_begun.wait().await });
        }
        let mut connection = pin!(all_begun.wait());
        let work = poll_fn(|context| runner.poll_with(connection.as_mut(), context));
        tokio::select! {
            biased;
            () = tokio::time::sleep(Duration::from_secs(30)) => panic!("some calls were never begun"),
            _ = work => {}
        }
    }

    #[tokio::test]
    async fn a_short_call_does_not_go_aside_for_what_others_have_spent() {
        let call = || {
            let work = async {
                crate::effort::spend(crate::effort::TURN * 2 / 3).await;
                assert!(!aside::is_here());
            };
            (true, aside::when_long(work.boxed()).boxed())
        };
        assert_eq!(run(vec![call(), call()]).await.len(), 2);
    }

    #[tokio::test]
    async fn a_call_that_waits_or_may_be_long_or_comes_alone_gets_a_task() {
        assert_eq!(run(vec![(true, yield_now().boxed()), quick()]).await[0], (0, true));
        assert_eq!(run(vec![quick(), (false, async {}.boxed()), quick()]).await[1], (1, true));
        assert_eq!(run(vec![quick()]).await, [(0, true)]);
    }

    #[tokio::test]
    async fn after_a_slow_call_the_others_get_tasks() {
        let slow = async { std::thread::sleep(2 * LONGEST_ROUND) }.boxed();
        assert_eq!(run(vec![(true, slow), quick(), quick()]).await, [(0, false), (1, true), (2, true)]);
    }

    #[tokio::test]
    async fn a_panic_ends_only_its_own_call() {
        let ended = run(vec![(true, async { panic!("a finder's slip") }.boxed()), quick()]).await;
        assert!(matches!(ended[..], [(1, _)]), "{ended:?}");
    }

    #[test]
    fn calls_that_have_not_begun_end_with_their_connection() {
        let (calls, place) = (Calls::default(), Arc::new(()));
        let held = (calls.intake(), place.clone());
        calls.intake().expect_short_call();
        calls.intake().execute(async move { drop(held) });
        drop(calls);
        assert_eq!(Arc::strong_count(&place), 1);
    }
}
