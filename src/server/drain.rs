//! Winds down streams, which would otherwise keep a stopping server alive.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Poll;
use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};
use tokio::sync::watch;
use tonic::Status;

/// A stream that is quiet for this long has no request on its way.
const QUIET: Duration = Duration::from_millis(500);
/// A busy one is given this many spells to finish by itself.
const SPELLS: usize = 6;

/// Whether the server has been told to stop. Clones share the answer.
#[derive(Debug, Clone, Default)]
pub struct Drain {
    has_begun: Arc<AtomicBool>,
    news: watch::Sender<()>,
}

impl Drain {
    pub fn begin(&self) {
        self.has_begun.store(true, Ordering::Release);
        self.news.send_replace(());
    }

    pub fn has_begun(&self) -> bool {
        self.has_begun.load(Ordering::Acquire)
    }

    pub async fn begun(&self) {
        self.news.subscribe().wait_for(|()| self.has_begun()).await.ok();
    }

    /// `requests`, ended with UNAVAILABLE once the server is stopping and they pause.
    pub fn cut_short<T, S>(&self, mut requests: S) -> impl Stream<Item = Result<T, Status>> + use<T, S>
    where
        S: Stream<Item = Result<T, Status>> + Unpin,
    {
        let was_busy = Arc::new(AtomicBool::new(true));
        let (drain, busy) = (self.clone(), was_busy.clone());
        let mut pause = Box::pin(async move {
            drain.begun().await;
            for _ in 0..SPELLS {
                busy.store(false, Ordering::Relaxed);
                tokio::time::sleep(QUIET).await;
                if !busy.load(Ordering::Relaxed) {
                    break;
                }
            }
        });
        let (drain, mut is_cut) = (self.clone(), false);
        stream::poll_fn(move |context| {
            if is_cut {
                return Poll::Ready(None);
            }
            // Polling the pause takes a lock, so a request that is there already does without.
            is_cut = drain.has_begun() && pause.as_mut().poll(context).is_ready();
            if !is_cut && let request @ Poll::Ready(_) = requests.poll_next_unpin(context) {
                was_busy.store(true, Ordering::Relaxed);
                return request;
            }
            is_cut = is_cut || pause.as_mut().poll(context).is_ready();
            if is_cut {
                Poll::Ready(Some(Err(Status::unavailable("the server is shutting down"))))
            } else {
                Poll::Pending
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_stream_whose_requests_never_pause_is_cut_after_its_spells() {
        let drain = Drain::default();
        let requests = drain.cut_short(stream::iter(0..100).map(Ok));
        drain.begin();
        let slowly = |request| async {
            tokio::time::sleep(QUIET / 5).await;
            request
        };
        let taken: Vec<_> = requests.then(slowly).collect().await;
        assert!(taken.len() < 50, "{}", taken.len());
        assert_eq!(taken.last().unwrap().as_ref().unwrap_err().code(), tonic::Code::Unavailable);
    }
}
