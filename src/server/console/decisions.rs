//! The latest decisions.

use askama::Template;
use axum::extract::State;

use super::{Page, link, render};
use crate::Pdp;
use crate::pdp::Entry;

#[derive(Template)]
#[template(path = "decisions.html")]
struct Decisions {
    entries: Vec<Entry<'static>>,
}

impl Entry<'_> {
    /// The form, filled in, if it can hold all of the request.
    fn try_link(&self) -> Option<String> {
        let fits = self.allowed.is_some() && !self.partial && self.attributes.is_empty();
        let (action, groups, ip) =
            (self.actions.join(","), self.groups.join(";"), self.client_ip.as_deref().unwrap_or_default());
        fits.then(|| {
            link(
                "/try",
                [("action", &action), ("path", &self.path), ("user", &self.user), ("groups", &groups), ("ip", ip)],
            )
        })
    }
}

pub async fn page(State(pdp): State<Pdp>) -> Page {
    render(&Decisions { entries: pdp.observer().map(|observer| observer.recent.entries()).unwrap_or_default() })
}
