//! The one way in: every transport and every command converts its input and calls a [`Pdp`].

mod access;
mod authorization;
mod authorize;
mod builder;
mod call;
mod explain;
mod filter;
mod found;
mod guard;
mod individual;
mod integrity;
mod manage;
mod multiple;
mod observer;
mod repetition;
mod scope;
mod venue;

use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{fmt, slice};

pub use self::access::{AccessRequest, InvalidRequest};
pub use self::authorization::Authorization;
pub(crate) use self::authorize::ADMINISTRATOR;
pub use self::builder::PdpBuilder;
use self::call::Call;
pub(crate) use self::filter::Indexes;
use self::filter::LatestOutline;
pub use self::filter::{Filter, FilterError};
pub(crate) use self::integrity::Fate;
pub(crate) use self::manage::{ManageError, Manager};
pub(crate) use self::observer::{DecisionLog, Entry, LoggedAttribute, MASK, Masks, Observer, WhenFull};
use crate::catalog::{Catalog, Change};
use crate::finders::{self, Finders};
use crate::format::{self, Dialect, Reading};
use crate::origin::Origin;
use crate::repository::{Address, AddressError};
use crate::{Error, Limits, Outcome, Repository, Request, Response, Status};

/// A policy decision point. Clones share everything, and any number of threads may ask at once.
///
/// Any executor will do, but the time-out of a finder that gives [`Answer::later`](crate::Answer::later)
/// holds only on Tokio.
///
/// # Panics
/// If it has to wait for such a finder on a Tokio runtime whose timer is not enabled.
#[derive(Clone)]
pub struct Pdp(Arc<Parts>);

struct Parts {
    catalog: Arc<Catalog>,
    repository: Repository,
    finders: Finders,
    limits: Limits,
    indexes: Arc<Indexes>,
    latest_outline: LatestOutline,
    /// Set when it is first served.
    observer: OnceLock<Observer>,
}

impl Pdp {
    /// Starts from the built-in policies and an empty repository.
    pub fn builder() -> PdpBuilder {
        PdpBuilder::default()
    }

    /// Decides an XACML request.
    ///
    /// A resource-id that is a repository path is decided under that resource's effective policy,
    /// and any other under the default policy. Whatever goes wrong is Indeterminate.
    pub async fn decide(&self, request: &Request) -> Response {
        let mut call = Call::new(&self.0);
        call.observe(request.explains);
        if request.may_be_multiple() {
            let mut response = Box::pin(call.multiple(request)).await;
            call.end_decide(request, &mut response.outcomes);
            return response;
        }
        let mut outcome = call.individual(request, None).await;
        call.end_decide(request, slice::from_mut(&mut outcome));
        // Made after this, the response is written straight to its place.
        drop(call);
        outcome.into()
    }

    /// Decides a request written as XACML 1.x, 2.0 or 3.0 XML or as JSON, and answers in the same way.
    ///
    /// A document that cannot be read is answered too: Indeterminate, with a syntax error.
    pub async fn decide_document(&self, document: &[u8]) -> String {
        let (dialect, response) = self.answer(format::read_request(document, &self.0.limits)).await;
        dialect.write(&response)
    }

    /// Tells whether a caller may act on a repository path, as Fedora's authorization delegate would.
    ///
    /// `Ok` does not mean yes: go by [`Authorization::is_allowed`].
    ///
    /// # Errors
    /// If the path is no repository path or could be read in two ways, or the request is malformed.
    pub async fn authorize(&self, request: &AccessRequest) -> Result<Authorization, InvalidRequest> {
        self.authorize_change(request, None).await
    }

    /// As [`Self::authorize`], for a write whose effect is known, or known not to be.
    pub(crate) async fn authorize_change(
        &self,
        request: &AccessRequest,
        change: Option<&finders::Change>,
    ) -> Result<Authorization, InvalidRequest> {
        let mut call = Call { change, ..Call::authorizing(&self.0) };
        call.observe(request.explains);
        let mut answer = call.authorize(request).await?;
        call.watch.into_iter().for_each(|watch| watch.authorized(&call, request, &mut answer));
        if request.explains
            && let Ok(asked) = self.0.repository.address(&request.path)
        {
            answer.complete_explanation(&asked.path, &request.actions);
        }
        Ok(answer)
    }

    /// Reads the policy files again and says whether any had changed. It blocks while it does.
    ///
    /// # Errors
    /// If a file is broken. The last good policies then stay in force, all of them.
    pub fn reload(&self) -> Result<bool, Error> {
        self.0.catalog.reload(&Change::Unknown)
    }

    pub(crate) async fn answer(&self, (dialect, read): Reading) -> (Dialect, Response) {
        match read {
            Ok(request) => (dialect, self.decide(&request).await),
            Err(status) => (dialect, Outcome::indeterminate(status).into()),
        }
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.0.limits
    }

    /// What a caller's text names.
    pub(crate) async fn address(&self, text: &str) -> Result<Address, AddressError> {
        Call::new(&self.0).read_address(|| self.0.repository.address(text)).await
    }

    /// From now on its decisions are counted and kept. One that is observed already keeps its observer.
    pub(crate) fn observe(&self, observer: Observer) {
        self.0.observer.get_or_init(|| observer);
    }

    pub(crate) fn observer(&self) -> Option<&Observer> {
        self.0.observer.get()
    }

    /// The origin for a message with an id of its own, if anything would note it.
    #[inline]
    pub(crate) fn origin_named(&self, id: &str) -> Option<Origin> {
        self.decision_log().and_then(|_| Origin::named(id))
    }

    pub(crate) fn decision_log(&self) -> Option<&DecisionLog> {
        self.0.decision_log()
    }

    /// For each item of a batch or a stream. An error is its answer.
    pub(crate) async fn make_way(&self) -> Result<(), Status> {
        match self.decision_log() {
            Some(log) => log.make_way().await,
            None => Ok(()),
        }
    }

    /// Whether the program's own log should say who was refused what.
    pub(crate) fn may_log_values(&self) -> bool {
        self.observer().is_none_or(|observer| observer.masks.is_empty())
    }

    pub(crate) fn catalog(&self) -> &Catalog {
        &self.0.catalog
    }

    pub(crate) fn repository(&self) -> &Repository {
        &self.0.repository
    }

    pub(crate) fn has_remote_repository(&self) -> bool {
        self.0.repository.as_fedora().is_some()
    }

    /// Why the repository cannot be reached, going by any answer that it gave within `age`.
    pub(crate) async fn outage(&self, age: Duration) -> Option<String> {
        self.0.repository.as_fedora()?.client.confirm(age).await.err()
    }

    /// `None` while the default policy is gone.
    pub(crate) fn default_policy_id(&self) -> Option<String> {
        let snapshot = self.0.catalog.snapshot();
        snapshot.has_default.then(|| snapshot.default.id().to_owned())
    }
}

impl Parts {
    fn decision_log(&self) -> Option<&DecisionLog> {
        self.observer.get()?.log.as_ref()
    }
}

impl fmt::Debug for Pdp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pdp").field("default_policy", &self.default_policy_id()).finish_non_exhaustive()
    }
}
