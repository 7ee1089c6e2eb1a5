//! A response's body. The call is in flight until the caller has taken it.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::body::{Body, Bytes};
use hyper::body::{Frame, SizeHint};

use super::Excess;
use super::activity::Activity;
use super::deadline::Deadline;
use super::load::Load;
use super::tally::Ticket;

pub struct Answer {
    body: Body,
    stay: Option<Stay>,
    load: Option<Load>,
}

/// How an answer keeps its connection open.
pub enum Stay {
    /// Until the deadline, however quiet it is.
    Grpc { deadline: Deadline, _busy: Ticket },
    /// For as long as the caller goes on reading.
    Http(Arc<Activity>),
}

impl Answer {
    pub(super) fn new(body: Body, stay: Option<Stay>, load: Option<Load>) -> Self {
        Self { body, stay, load }
    }
}

impl hyper::body::Body for Answer {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let Self { body, stay, load } = self.get_mut();
        if matches!(stay, Some(Stay::Grpc { deadline, .. }) if deadline.has_passed()) {
            (*body, *stay) = (Body::empty(), None);
            let mut trailers = Excess::deadline().into_response(true).into_parts().0.headers;
            trailers.remove(axum::http::header::CONTENT_TYPE);
            return Poll::Ready(Some(Ok(Frame::trailers(trailers))));
        }
        let frame = Load::lent(load, || Pin::new(body).poll_frame(context));
        match stay {
            Some(Stay::Grpc { deadline, .. }) if frame.is_pending() => deadline.watch(context),
            Some(Stay::Http(activity)) => activity.stir(),
            _ => {}
        }
        frame
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
