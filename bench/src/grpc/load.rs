//! The load generator: one thread and one connection, with a fixed number of requests in flight.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::runtime::Runtime;
use tokio::sync::mpsc;
use tokio::time::timeout;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::{Channel, Endpoint};

use super::proto::decision_service_client::DecisionServiceClient;
use super::proto::{AuthorizeRequest, AuthorizeResponse};
use crate::engine::embedded;
use crate::timing::Sample;
use crate::tree::Question;

const LONGEST_PASS: Duration = Duration::from_secs(30);

#[derive(Clone, Copy)]
pub enum Form {
    Unary,
    Streamed,
}

/// A request and the answer that it must get.
#[derive(Clone)]
pub struct Call {
    pub request: AuthorizeRequest,
    pub is_allowed: bool,
}

impl From<Question> for Call {
    fn from(Question { user, group, action, path, is_allowed }: Question) -> Self {
        let (actions, groups) = (vec![action.to_owned()], vec![group.to_owned()]);
        Self { request: AuthorizeRequest { path, actions, user, groups, ..AuthorizeRequest::default() }, is_allowed }
    }
}

impl Call {
    fn check(&self, response: &AuthorizeResponse) -> Result<()> {
        ensure!(response.allowed == self.is_allowed, "the wrong answer to {:?}: {response:?}", self.request);
        Ok(())
    }
}

pub struct LoadGenerator {
    client: DecisionServiceClient<Channel>,
    calls: Vec<Call>,
    in_flight: usize,
    executor: Runtime,
}

impl LoadGenerator {
    pub fn connect(address: SocketAddr, calls: Vec<Call>, in_flight: usize) -> Result<Self> {
        let executor = embedded::executor()?;
        let endpoint = Endpoint::from_shared(format!("http://{address}"))?.tcp_nodelay(true);
        let client = DecisionServiceClient::new(executor.block_on(endpoint.connect())?);
        Ok(Self { client, calls, in_flight, executor })
    }

    /// Makes each call once.
    pub fn time(&self, form: Form) -> Result<Sample> {
        let pass = async {
            match form {
                Form::Unary => timeout(LONGEST_PASS, self.unary()).await,
                Form::Streamed => timeout(LONGEST_PASS, self.streamed()).await,
            }
        };
        Sample::of(self.calls.len(), || self.executor.block_on(pass).context("the service did not answer in time")?)
    }

    async fn unary(&self) -> Result<()> {
        let make = async |call: &Call| call.check(self.client.clone().authorize(call.request.clone()).await?.get_ref());
        stream::iter(&self.calls).map(make).buffer_unordered(self.in_flight).try_collect().await
    }

    /// Each answer lets one more request go.
    async fn streamed(&self) -> Result<()> {
        let (sender, receiver) = mpsc::unbounded_channel();
        let mut unsent = self.calls.iter().map(|call| call.request.clone());
        for request in unsent.by_ref().take(self.in_flight) {
            sender.send(request)?;
        }
        let requests = UnboundedReceiverStream::new(receiver);
        let mut responses = self.client.clone().authorize_stream(requests).await?.into_inner();
        for call in &self.calls {
            call.check(&responses.message().await?.context("the stream ended early")?)?;
            if let Some(request) = unsent.next() {
                sender.send(request)?;
            }
        }
        drop(sender);
        ensure!(responses.message().await?.is_none(), "the stream has more answers than requests");
        Ok(())
    }
}
