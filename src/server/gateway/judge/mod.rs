//! Which decisions a request needs. Whatever is not listed here is for `fedoraAdmin` only.

mod acl;
mod membership;
mod quirks;
mod tree;
mod write;

use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;

use super::headers;
use super::passage::Passage;
use super::payload::Payload;
use super::target::{Endpoint, Target, is_fit_for_new};
use crate::finders::Change;
use crate::repository::fedora::{Transaction, Version};
use crate::repository::{Path, Resource, uri_of};
use crate::server::refusal::Refusal;
use crate::xacml::action::{MODIFY_ACCESS_CONTROL, READ, REMOVE, SET_PROPERTY};
use crate::xacml::quoted;

/// How long a write waits for another to the same path.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

type Judged = Result<(), Refusal>;

impl Passage {
    pub async fn judge(&mut self, payload: &mut Payload) -> Judged {
        let is_four = self.version == Version::Four;
        if let Some(what) = headers::unjudgeable(&self.sent) {
            return Err(self.unjudgeable(what));
        }
        self.transaction.iter().try_for_each(|id| self.own_transaction(id))?;
        match (self.method.clone().as_str(), &self.target.endpoint) {
            (_, Endpoint::Unknown) => Err(self.unjudgeable("this endpoint")),
            ("POST", Endpoint::NewTransaction) if self.caller.user.is_some() => Ok(()),
            (_, Endpoint::NewTransaction) => {
                Err(self.caller.refused("a transaction is begun by a POST, after logging in"))
            }
            (_, Endpoint::Transaction { id, .. }) => self.own_transaction(id),
            ("GET" | "HEAD" | "OPTIONS", _) => self.judge_reading().await,
            ("PUT", Endpoint::Resource | Endpoint::Description) => self.judge_put(payload).await,
            ("POST", Endpoint::Resource) => self.judge_post(payload).await,
            ("PATCH", Endpoint::Resource | Endpoint::Description) => self.judge_patch(payload).await,
            ("DELETE", Endpoint::Resource) => self.judge_delete().await,
            ("COPY" | "MOVE", Endpoint::Resource) if is_four => self.judge_copy().await,
            // Fedora 6 answers that it has no such method.
            ("COPY" | "MOVE", Endpoint::Resource) => self.require(READ, &self.target.uri(), None).await,
            ("PUT" | "PATCH" | "DELETE", Endpoint::Acl) => self.judge_acl(payload).await,
            ("POST", Endpoint::Versions) => {
                payload.replace(Vec::new());
                self.look_afresh(&self.target.path).await?;
                self.require(SET_PROPERTY, &self.target.uri(), Some(&Change::default())).await
            }
            ("DELETE", Endpoint::Versions | Endpoint::Version | Endpoint::Tombstone) => {
                self.look_afresh(&self.target.path).await?;
                self.require(REMOVE, &self.target.uri(), None).await
            }
            _ => Err(self.unjudgeable("this method here")),
        }
    }

    async fn judge_reading(&mut self) -> Judged {
        self.was_absent = !self.is_committed().await?;
        self.require(READ, &self.target.uri(), None).await
    }

    /// Fedora has something where Trilby knew of nothing, so the ancestor's rules may not be the ones that hold.
    pub async fn judge_reading_again(&self) -> Judged {
        self.forget_unknown(&self.target.path).await;
        if !self.is_committed().await? && (self.transaction.is_none() || self.look(&self.target.path).await?.is_none())
        {
            return Err(self.unjudgeable("something that is no resource"));
        }
        self.require(READ, &self.target.uri(), None).await
    }

    async fn is_committed(&self) -> Result<bool, Refusal> {
        let (repository, path) = (self.pdp().repository(), &self.target.path);
        match repository.known(path) {
            Some(nearest) => Ok(nearest.path == *path),
            None => match repository.nearest(path).await {
                Ok(nearest) => Ok(nearest.path == *path),
                Err(cause) => Err(self.unknowable(&cause).await),
            },
        }
    }

    /// Forgets `path`, and the steps down to it that were taken to be absent.
    async fn forget_unknown(&self, path: &Path) {
        let nearest = self.pdp().repository().nearest(path).await.map_or(Path::ROOT, |nearest| nearest.path.clone());
        let steps = path.ancestors().take_while(|step| step.is_below(&nearest));
        steps.chain([path.clone()]).for_each(|step| self.gateway.fedora.forget(&step));
    }

    /// A write cannot be taken back, so it is never judged by what the cache holds of its target.
    async fn look_afresh(&self, path: &Path) -> Result<Option<Arc<Resource>>, Refusal> {
        self.forget_unknown(path).await;
        self.look(path).await
    }

    /// Otherwise a caller could put a container, with another write, where bytes were about to go unread.
    async fn take_turn(&mut self, path: &Path) -> Judged {
        let busy = |_| Refusal::new(StatusCode::CONFLICT, "another write to this path is under way");
        self.turn = Some(tokio::time::timeout(LONGEST_WAIT, self.gateway.turns.take(path)).await.map_err(busy)?);
        Ok(())
    }

    fn own_transaction(&self, id: &Transaction) -> Judged {
        match self.gateway.transactions.get(id) {
            Some(begun) if begun.user == self.caller.user => Ok(()),
            _ => Err(self.unjudgeable("a transaction that the caller did not begin here")),
        }
    }

    fn unjudgeable(&self, what: &str) -> Refusal {
        self.caller.refused(format!("the gateway cannot judge {what}, so it is for fedoraAdmin only"))
    }

    async fn require(&self, action: &str, uri: &str, change: Option<&Change>) -> Judged {
        self.caller.require(self.pdp(), action, uri, change).await
    }

    /// For a write to a path that a link, a reference or an ACL might name. Only a whole crawl can rule that out.
    async fn require_write(&self, action: &str, path: &Path, change: Option<&Change>) -> Judged {
        let uri = uri_of(path.as_str());
        let Some(crawl) = self.gateway.fedora.crawl.as_ref().filter(|crawl| !crawl.is_complete()) else {
            return self.require(action, &uri, change).await;
        };
        self.require(action, &uri, change).await?;
        if self.require(MODIFY_ACCESS_CONTROL, &uri, change).await.is_ok() {
            Ok(())
        } else if crawl.completes_soon().await {
            self.require(action, &uri, change).await
        } else {
            Err(self.caller.refused("until the crawl is complete, this needs modify_access_control"))
        }
    }

    /// Fedora reads some names as others, and Trilby cannot ask it beforehand how it will read a new one.
    async fn check_new_names(&self, new: &Target) -> Judged {
        if new.endpoint != Endpoint::Resource {
            return Err(self.unjudgeable("a resource of that name"));
        }
        for step in std::iter::once(new.path.clone()).chain(new.path.ancestors()) {
            if let Some((_, name)) = step.split().filter(|(_, name)| !is_fit_for_new(name, self.version))
                && self.look(&step).await?.is_none()
            {
                let version = if self.version == Version::Four { 4 } else { 6 };
                return Err(Refusal::bad_request(format!("Fedora {version} may misread the name {}", quoted(name))));
            }
        }
        Ok(())
    }
}
