//! Which service gets a request.

use std::convert::Infallible;
use std::future::ready;
use std::net::IpAddr;

use axum::Router;
use axum::body::Body;
use axum::http::{Request, Response, StatusCode, header};
use axum::routing::get;
use futures_util::TryFutureExt;
use futures_util::future::Either;
use hyper::service::{Service, service_fn};
use tonic::codegen::Service as _;

use super::Options;
use super::callers::Peer;
use super::grpc::{self, Admin, DecisionRoute, Sizes};
use super::operations::{self, Readiness};
use super::overload::Paced;
use super::security::{ClientCertificate, Security};
use crate::Error;
use crate::origin::Origin;
use crate::pdp::Manager;

const OPENAPI: &str = include_str!("../../schemas/openapi.json");

#[derive(Debug, Clone)]
pub struct Routes {
    decisions: DecisionRoute,
    all: Router,
    security: Security,
    sizes: Sizes,
}

impl Routes {
    pub fn new(manager: Manager, options: Options, address: IpAddr, readiness: &Readiness) -> Result<Self, Error> {
        let Options { security, callers, authzen_obligations, .. } = options;
        let pdp = manager.pdp.clone();
        let sizes = Sizes::new(pdp.limits(), callers.users.is_some());
        let admin = Admin { manager: manager.clone(), callers: callers.clone() };
        let decisions = grpc::decisions(pdp.clone(), readiness);
        // Left to itself tonic answers an unknown path with 200, which a proxy may take for "allow".
        let all = grpc::routes(decisions.clone(), admin, readiness)?
            .merge(super::console::routes(pdp.clone(), callers.clone(), address))
            .merge(super::explain::routes(pdp.clone()))
            .merge(super::metrics::routes(pdp.clone()))
            .merge(super::access_roles::routes(manager, callers))
            .merge(operations::routes(readiness.clone()))
            .merge(super::soap::routes(pdp.clone()))
            .merge(super::filter::routes(pdp.clone()))
            .merge(super::rest::routes(pdp.clone()))
            .merge(super::authzen::routes(pdp.clone(), authzen_obligations))
            .route("/openapi.json", get(([(header::CONTENT_TYPE, "application/json")], OPENAPI)))
            .fallback((StatusCode::NOT_FOUND, "no such route\n"));
        Ok(Self { decisions, all, security, sizes })
    }

    /// Calls for decisions pass the router by, since it costs more than a decision does.
    pub fn into_service(
        self,
        peer: Peer,
        certificate: ClientCertificate,
    ) -> impl Service<Request<Paced>, Response = Response<Body>, Error = Infallible, Future: Send + 'static> {
        service_fn(move |mut request: Request<Paced>| {
            if let Some(refusal) = self.security.refusal(&mut request, &certificate) {
                return Either::Left(ready(Ok(refusal)));
            }
            let origin = Origin::of(request.headers());
            let is_grpc = grpc::is_call(&request);
            if is_grpc {
                let largest = self.sizes.of(request.uri().path());
                request.body_mut().expect_messages(largest);
            }
            Either::Right(Origin::within(
                origin,
                if is_grpc && grpc::is_decision_method(request.uri().path()) {
                    Either::Left(self.decisions.clone().call(request).map_ok(|response| response.map(Body::new)))
                } else {
                    request.extensions_mut().insert(peer);
                    Either::Right(self.all.clone().call(request))
                },
            ))
        })
    }
}
