//! `DecisionService`: `Authorize` and `Decide`, each as a single call, a batch and a stream, and `Filter`.

use std::future::ready;

use futures_util::stream::{self, BoxStream};
use futures_util::{FutureExt, Stream, StreamExt, TryStreamExt};
use prost::Message;
use tonic::{Request, Response, Status, Streaming};

use super::head_start::with_head_start;
use super::proto::decision_service_server::DecisionService;
use super::proto::{
    AuthorizeBatchRequest, AuthorizeBatchResponse, AuthorizeRequest, AuthorizeResponse, DecideBatchRequest,
    DecideBatchResponse, DecideRequest, DecideResponse, FilterRequest, FilterResponse,
};
use super::{authorize, filter};
use crate::origin::Origin;
use crate::server::drain::Drain;
use crate::server::in_order::in_order;
use crate::{Pdp, effort, limits};

/// Reading so much of a request counts as one step of the task's turn.
const BYTES_PER_STEP: usize = 512;
/// A batch's answers are held until the last is made, and scopes or explanations make each far larger than its request.
const MOST_HELD_REQUESTS: usize = 8;

type Reply<T> = Result<Response<T>, Status>;
type Answers<T> = BoxStream<'static, Result<T, Status>>;

#[derive(Debug)]
pub struct Decisions {
    pub pdp: Pdp,
    pub drain: Drain,
}

/// A request that is answered whatever is wrong with it, so that it fails alone.
pub trait Question: Message + Sized + 'static {
    type Answer: Message + 'static;

    /// `bytes` is the encoded length. The question is lent, since each `async` layer would hold a copy of its own.
    fn answer(&mut self, bytes: usize, pdp: &Pdp) -> impl Future<Output = Self::Answer> + Send;

    /// For one that the decision log has no room for.
    fn turn_away(self, cause: crate::Status, pdp: &Pdp) -> Self::Answer;
}

impl Decisions {
    async fn batch<Q: Question>(&self, questions: Vec<Q>) -> Result<Vec<Q::Answer>, Status> {
        let most = self.pdp.limits().batch;
        if questions.len() > most {
            return Err(Status::invalid_argument(limits::exceeded(
                "the number of requests in the batch",
                "max-batch",
                most,
            )));
        }
        let (mut held, mut bytes) = (Vec::with_capacity(questions.len()), 0);
        let most = self.pdp.limits().worth_of_requests(MOST_HELD_REQUESTS);
        let mut answers = self.answers(stream::iter(questions).map(Ok));
        while let Some(answer) = answers.try_next().await? {
            bytes += answer.encoded_len();
            if bytes > most {
                let what = "the size of the batch's answers";
                return Err(Status::invalid_argument(limits::exceeded(what, "a multiple of max-request-bytes", most)));
            }
            held.push(answer);
        }
        Ok(held)
    }

    fn stream<Q: Question>(&self, questions: Request<Streaming<Q>>) -> Response<Answers<Q::Answer>> {
        Response::new(with_head_start(self.answers(self.drain.cut_short(questions.into_inner()))).boxed())
    }

    /// An error takes its turn behind the answers before it.
    fn answers<Q: Question, S>(&self, questions: S) -> impl Stream<Item = Result<Q::Answer, Status>> + Unpin + use<Q, S>
    where
        S: Stream<Item = Result<Q, Status>>,
    {
        // A stream's answers are made after the call that opened it has returned.
        let (pdp, origin) = (self.pdp.clone(), Origin::current());
        let answer = move |question: Result<Q, Status>| {
            let mut question = match question {
                Ok(question) => question,
                Err(failure) => return ready(Err(failure)).boxed(),
            };
            let pdp = pdp.clone();
            let work = async move {
                let bytes = question.encoded_len();
                effort::spend(bytes / BYTES_PER_STEP).await;
                Ok(match pdp.make_way().await {
                    Ok(()) => question.answer(bytes, &pdp).await,
                    Err(cause) => question.turn_away(cause, &pdp),
                })
            }
            .boxed();
            if origin.is_some() { Origin::within(origin.clone(), work).boxed() } else { work }
        };
        in_order(questions.map(answer))
    }
}

#[tonic::async_trait]
impl DecisionService for Decisions {
    type AuthorizeStreamStream = Answers<AuthorizeResponse>;
    type DecideStreamStream = Answers<DecideResponse>;

    async fn authorize(&self, mut request: Request<AuthorizeRequest>) -> Reply<AuthorizeResponse> {
        let bytes = request.get_ref().encoded_len();
        let answer = authorize::answer(request.get_mut(), bytes, &self.pdp).await;
        answer.map(Response::new).map_err(Status::invalid_argument)
    }

    async fn authorize_batch(&self, request: Request<AuthorizeBatchRequest>) -> Reply<AuthorizeBatchResponse> {
        Ok(Response::new(AuthorizeBatchResponse { responses: self.batch(request.into_inner().requests).await? }))
    }

    async fn authorize_stream(
        &self,
        requests: Request<Streaming<AuthorizeRequest>>,
    ) -> Reply<Self::AuthorizeStreamStream> {
        Ok(self.stream(requests))
    }

    async fn decide(&self, mut request: Request<DecideRequest>) -> Reply<DecideResponse> {
        let bytes = request.get_ref().encoded_len();
        Ok(Response::new(request.get_mut().answer(bytes, &self.pdp).await))
    }

    async fn decide_batch(&self, request: Request<DecideBatchRequest>) -> Reply<DecideBatchResponse> {
        Ok(Response::new(DecideBatchResponse { responses: self.batch(request.into_inner().requests).await? }))
    }

    async fn decide_stream(&self, requests: Request<Streaming<DecideRequest>>) -> Reply<Self::DecideStreamStream> {
        Ok(self.stream(requests))
    }

    async fn filter(&self, request: Request<FilterRequest>) -> Reply<FilterResponse> {
        filter::answer(request.into_inner(), &self.pdp).await.map(Response::new).map_err(filter::status_of)
    }
}
