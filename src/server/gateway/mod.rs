//! A reverse proxy that makes each request to Fedora's REST API into decisions, and passes on what they allow.

pub(crate) mod body;
mod forward;
mod headers;
mod judge;
pub(crate) mod names;
mod passage;
mod payload;
mod target;
mod transactions;

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::http::Request;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};

use self::passage::Passage;
use self::payload::Payload;
use self::target::{Endpoint, Target};
use self::transactions::Transactions;
use super::access_roles;
use super::callers::{Caller, Callers, Peer};
use super::overload::Paced;
use super::refusal::Refusal;
use crate::Error;
use crate::origin::Origin;
use crate::pdp::Manager;
use crate::repository::Turns;
use crate::repository::fedora::{Fedora, Version};

#[derive(Clone)]
pub struct Gateway(Arc<Shared>);

struct Shared {
    manager: Manager,
    callers: Callers,
    fedora: Arc<Fedora>,
    transactions: Transactions,
    turns: Turns,
}

impl Gateway {
    pub fn new(manager: Manager, callers: Callers) -> Result<Self, Error> {
        let fedora = manager.pdp.repository().as_fedora().filter(|fedora| fedora.crawl.is_some()).cloned();
        let fedora = fedora.ok_or_else(|| Error::new("--gateway needs Fedora's base URL as --repository"))?;
        Ok(Self(Arc::new(Shared {
            manager,
            callers,
            fedora,
            transactions: Transactions::new(),
            turns: Turns::default(),
        })))
    }

    pub async fn answer(self, request: Request<Paced>, peer: Peer) -> Response {
        let (request, body) = request.into_parts();
        let mut payload = Payload::new(body);
        match Origin::within(Origin::of(&request.headers), Box::pin(self.pass(&request, &mut payload, peer))).await {
            Ok(response) => response,
            Err(refusal) => {
                payload.discard(&request.headers).await;
                refusal.into_response()
            }
        }
    }

    async fn pass(&self, request: &Parts, payload: &mut Payload, peer: Peer) -> Result<Response, Refusal> {
        let caller = self.0.callers.identify(&request.headers, peer).await?;
        let version = self.version().await?;
        let target = Target::parse(request.uri.path(), &self.0.fedora.client.base, version)?;
        if target.endpoint == Endpoint::AccessRoles {
            return self.access_roles(&caller, &target, request, payload).await;
        }
        let mut passage = Passage::new(self.0.clone(), caller, version, target, request)?;
        if !passage.caller.is_administrator() {
            passage.judge(payload).await?;
        }
        passage.keep_roles(payload).await?;
        passage.keep_policies_whole(payload).await?;
        passage.forward(payload).await
    }

    async fn version(&self) -> Result<Version, Refusal> {
        let client = &self.0.fedora.client;
        if client.version().is_none() {
            client.confirm(Duration::from_secs(1)).await.map_err(|cause| Refusal::unavailable(&cause))?;
        }
        client.version().ok_or_else(|| Refusal::unavailable("its version is not known"))
    }

    async fn access_roles(
        &self,
        caller: &Caller,
        target: &Target,
        request: &Parts,
        payload: &mut Payload,
    ) -> Result<Response, Refusal> {
        if target.transaction.is_some() || request.headers.contains_key(headers::ATOMIC_ID) {
            return Err(Refusal::bad_request("roles cannot be part of a transaction"));
        }
        access_roles::answer(&self.0.manager, caller, &target.path, request, Body::new(payload.take())).await
    }
}

impl std::fmt::Debug for Gateway {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Gateway").finish_non_exhaustive()
    }
}
