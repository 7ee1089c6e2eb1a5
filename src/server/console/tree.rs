//! The resources, with the roles and the policy that hold at each.

use std::collections::BTreeSet;
use std::sync::Arc;

use askama::Template;
use axum::extract::State;
use axum::http::Uri;

use super::{Page, link, parameter, render};
use crate::Pdp;
use crate::repository::{Path, Place, role_map, unreadable, uri_of};
use crate::xacml::quoted;

const MOST_ROWS: usize = 200;
/// So many levels are shown if they fit on one page; else only the children.
const LEVELS: usize = 4;

#[derive(Template, Default)]
#[template(path = "tree.html")]
struct Tree {
    path: String,
    /// Each ancestor's name and link.
    trail: Vec<(String, String)>,
    rows: Vec<Row>,
    notice: Option<String>,
    next: Option<String>,
}

struct Row {
    indent: String,
    name: String,
    is_binary: bool,
    link: String,
    try_link: String,
    /// Each principal with its roles.
    roles: Vec<(String, String)>,
    has_own_roles: bool,
    has_own_acl: bool,
    policy: String,
    policy_link: String,
    has_own_link: bool,
}

pub async fn page(State(pdp): State<Pdp>, uri: Uri) -> Page {
    let path = Some(parameter(&uri, "path")).filter(|path| !path.is_empty()).unwrap_or_else(|| "/".into());
    let mut tree = Tree { path, ..Tree::default() };
    if let Err(problem) = tree.fill(&pdp, parameter(&uri, "skip").parse().unwrap_or(0)).await {
        tree.notice = Some(problem);
    }
    render(&tree)
}

impl Tree {
    async fn fill(&mut self, pdp: &Pdp, skip: usize) -> Result<(), String> {
        if pdp.repository().is_empty() {
            return Err("This server has no repository, so every request gets the default policy.".into());
        }
        let path = pdp.address(&self.path).await.map_err(|cause| cause.to_string())?.path;
        let top = pdp.repository().nearest(&path).await.map_err(|cause| unreadable(&cause))?;
        if top.path != path {
            self.notice = Some(format!(
                "There is no {}. It is governed from {}.",
                quoted(path.as_str()),
                quoted(top.path.as_str())
            ));
        }
        self.trail = top.path.ancestors().map(|step| (name_of(&step), link_to(&step, 0))).collect();
        self.trail.reverse();

        let mut places = below(pdp, &top, if skip == 0 { LEVELS } else { 1 }, skip).await?;
        if places.len() > MOST_ROWS && skip == 0 {
            places = below(pdp, &top, 1, 0).await?;
        }
        self.next = (places.len() > MOST_ROWS).then(|| link_to(&top.path, skip.saturating_add(MOST_ROWS)));
        let default =
            pdp.catalog().snapshot().policy(None).await.map(|policy| policy.id().to_owned()).unwrap_or_default();
        let shown = std::iter::once(&top).chain(places.iter().take(MOST_ROWS));
        // Over Fedora a policy is not read until something asks for it, and the page links to these.
        let linked: BTreeSet<_> = shown.clone().filter_map(|place| place.linking.as_ref()?.1.links.first()).collect();
        for id in linked {
            pdp.catalog().snapshot().policy(Some(id)).await;
        }
        self.rows = shown.map(|place| Row::new(place, &top.path, &default)).collect();
        Ok(())
    }
}

/// One more than a page holds, if there are so many.
async fn below(pdp: &Pdp, top: &Arc<Place>, levels: usize, skip: usize) -> Result<Vec<Arc<Place>>, String> {
    let (mut walk, mut places, mut passed) = (pdp.repository().descendants(top.clone(), levels), Vec::new(), 0);
    while places.len() <= MOST_ROWS
        && let Some(place) = walk.next().await
    {
        tokio::task::coop::consume_budget().await;
        passed += 1;
        places.extend(Some(place.map_err(|cause| unreadable(&cause))?).filter(|_| passed > skip));
    }
    Ok(places)
}

impl Row {
    fn new(place: &Place, top: &Path, default: &str) -> Self {
        let Place { path, resource, linking, .. } = place;
        let policy = linking.as_deref().map_or_else(|| default.to_owned(), |(_, owner)| owner.links.join(" and "));
        let roles = role_map(place.effective_assignments()).into_iter();
        Self {
            indent: "\u{2003}".repeat(path.lineage().count() - top.lineage().count()),
            name: name_of(path),
            is_binary: resource.is_binary,
            link: link_to(path, 0),
            try_link: link("/try", [("action", "read"), ("path", &spelt(path))]),
            roles: roles.map(|(principal, roles)| (principal, Vec::from_iter(roles).join(", "))).collect(),
            has_own_roles: !resource.assignments.is_empty(),
            has_own_acl: !resource.acl.is_empty(),
            policy_link: link("/policy", [("id", policy.as_str())]),
            policy,
            has_own_link: !resource.links.is_empty(),
        }
    }
}

fn name_of(path: &Path) -> String {
    path.split().map_or("/", |(_, name)| name).to_owned()
}

fn spelt(path: &Path) -> String {
    if crate::repository::is_plain(path) { path.to_string() } else { uri_of(path.as_str()) }
}

fn link_to(path: &Path, skip: usize) -> String {
    let path = spelt(path);
    if skip == 0 { link("", [("path", &*path)]) } else { link("", [("path", &*path), ("skip", &skip.to_string())]) }
}
