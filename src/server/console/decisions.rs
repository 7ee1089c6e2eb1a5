//! The latest decisions.

use askama::Template;
use axum::extract::State;

use super::question::Question;
use super::{Page, render};
use crate::Pdp;
use crate::pdp::Entry;

#[derive(Template)]
#[template(path = "decisions.html")]
struct Decisions {
    entries: Vec<Entry<'static>>,
}

pub async fn page(State(pdp): State<Pdp>) -> Page {
    render(&Decisions { entries: pdp.observer().map(|observer| observer.recent.entries()).unwrap_or_default() })
}
