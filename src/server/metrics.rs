//! `/metrics`, in the text format that Prometheus and OpenMetrics share.

use axum::Router;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::info::Info;
use prometheus_client::registry::Registry;

use crate::Pdp;
use crate::metrics::Counted;

const MEDIA_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub fn routes(pdp: Pdp) -> Router {
    Router::new().route("/metrics", get(metrics)).with_state(pdp)
}

async fn metrics(State(pdp): State<Pdp>) -> Result<impl IntoResponse, StatusCode> {
    let mut registry = Registry::with_prefix("trilby");
    registry.register_collector(Box::new(Counted));
    registry.register("build", "The program's version", Info::new([("version", env!("CARGO_PKG_VERSION"))]));
    let revision = Info::new([("revision", pdp.catalog().snapshot().revision().to_string())]);
    registry.register("policy_revision", "A digest of the policies in force", revision);
    let stale = ConstGauge::new(i64::from(pdp.catalog().is_stale()));
    registry.register("policies_stale", "1 while a broken file keeps the last good policies in force", stale);
    let mut text = String::new();
    encode(&mut text, &registry).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(([(header::CONTENT_TYPE, MEDIA_TYPE)], text))
}
