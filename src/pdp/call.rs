//! One request's way to a decision: the engine and the finders in turn.

use std::future::{Ready, ready};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use arc_swap::Guard;
use futures_util::future::{BoxFuture, Either};

use super::Parts;
use super::found::{Found, Question};
use super::observer::{Observer, Watch};
use crate::catalog::Snapshot;
use crate::engine::{Failure, Node, Scrutiny};
use crate::finders::{Change, Clock, Inquiry, Site};
use crate::format::xml;
use crate::xacml::{Decision, Outcome, Request, Status};

/// How often `access-permitted` may be invoked for one decision, which also ends a loop (§A.3.16).
const MOST_NESTED_DECISIONS: usize = 64;

/// However many decisions a request takes, they share one snapshot and one reading of the clock.
pub struct Call<'p> {
    pub pdp: &'p Parts,
    pub snapshot: Guard<Arc<Snapshot>>,
    pub clock: Clock,
    pub is_authorizing: bool,
    pub change: Option<&'p Change>,
    pub scrutiny: Scrutiny,
    /// Only a server's calls are watched.
    pub watch: Option<Watch<'p>>,
}

/// Counts the invocations of `access-permitted`, from the first one on.
type Nesting<'a> = Option<&'a AtomicUsize>;

impl<'p> Call<'p> {
    #[inline]
    pub fn new(pdp: &'p Parts) -> Self {
        Self {
            pdp,
            snapshot: pdp.catalog.snapshot(),
            clock: Clock::default(),
            is_authorizing: false,
            change: None,
            scrutiny: Scrutiny::None,
            watch: None,
        }
    }

    #[inline]
    pub fn authorizing(pdp: &'p Parts) -> Self {
        Self { is_authorizing: true, ..Self::new(pdp) }
    }

    #[inline]
    pub fn observe(&mut self, explains: bool) {
        self.watch = self.pdp.observer.get().map(Observer::watch);
        self.scrutiny = if explains { Scrutiny::Full } else { self.watch.map_or(Scrutiny::None, Watch::scrutiny) };
    }

    #[inline(always)]
    pub fn end_decide(&self, request: &Request, outcomes: &mut [Outcome]) {
        self.watch.into_iter().for_each(Watch::end_decide);
        if request.explains {
            outcomes.iter_mut().for_each(Outcome::explain_if_bare);
        }
    }

    #[inline]
    pub fn inquiry<'a>(&'a self, request: &'a Request, site: Option<&'a Site>) -> Inquiry<'a> {
        Inquiry { request, site, clock: &self.clock, is_authorizing: self.is_authorizing, change: self.change }
    }

    /// A request for exactly one decision.
    #[expect(clippy::manual_async_fn, reason = "on an `async fn`, the attribute would not reach the body")]
    pub fn individual(&self, request: &Request, nesting: Nesting<'_>) -> impl Future<Output = Outcome> {
        #[inline(always)]
        async move {
            // With no resources every path has the default policy, so the path is not even read.
            let mut outcome = if self.pdp.repository.is_empty() {
                self.decide_under(&self.snapshot.default, request, None, nesting).await
            } else {
                self.decide_in_repository(request, nesting).await.unwrap_or_else(Outcome::indeterminate)
            };
            if let (Some(watch), None) = (self.watch, nesting) {
                watch.decided(self, request, &mut outcome);
            }
            outcome.echo(request);
            outcome
        }
    }

    async fn decide_in_repository(&self, request: &Request, nesting: Nesting<'_>) -> Result<Outcome, Status> {
        let site = self.site_of(request).await?;
        let policy = self.effective_policy(site.as_ref()).await?;
        Ok(self.decide_under(&policy, request, site.as_ref(), nesting).await)
    }

    #[inline(always)]
    pub fn decide_under<'a>(
        &'a self,
        policy: &'a Node,
        request: &'a Request,
        site: Option<&'a Site>,
        nesting: Nesting<'a>,
    ) -> Either<Ready<Outcome>, BoxFuture<'a, Outcome>> {
        let inquiry = self.inquiry(request, site);
        let mut found = Found::default();
        let is_quick = self.scrutiny != Scrutiny::Full;
        match is_quick.then(|| found.evaluate(policy, &inquiry, &self.pdp.finders, self.scrutiny)).flatten() {
            Some(outcome) => Either::Left(ready(outcome)),
            None => Either::Right(self.decide_waiting(policy, inquiry, found, nesting)),
        }
    }

    /// Fetches what evaluation stopped at and runs it again, until it gets through.
    /// It is boxed so that the usual decision, which never waits, does not carry its state.
    #[inline(never)]
    fn decide_waiting<'a>(
        &'a self,
        policy: &'a Node,
        inquiry: Inquiry<'a>,
        mut found: Found,
        nesting: Nesting<'a>,
    ) -> BoxFuture<'a, Outcome> {
        Box::pin(async move {
            let first = AtomicUsize::new(0);
            loop {
                found.fetch(&self.pdp.finders, self.pdp.limits.finder_timeout).await;
                for question in found.open_questions() {
                    question.answer =
                        Some(self.access_permitted(inquiry.request, question, nesting.unwrap_or(&first)).await);
                }
                if let Some(mut outcome) = found.evaluate(policy, &inquiry, &self.pdp.finders, self.scrutiny) {
                    if self.scrutiny == Scrutiny::Full {
                        self.complete(&mut outcome, policy, &inquiry, found.seen(&self.pdp.finders)).await;
                    }
                    return outcome;
                }
            }
        })
    }

    /// §A.3.16. An Indeterminate is passed on, since under `not` a plain false could permit.
    async fn access_permitted(
        &self,
        request: &Request,
        question: &Question,
        invocations: &AtomicUsize,
    ) -> Result<bool, Failure> {
        if invocations.fetch_add(1, Ordering::Relaxed) >= MOST_NESTED_DECISIONS {
            return Err(Failure::fault(format!(
                "`access-permitted` exceeds the limit of {MOST_NESTED_DECISIONS} invocations"
            )));
        }
        let mut nested = request.retaining(|key| key.category() != question.category);
        nested.forget_content(&question.category);
        xml::read_attributes(&mut nested, &question.category, &question.attributes, &self.pdp.limits)
            .map_err(|problem| Failure::syntax(format!("`access-permitted`: {problem}")))?;
        let outcome = self.individual(&nested, Some(invocations)).await;
        match outcome.status() {
            Some(status) => Err(Failure::fault(status.message())),
            None => Ok(outcome.decision() == Decision::Permit),
        }
    }
}
