//! The policies: all of them as a graph and a list, and each with its source.

use askama::Template;
use axum::extract::State;
use axum::http::{StatusCode, Uri};

use super::graph::Graph;
use super::{Page, link, parameter, render};
use crate::Pdp;
use crate::catalog::{BUILT_IN_LABEL, Listed, Overview, Tier};
use crate::server::refusal::Refusal;

const MOST_LISTED: usize = 300;
const MOST_LINES: usize = 20_000;

#[derive(Template)]
#[template(path = "policies.html")]
struct List {
    revision: String,
    refusal: Option<String>,
    search: String,
    graph: Graph,
    policies: Vec<Listed>,
    more: usize,
}

#[derive(Template)]
#[template(path = "policy.html")]
struct One {
    policy: Listed,
    /// Why the source as it is now may not be what is in force.
    refusal: Option<String>,
    /// Each with its number, and whether a problem is on it.
    lines: Vec<(u32, String, bool)>,
    notice: Option<String>,
}

impl Listed {
    pub(super) fn link(&self) -> String {
        link("/policy", [("name", &*self.name)])
    }

    pub(super) fn has_errors(&self) -> bool {
        self.problems.iter().any(|problem| problem.is_error())
    }

    /// Without what [`Self::origin`] says.
    fn bare_name(&self) -> &str {
        self.name.strip_prefix(BUILT_IN_LABEL).filter(|_| self.tier == Tier::BuiltIn).unwrap_or(&self.name)
    }

    fn origin(&self) -> &'static str {
        match self.tier {
            Tier::File => "file",
            Tier::Stored => "stored",
            Tier::BuiltIn => "built-in",
        }
    }
}

/// It waits for a reload that is under way.
async fn overview(pdp: &Pdp) -> Result<Overview, Refusal> {
    // Over Fedora the default policy is not read until something asks for it.
    pdp.catalog().snapshot().policy(None).await;
    let pdp = pdp.clone();
    let overview = tokio::task::spawn_blocking(move || pdp.catalog().overview()).await;
    overview.map_err(|cause| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string()))
}

pub async fn list(State(pdp): State<Pdp>, uri: Uri) -> Page {
    let Overview { mut policies, default_id, refusal } = overview(&pdp).await?;
    let search = parameter(&uri, "search");
    policies
        .retain(|policy| policy.name.contains(&search) || policy.id.as_ref().is_some_and(|id| id.contains(&search)));
    policies.sort_by_key(|policy| (!policy.has_errors(), policy.id != default_id, policy.problems.is_empty()));
    let more = policies.len().saturating_sub(MOST_LISTED);
    policies.truncate(MOST_LISTED);
    render(&List {
        revision: pdp.catalog().snapshot().revision().to_string(),
        refusal: refusal.map(|error| error.to_string()),
        graph: Graph::of(&policies, default_id.as_deref()),
        search,
        policies,
        more,
    })
}

/// Only what the catalog lists can be shown, so the name cannot lead to any other file.
pub async fn one(State(pdp): State<Pdp>, uri: Uri) -> Page {
    let (name, id) = (parameter(&uri, "name"), parameter(&uri, "id"));
    let is_meant = |policy: &Listed| *policy.name == name || policy.id.as_ref() == Some(&id);
    let Overview { policies, refusal, .. } = overview(&pdp).await?;
    let absence = match refusal {
        Some(_) => "there is no such policy now, but the last good policies stay in force and may have it",
        None => "no such policy is loaded",
    };
    let policy = policies.into_iter().find(is_meant).ok_or_else(|| Refusal::new(StatusCode::NOT_FOUND, absence))?;
    let source = policy.source(pdp.repository()).await;
    let text = source.as_deref().unwrap_or_default().replace("\r\n", "\n");
    let has_problem = |number| policy.problems.iter().any(|problem| problem.position.line == number);
    let numbered = text.split_terminator(['\n', '\r']).zip(1..).take(MOST_LINES);
    let lines: Vec<_> = numbered.map(|(line, number)| (number, line.to_owned(), has_problem(number))).collect();
    let cut = (lines.len() == MOST_LINES).then(|| format!("Only the first {MOST_LINES} lines are shown."));
    render(&One {
        refusal: refusal.filter(|_| policy.tier != Tier::BuiltIn).map(|error| error.to_string()),
        policy,
        lines,
        notice: source.err().map(|cause| format!("Its source cannot be read: {cause}")).or(cut),
    })
}
