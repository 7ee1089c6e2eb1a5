//! A request's body, which must keep coming and must find room.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::Error;
use axum::body::Bytes;
use hyper::body::{Body, Frame, Incoming, SizeHint};
use tokio::time::{Instant, Sleep, sleep};
use tonic::Status;

use super::Excess;
use super::aside::{self, LARGE_BYTES};
use super::load::Load;
use super::messages::{Largest, Messages};
use crate::effort;

/// So many bytes earn the sender its time anew. A trickle does not.
const STRETCH_BYTES: usize = 64 << 10;

/// A request beyond this size may take long to decide, which its connection should not wait for.
const GUEST_BYTES: usize = 4 << 10;

pub struct Paced {
    body: Incoming,
    /// `None` for a gRPC stream, which may pause as it likes.
    pace: Option<Pace>,
    messages: Option<Messages>,
    /// It waits until the messages before it have been read.
    refusal: Option<Status>,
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
        Self { body, pace, messages: None, refusal: None, received: 0, is_known_large: false }
    }

    /// Says that the body is gRPC's.
    pub fn expect_messages(&mut self, largest: Largest) {
        self.messages = Some(Messages::new(largest));
    }

    fn poll_in_time(&mut self, context: &mut Context<'_>) -> Poll<Result<Option<Frame<Bytes>>, Error>> {
        let Self { body, pace, received, is_known_large, .. } = self;
        let Some(pace) = pace else {
            return Pin::new(body).poll_frame(context).map(Option::transpose).map_err(Error::new);
        };
        if *received > GUEST_BYTES && aside::is_guest() {
            return Poll::Pending;
        }
        if *received > LARGE_BYTES && !std::mem::replace(is_known_large, true) {
            // This sends the call aside before it parses what it has read.
            ready!(effort::end_turn(context));
        }
        let Poll::Ready(frame) = Pin::new(body).poll_frame(context) else {
            ready!(pace.waiting.get_or_insert_with(|| Box::pin(sleep(pace.left))).as_mut().poll(context));
            return Poll::Ready(Err(Error::new(Excess::slow_body())));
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
        Poll::Ready(Ok(frame))
    }

    fn make_room(&mut self, data: &mut Bytes) -> Result<(), Excess> {
        let Some(messages) = &mut self.messages else {
            let counted = self.received.saturating_sub(LARGE_BYTES).min(data.len());
            return if counted > 0 { Load::hold(counted) } else { Ok(()) };
        };
        if let Err((admitted, refusal)) = messages.admit(data) {
            data.truncate(admitted);
            self.refusal = Some(refusal);
        }
        Ok(())
    }
}

impl Body for Paced {
    type Data = Bytes;
    type Error = Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, Error>>> {
        if let Some(refusal) = &self.refusal {
            return Poll::Ready(Some(Err(Error::new(refusal.clone()))));
        }
        let mut frame = ready!(self.poll_in_time(context))?;
        if let Some(data) = frame.as_mut().and_then(Frame::data_mut) {
            self.make_room(data).map_err(Error::new)?;
        }
        Poll::Ready(frame.map(Ok))
    }

    fn is_end_stream(&self) -> bool {
        self.refusal.is_none() && self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
