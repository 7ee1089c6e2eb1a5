//! What load balancers ask: `/healthz`, `/readyz` and gRPC's health service.

use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::get;
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;

use super::drain::Drain;
use super::grpc::proto::decision_service_server::SERVICE_NAME;
use crate::Pdp;

/// The server as a whole, and its one service.
const SERVICES: [&str; 2] = ["", SERVICE_NAME];
const PUBLISHING_INTERVAL: Duration = Duration::from_millis(200);

/// Whether the server should be sent calls.
#[derive(Debug, Clone)]
pub struct Readiness {
    pdp: Pdp,
    pub drain: Drain,
    pub reporter: HealthReporter,
}

impl Readiness {
    pub fn new(pdp: Pdp, drain: Drain) -> Self {
        Self { pdp, drain, reporter: HealthReporter::new() }
    }

    fn obstacle(&self) -> Option<&'static str> {
        if self.drain.has_begun() {
            return Some("shutting down\n");
        }
        self.pdp.default_policy_id().is_none().then_some("the default policy is gone\n")
    }

    pub async fn publish(&self) {
        let status = if self.obstacle().is_none() { ServingStatus::Serving } else { ServingStatus::NotServing };
        for service in SERVICES {
            self.reporter.set_service_status(service, status).await;
        }
    }

    /// Never completes. Those who watch the health service hear of changes only.
    pub async fn keep_publishing(&self) {
        let mut published = None;
        loop {
            if self.obstacle() != published {
                published = self.obstacle();
                self.publish().await;
            }
            tokio::time::sleep(PUBLISHING_INTERVAL).await;
        }
    }

    /// Tells the watchers, and ends their streams so that they do not hold up the drain.
    pub async fn withdraw(&self) {
        self.publish().await;
        for service in SERVICES {
            self.reporter.clone().clear_service_status(service).await;
        }
    }
}

pub fn routes(readiness: Readiness) -> Router {
    let ready = move || {
        std::future::ready(
            readiness
                .obstacle()
                .map_or((StatusCode::OK, "ready\n"), |obstacle| (StatusCode::SERVICE_UNAVAILABLE, obstacle)),
        )
    };
    Router::new().route("/healthz", get("ok\n")).route("/readyz", get(ready))
}
