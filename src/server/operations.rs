//! What load balancers ask: `/healthz`, `/readyz` and gRPC's health service.

use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::get;
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;

use super::drain::Drain;
use crate::Pdp;
use crate::proto::decision_service_server::SERVICE_NAME;

const LIVENESS: &str = "/healthz";
const READINESS: &str = "/readyz";

/// The server as a whole, and its one service.
const SERVICES: [&str; 2] = ["", SERVICE_NAME];
const PUBLISHING_INTERVAL: Duration = Duration::from_millis(200);

/// Whether the server should be sent calls.
#[derive(Debug, Clone)]
pub struct Readiness {
    pub pdp: Pdp,
    pub drain: Drain,
    pub reporter: HealthReporter,
}

impl Readiness {
    pub fn new(pdp: Pdp, drain: Drain) -> Self {
        Self { pdp, drain, reporter: HealthReporter::new() }
    }

    /// `age` is how old the repository's latest answer may be before it is asked.
    async fn obstacle(&self, age: Duration) -> Option<String> {
        if self.drain.has_begun() {
            return Some("shutting down".into());
        } else if self.pdp.default_policy_id().is_none() {
            return Some("the default policy is gone".into());
        } else if let Some(obstacle) = self.pdp.observer().and_then(|observer| observer.log.as_ref()?.obstacle()) {
            return Some(obstacle);
        }
        self.pdp.outage(age).await.map(|cause| format!("Fedora cannot be reached: {cause}"))
    }

    /// Until Fedora has answered, the server is not known to be ready.
    pub async fn publish_first(&self) {
        self.publish(!self.pdp.has_remote_repository()).await;
    }

    async fn publish(&self, is_ready: bool) {
        let status = if is_ready { ServingStatus::Serving } else { ServingStatus::NotServing };
        for service in SERVICES {
            self.reporter.set_service_status(service, status).await;
        }
    }

    /// Never completes. Those who watch the health service hear of changes only, and an idle Fedora is left alone.
    pub async fn keep_publishing(&self) {
        let mut published = !self.pdp.has_remote_repository();
        loop {
            let is_ready = self.obstacle(Duration::MAX).await.is_none();
            if is_ready != published {
                published = is_ready;
                self.publish(is_ready).await;
            }
            tokio::time::sleep(PUBLISHING_INTERVAL).await;
        }
    }

    /// Tells the watchers, and ends their streams so that they do not hold up the drain.
    pub async fn withdraw(&self) {
        self.publish(false).await;
        for service in SERVICES {
            self.reporter.clone().clear_service_status(service).await;
        }
    }
}

pub fn is_health_check(path: &str) -> bool {
    [LIVENESS, READINESS].contains(&path) || path.starts_with("/grpc.health.v1.Health/")
}

pub fn routes(readiness: Readiness) -> Router {
    let ready = async move || match readiness.obstacle(PUBLISHING_INTERVAL).await {
        Some(obstacle) => (StatusCode::SERVICE_UNAVAILABLE, obstacle + "\n"),
        None => (StatusCode::OK, "ready\n".to_owned()),
    };
    Router::new().route(LIVENESS, get("ok\n")).route(READINESS, get(ready))
}
