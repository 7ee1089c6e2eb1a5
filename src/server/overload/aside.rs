//! Moves long work to threads of its own, so that those which serve connections stay free for short calls.

use std::cell::Cell;
use std::future::poll_fn;
use std::panic::resume_unwind;
use std::sync::LazyLock;
use std::task::Poll;
use std::thread::{self, JoinHandle};

use futures_util::FutureExt;
use tokio::runtime::{Builder, Handle, Runtime};
use tokio::task::AbortHandle;
use tokio::task::coop::has_budget_remaining;

use crate::limits::STACK_BYTES;
use crate::origin::Origin;

/// A request beyond this size takes long to parse.
pub const LARGE_BYTES: usize = 64 << 10;

thread_local! {
    static IS_ASIDE: Cell<bool> = const { Cell::new(false) };
    static IS_GUEST: Cell<bool> = const { Cell::new(false) };
}

/// As many threads as cores. They start when they are first needed.
static THREADS: LazyLock<Option<Runtime>> = LazyLock::new(|| {
    let mut builder = Builder::new_multi_thread();
    builder.thread_name("trilby-aside").thread_stack_size(STACK_BYTES).on_thread_start(|| IS_ASIDE.set(true));
    // tokio panics if the system refuses its first thread, which would end every long call from then on.
    let trial = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| {}).map(JoinHandle::join);
    let threads = trial.and_then(|_| builder.build());
    threads.inspect_err(|cause| tracing::warn!("long calls get no threads of their own: {cause}")).ok()
});

/// Runs `work` here until it uses up a whole turn, and aside from then on. Dropping this ends the work.
pub async fn when_long<F>(mut work: F) -> F::Output
where
    F: Future<Output: Send> + Send + Unpin + 'static,
{
    let here = poll_fn(|context| match work.poll_unpin(context) {
        Poll::Pending if has_budget_remaining() || is_here() || is_guest() => Poll::Pending,
        Poll::Pending => Poll::Ready(None),
        Poll::Ready(output) => Poll::Ready(Some(output)),
    });
    if let Some(output) = here.await {
        return output;
    }
    let Some(threads) = THREADS.as_ref() else { return work.await };
    // The connections and timers that the work makes serve other calls too, so they stay at home.
    let home = Handle::current();
    let task = threads.spawn(Origin::carried(poll_fn(move |context| {
        let _at_home = home.enter();
        work.poll_unpin(context)
    })));
    let _ends_it = Abort(task.abort_handle());
    // Nothing else can cancel the task, and a finder's panic goes on as if the work had stayed here.
    task.await.unwrap_or_else(|failure| resume_unwind(failure.try_into_panic().unwrap_or_else(|other| Box::new(other))))
}

pub fn is_here() -> bool {
    IS_ASIDE.get()
}

/// For a call's first step in the task of its connection, whose turn is not the call's own. `step` must not unwind.
pub fn as_guest<T>(step: impl FnOnce() -> T) -> T {
    IS_GUEST.set(true);
    let output = step();
    IS_GUEST.set(false);
    output
}

/// A guest that waits is given a task of its own, and goes on there at once.
pub fn is_guest() -> bool {
    IS_GUEST.get()
}

struct Abort(AbortHandle);

impl Drop for Abort {
    fn drop(&mut self) {
        self.0.abort();
    }
}
