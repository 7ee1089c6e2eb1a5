//! The gRPC services.

mod admin;
mod admin_client;
mod authorize;
mod client;
mod connection;
mod decide;
pub mod filter;
mod head_start;
mod message;
mod service;
mod sizes;

use axum::Router;
use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tonic::server::NamedService;
use tonic_health::pb::health_server::HealthServer;
use tonic_health::server::HealthService;

pub(super) use self::admin::Admin;
pub use self::admin_client::AdminClient;
pub use self::client::Client;
pub use self::connection::Credentials;
use self::proto::admin_service_server::AdminServiceServer;
use self::proto::decision_service_server::DecisionServiceServer;
use self::service::Decisions;
pub(super) use self::sizes::Sizes;
use super::operations::Readiness;
use crate::{Error, Pdp, proto};

const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// The body refuses a message that is too large before tonic can, and names the setting. See [`Sizes`].
const ANY_SIZE: usize = usize::MAX;

pub(super) type DecisionRoute = DecisionServiceServer<Decisions>;

pub(super) fn decisions(pdp: Pdp, readiness: &Readiness) -> DecisionRoute {
    DecisionServiceServer::new(Decisions { pdp, drain: readiness.drain.clone() }).max_decoding_message_size(ANY_SIZE)
}

pub(super) fn is_decision_method(path: &str) -> bool {
    method_of(DecisionRoute::NAME, path).is_some()
}

pub(super) fn is_single_decision(path: &str) -> bool {
    matches!(method_of(DecisionRoute::NAME, path), Some("Authorize" | "Decide"))
}

fn method_of<'p>(service: &str, path: &'p str) -> Option<&'p str> {
    path.strip_prefix('/')?.strip_prefix(service)?.strip_prefix('/')
}

/// Whether the method is sent a stream of requests.
pub(super) fn takes_stream(path: &str) -> bool {
    path.ends_with("Stream") || path.ends_with("/ServerReflectionInfo")
}

/// Whether the sender expects errors in gRPC's way, which is with HTTP status 200.
pub(super) fn is_call<B>(request: &Request<B>) -> bool {
    is_grpc(request) && ["/trilby.v1.", "/grpc."].iter().any(|package| request.uri().path().starts_with(package))
}

fn is_grpc<B>(request: &Request<B>) -> bool {
    let media_type = request.headers().get(header::CONTENT_TYPE);
    media_type.is_some_and(|media_type| media_type.as_bytes().starts_with(b"application/grpc"))
}

pub(super) fn routes(decisions: DecisionRoute, admin: Admin, readiness: &Readiness) -> Result<Router, Error> {
    let admin = AdminServiceServer::new(admin).max_decoding_message_size(ANY_SIZE);
    let health = HealthServer::new(HealthService::from_health_reporter(readiness.reporter.clone()));
    let reflection = || {
        let builder = tonic_reflection::server::Builder::configure().register_encoded_file_descriptor_set(DESCRIPTORS);
        builder.register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let failed = |cause| Error::new(format!("gRPC reflection cannot be set up: {cause}"));
    // Stock clients still ask by the older name.
    let (current, older) = (reflection().build_v1().map_err(failed)?, reflection().build_v1alpha().map_err(failed)?);
    Ok(Router::new()
        .route_service(&methods_of(&decisions), decisions)
        .route_service(&methods_of(&admin), admin)
        .route_service(&methods_of(&health), health)
        .route_service(&methods_of(&current), current)
        .route_service(&methods_of(&older), older)
        .route_layer(axum::middleware::from_fn(only_grpc)))
}

fn methods_of<S: NamedService>(_: &S) -> String {
    format!("/{}/{{method}}", S::NAME)
}

/// gRPC reports its errors with HTTP status 200, which any other client would take for success.
async fn only_grpc(request: Request, next: Next) -> Response {
    if is_grpc(&request) {
        next.run(request).await
    } else {
        (StatusCode::UNSUPPORTED_MEDIA_TYPE, "this route takes gRPC only\n").into_response()
    }
}
