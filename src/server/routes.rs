//! Which service gets a request.

use std::convert::Infallible;

use axum::Router;
use axum::body::Body;
use axum::http::{Request, Response, StatusCode};
use futures_util::TryFutureExt;
use futures_util::future::Either;
use hyper::body::Incoming;
use hyper::service::{Service, service_fn};
use tonic::codegen::Service as _;

use super::callers::{Callers, Peer};
use super::grpc::{self, Admin, DecisionRoute};
use super::operations::{self, Readiness};
use crate::Error;
use crate::pdp::Manager;

#[derive(Debug, Clone)]
pub struct Routes {
    decisions: DecisionRoute,
    all: Router,
}

impl Routes {
    pub fn new(manager: Manager, callers: Callers, readiness: &Readiness) -> Result<Self, Error> {
        let pdp = manager.pdp.clone();
        let admin = Admin { manager: manager.clone(), callers: callers.clone() };
        let decisions = grpc::decisions(pdp.clone(), readiness);
        // Left to itself tonic answers an unknown path with 200, which a proxy may take for "allow".
        let all = grpc::routes(decisions.clone(), admin, readiness)?
            .merge(super::access_roles::routes(manager, callers))
            .merge(operations::routes(readiness.clone()))
            .merge(super::soap::routes(pdp.clone()))
            .merge(super::rest::routes(pdp.clone()))
            .merge(super::authzen::routes(pdp.clone(), Vec::new()))
            .fallback((StatusCode::NOT_FOUND, "no such route\n"));
        Ok(Self { decisions, all })
    }

    /// Calls for decisions pass the router by, since it costs more than a decision does.
    pub fn into_service(
        self,
        peer: Peer,
    ) -> impl Service<Request<Incoming>, Response = Response<Body>, Error = Infallible, Future: Send + 'static> {
        service_fn(move |mut request: Request<Incoming>| {
            if grpc::is_for_decisions(&request) {
                Either::Left(self.decisions.clone().call(request).map_ok(|response| response.map(Body::new)))
            } else {
                request.extensions_mut().insert(peer);
                Either::Right(self.all.clone().call(request))
            }
        })
    }
}
