//! A request's body, which must keep coming and must find room.

use std::pin::{Pin, pin};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::Error;
use axum::body::Bytes;
use hyper::body::{Body, Frame, Incoming, SizeHint};
use tokio::time::{Instant, Sleep, sleep};

use super::Excess;
use super::aside::LARGE_BYTES;
use super::load::Load;
use crate::effort;

/// So many bytes earn the sender its time anew. A trickle does not.
const STRETCH_BYTES: usize = 64 << 10;

pub struct Paced {
    body: Incoming,
    /// `None` for a gRPC stream, which may pause as it likes and holds one message at a time.
    pace: Option<Pace>,
    received: usize,
    is_known_large: bool,
}

struct Pace {
    timeout: Duration,
    /// Only the time that is spent waiting for the sender is taken off.
    left: Duration,
    waiting: Option<Pin<Box<Sleep>>>,
}

impl Paced {
    pub(super) fn new(body: Incoming, timeout: Option<Duration>) -> Self {
        let pace = timeout.map(|timeout| Pace { timeout, left: timeout, waiting: None });
        Self { body, pace, received: 0, is_known_large: false }
    }
}

impl Body for Paced {
    type Data = Bytes;
    type Error = Error;

    fn poll_frame(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, Error>>> {
        let Self { body, pace, received, is_known_large } = self.get_mut();
        let Some(pace) = pace else { return Pin::new(body).poll_frame(context).map_err(Error::new) };
        if *received > LARGE_BYTES && !std::mem::replace(is_known_large, true) {
            // This sends the call aside before it parses what it has read.
            ready!(pin!(effort::spend(effort::TURN)).poll(context));
        }
        let Poll::Ready(frame) = Pin::new(body).poll_frame(context) else {
            ready!(pace.waiting.get_or_insert_with(|| Box::pin(sleep(pace.left))).as_mut().poll(context));
            return Poll::Ready(Some(Err(Error::new(Excess::slow_body()))));
        };
        let frame = frame.transpose().map_err(Error::new)?;
        let before = *received;
        *received = before.saturating_add(frame.as_ref().and_then(Frame::data_ref).map_or(0, Bytes::len));
        if let Some(waited) = pace.waiting.take() {
            pace.left = waited.deadline().saturating_duration_since(Instant::now());
        }
        if *received / STRETCH_BYTES > before / STRETCH_BYTES {
            pace.left = pace.timeout;
        }
        if *received > LARGE_BYTES {
            Load::hold(*received - before.max(LARGE_BYTES)).map_err(Error::new)?;
        }
        Poll::Ready(frame.map(Ok))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
