//! One request's way to a decision: the effective policy, then the engine and the finders in turn.

use std::future::Future;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use arc_swap::Guard;

use super::Parts;
use super::found::{Found, Question};
use crate::catalog::Snapshot;
use crate::engine::{Failure, Node};
use crate::finders::{Clock, Inquiry, Site};
use crate::format::xml;
use crate::repository::{Address, unreadable};
use crate::xacml::{Decision, Outcome, Request, Status, quoted};

/// How often `access-permitted` may be invoked for one decision, which also ends a loop (§A.3.16).
const MOST_NESTED_DECISIONS: usize = 64;

/// However many decisions a request takes, they share one snapshot and one reading of the clock.
pub struct Call<'p> {
    pub pdp: &'p Parts,
    pub snapshot: Guard<Arc<Snapshot>>,
    pub clock: Clock,
}

/// Counts the invocations of `access-permitted`, from the first one on.
type Nesting<'a> = Option<&'a AtomicUsize>;

impl<'p> Call<'p> {
    #[inline]
    pub fn new(pdp: &'p Parts) -> Self {
        Self { pdp, snapshot: pdp.catalog.snapshot(), clock: Clock::default() }
    }

    /// A request for exactly one decision.
    pub async fn individual(&self, request: &Request, nesting: Nesting<'_>) -> Outcome {
        let mut outcome = match self.site_of(request) {
            Ok(site) => self.decide_at(request, site.as_ref(), nesting).await,
            Err(status) => Outcome::indeterminate(status),
        };
        outcome.echo(request);
        outcome
    }

    /// With no resources every path has the default policy, so the path is not even read.
    #[inline]
    fn site_of(&self, request: &Request) -> Result<Option<Site>, Status> {
        if self.pdp.repository.is_empty() {
            return Ok(None);
        }
        let address = Site::address_in(request).map_err(|ambiguous| Status::syntax_error(ambiguous.to_string()))?;
        address.map(|address| self.site_at(address)).transpose()
    }

    pub fn site_at(&self, address: Address) -> Result<Site, Status> {
        let place =
            self.pdp.repository.nearest(&address.path).map_err(|cause| Status::processing_error(unreadable(&cause)))?;
        Ok(Site { address, place })
    }

    /// The nearest link's policy, else the default. A broken link never falls back on its parent's.
    #[inline]
    pub fn effective_policy(&self, site: Option<&Site>) -> Result<&Node, Status> {
        let Some((path, linking)) = site.and_then(|site| site.place.as_ref()?.linking.as_deref()) else {
            return Ok(&self.snapshot.default);
        };
        let broken = |cause| {
            Status::processing_error(format!("the policy link on {} is broken: {cause}", quoted(path.as_str())))
        };
        match &*linking.links {
            [id] => self.snapshot.linked(id).ok_or_else(|| broken("its policy is not loaded")),
            _ => Err(broken("there is more than one")),
        }
    }

    pub async fn decide_at(&self, request: &Request, site: Option<&Site>, nesting: Nesting<'_>) -> Outcome {
        let policy = match self.effective_policy(site) {
            Ok(policy) => policy,
            Err(status) => return Outcome::indeterminate(status),
        };
        let inquiry = Inquiry { request, site, clock: &self.clock };
        let mut found = Found::default();
        match found.evaluate(policy, &inquiry, &self.pdp.finders) {
            Some(outcome) => outcome,
            None => self.decide_waiting(policy, inquiry, found, nesting).await,
        }
    }

    /// Fetches what evaluation stopped at and runs it again, until it gets through.
    /// It is boxed so that the usual decision, which never waits, does not carry its state.
    fn decide_waiting<'a>(
        &'a self,
        policy: &'a Node,
        inquiry: Inquiry<'a>,
        mut found: Found,
        nesting: Nesting<'a>,
    ) -> Pin<Box<dyn Future<Output = Outcome> + Send + 'a>> {
        Box::pin(async move {
            let first = AtomicUsize::new(0);
            loop {
                found.fetch(self.pdp.limits.finder_timeout).await;
                for question in found.open_questions() {
                    question.answer =
                        Some(self.access_permitted(inquiry.request, question, nesting.unwrap_or(&first)).await);
                }
                if let Some(outcome) = found.evaluate(policy, &inquiry, &self.pdp.finders) {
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
