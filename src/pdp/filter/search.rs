//! Lists the resources that a caller may act on, a page at a time.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::FilterError;
use super::regions::Regions;
use crate::engine::mentions;
use crate::pdp::authorize::is_administrator;
use crate::pdp::{AccessRequest, Call, Pdp};
use crate::repository::{Path, unreadable, uri_of};
use crate::xacml::{DataType, Slot, Status, category, id};

pub struct Page {
    pub paths: Vec<Path>,
    /// Unless this is the last page: where the next begins. `Some(None)` is the very beginning.
    pub next: Option<Option<Path>>,
    /// Why the first path that could not be decided was left out.
    pub failure: Option<Status>,
}

impl Pdp {
    /// Up to `limit` of the paths after `after`. The request's own path is passed over.
    ///
    /// The filter tells which subtrees to skip, and `Authorize` has the last word on the rest. So it
    /// also works, more slowly, where no filter can be made.
    pub(crate) async fn search(
        &self,
        request: &AccessRequest,
        after: Option<Path>,
        limit: usize,
    ) -> Result<Page, FilterError> {
        let (call, mut request) = (Call::authorizing(&self.0), AccessRequest { path: "/".into(), ..request.clone() });
        call.top_of(&request).await?;
        call.note("search", &request)?;
        let outline = if is_administrator(&request) { None } else { self.0.outline().await.ok() };
        let regions = match outline.as_ref().zip(request.actions.first()) {
            Some((outline, action)) => call.permitting(&request, action, outline).await.ok(),
            None => None,
        };
        let prospects = regions.as_ref().map(Prospects::of);
        let is_wanted = |path: &Path| prospects.as_ref().is_none_or(|prospects| prospects.lie_within(path));

        let (mut listing, mut paths, mut last) = (self.0.repository.listing(after.clone()), Vec::new(), after);
        let mut failure = None;
        for _ in 0..self.0.limits.scope {
            let next = listing.next(is_wanted).await.map_err(|cause| FilterError::Unavailable(unreadable(&cause)))?;
            let Some(path) = next else { return Ok(Page { paths, next: None, failure }) };
            request.path = uri_of(path.as_str());
            let answer = call.authorize(&request).await?;
            failure = failure.or_else(|| answer.status().cloned());
            if answer.is_allowed() {
                if paths.len() == limit {
                    break;
                }
                paths.push(path.clone());
            }
            last = Some(path);
            tokio::task::coop::consume_budget().await;
        }
        Ok(Page { paths, next: Some(last), failure })
    }

    /// The actions that the policy of a path, or else the default policy, looks for.
    pub(crate) async fn named_actions(&self, path: Option<&str>) -> BTreeSet<String> {
        let call = Call::new(&self.0);
        let site = match path.and_then(|path| self.0.repository.address(path).ok()) {
            Some(address) => call.site_at(address).await.ok(),
            None => None,
        };
        let Ok(policy) = call.effective_policy(site.as_ref()).await else { return BTreeSet::new() };
        let slot = Slot::new(category::ACTION, id::ACTION_ID, DataType::String);
        mentions(&policy, slot).into_iter().map(ToString::to_string).collect()
    }
}

/// Where anything may be permitted.
struct Prospects<'o> {
    /// The paths that lead down to such a place, itself included.
    on_the_way: HashSet<&'o str>,
    is_open_below: HashMap<&'o str, bool>,
}

impl<'o> Prospects<'o> {
    fn of(regions: &Regions<'o>) -> Self {
        Self {
            on_the_way: regions.open().flat_map(|region| region.path.lineage()).collect(),
            is_open_below: regions.0.iter().map(|region| (region.path.as_str(), !region.below.is_false())).collect(),
        }
    }

    fn lie_within(&self, path: &Path) -> bool {
        self.on_the_way.contains(path.as_str())
            || path.lineage().rev().find_map(|step| self.is_open_below.get(step)) == Some(&true)
    }
}
