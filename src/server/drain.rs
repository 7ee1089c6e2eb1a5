//! Winds down streams, which would otherwise keep a stopping server alive.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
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
pub struct Drain(watch::Sender<bool>);

impl Drain {
    pub fn begin(&self) {
        self.0.send_replace(true);
    }

    pub fn has_begun(&self) -> bool {
        *self.0.borrow()
    }

    pub async fn begun(&self) {
        self.0.subscribe().wait_for(|stopping| *stopping).await.ok();
    }

    /// `requests`, ended with UNAVAILABLE once the server is stopping and they pause.
    pub fn cut_short<T, S>(&self, requests: S) -> impl Stream<Item = Result<T, Status>> + use<T, S>
    where
        S: Stream<Item = Result<T, Status>>,
    {
        let (was_busy, was_cut) = (Arc::new(AtomicBool::new(true)), Arc::new(AtomicBool::new(false)));
        let (drain, busy, cut) = (self.clone(), was_busy.clone(), was_cut.clone());
        let pause = async move {
            drain.begun().await;
            for _ in 0..SPELLS {
                busy.store(false, Ordering::Relaxed);
                tokio::time::sleep(QUIET).await;
                if !busy.load(Ordering::Relaxed) {
                    break;
                }
            }
            cut.store(true, Ordering::Relaxed);
        };
        let farewell = stream::once(async move {
            was_cut.load(Ordering::Relaxed).then(|| Err(Status::unavailable("the server is shutting down")))
        });
        requests
            .inspect(move |_| was_busy.store(true, Ordering::Relaxed))
            .take_until(pause)
            .chain(farewell.filter_map(std::future::ready))
    }
}
