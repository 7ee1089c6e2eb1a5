//! A request's body. As much of it is held as must be judged, and the rest is streamed.

use std::time::Duration;

use axum::body::Bytes;
use axum::http::{HeaderMap, header};
use futures_util::{Stream, StreamExt, stream};
use http_body_util::{BodyExt, BodyStream, StreamBody};
use hyper::body::{Body, Frame};
use tokio::time::timeout;

use crate::server::overload::Paced;
use crate::server::payload::cut_off;
use crate::server::refusal::Refusal;

/// A client that is cut off while it sends sees a broken connection, and not the refusal.
const DISCARDING_TIME: Duration = Duration::from_secs(2);

pub struct Payload {
    held: Vec<u8>,
    /// `None` once all has come.
    rest: Option<Paced>,
}

impl Payload {
    pub fn new(body: Paced) -> Self {
        Self { held: Vec::new(), rest: Some(body).filter(|body| !body.is_end_stream()) }
    }

    /// All of the body, or if it is longer than `most` bytes at least that many.
    pub async fn opening(&mut self, most: usize) -> Result<&[u8], Refusal> {
        self.fill(most).await?;
        Ok(&self.held)
    }

    /// `None` if it is longer than `most` bytes.
    pub async fn whole(&mut self, most: usize) -> Result<Option<&[u8]>, Refusal> {
        Ok(Some(self.opening(most).await?).filter(|bytes| bytes.len() <= most))
    }

    async fn fill(&mut self, most: usize) -> Result<(), Refusal> {
        while let Some(rest) = self.rest.as_mut().filter(|_| self.held.len() <= most) {
            match rest.frame().await.transpose() {
                Ok(Some(frame)) => self.held.extend(frame.data_ref().into_iter().flatten()),
                Ok(None) => self.rest = None,
                Err(cause) => return Err(cut_off(&cause)),
            }
        }
        Ok(())
    }

    pub fn replace(&mut self, bytes: Vec<u8>) {
        *self = Self { held: bytes, rest: None };
    }

    /// `None` if the client has not said.
    pub fn length(&self) -> Option<u64> {
        let rest = self.rest.as_ref().map_or(Some(0), |rest| rest.size_hint().exact())?;
        Some(rest + self.held.len() as u64)
    }

    pub fn take(&mut self) -> StreamBody<impl Stream<Item = Result<Frame<Bytes>, axum::Error>> + Send + Sync + use<>> {
        let held = Some(std::mem::take(&mut self.held)).filter(|held| !held.is_empty());
        let rest = stream::iter(self.rest.take()).flat_map(BodyStream::new);
        StreamBody::new(stream::iter(held.map(|held| Ok(Frame::data(held.into())))).chain(rest))
    }

    pub async fn discard(&mut self, headers: &HeaderMap) {
        let is_unsent = self.held.is_empty() && headers.contains_key(header::EXPECT);
        if let Some(rest) = self.rest.as_mut().filter(|_| !is_unsent) {
            timeout(DISCARDING_TIME, async { while let Some(Ok(_)) = rest.frame().await {} }).await.ok();
        }
    }
}
