//! The one way in: every transport and every command converts its input and calls a [`Pdp`].

mod access;
mod authorization;
mod authorize;
mod builder;
mod call;
mod filter;
mod found;
mod guard;
mod individual;
mod integrity;
mod manage;
mod multiple;
mod scope;
mod venue;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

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
use crate::catalog::{Catalog, Change};
use crate::finders::{self, Finders};
use crate::format::{self, Dialect, Reading};
use crate::repository::{Address, AddressError};
use crate::{Error, Limits, Outcome, Repository, Request, Response};

/// A policy decision point. Clones share everything, and any number of threads may ask at once.
///
/// A decision waits only for a [`Finder`](crate::Finder) that answers later, so with none of those
/// any executor will do.
#[derive(Clone)]
pub struct Pdp(Arc<Parts>);

struct Parts {
    catalog: Arc<Catalog>,
    repository: Repository,
    finders: Finders,
    limits: Limits,
    indexes: Arc<Indexes>,
    latest_outline: LatestOutline,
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
        let call = Call::new(&self.0);
        if request.may_be_multiple() {
            return Box::pin(call.multiple(request)).await;
        }
        call.individual(request, None).await.into()
    }

    /// Decides a request written as XACML 1.x, 2.0 or 3.0 XML or as JSON, and answers in the same way.
    pub async fn decide_document(&self, document: &[u8]) -> String {
        let (dialect, response) = self.answer(format::read_request(document, &self.0.limits)).await;
        dialect.write(&response)
    }

    /// Tells whether a caller may act on a repository path, as Fedora's authorization delegate would.
    ///
    /// # Errors
    /// If the path is no repository path or could be read in two ways, or the request is malformed.
    pub async fn authorize(&self, request: &AccessRequest) -> Result<Authorization, InvalidRequest> {
        Call::authorizing(&self.0).authorize(request).await
    }

    /// As [`Self::authorize`], for a write whose effect is known, or known not to be.
    pub(crate) async fn authorize_change(
        &self,
        request: &AccessRequest,
        change: Option<&finders::Change>,
    ) -> Result<Authorization, InvalidRequest> {
        Call { change, ..Call::authorizing(&self.0) }.authorize(request).await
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

impl fmt::Debug for Pdp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pdp").field("default_policy", &self.default_policy_id()).finish_non_exhaustive()
    }
}
