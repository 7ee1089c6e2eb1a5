//! The places at which a filter's answer can change, kept for as long as the boundaries stay the same.

use std::sync::Arc;

use arc_swap::ArcSwapOption;

use super::FilterError;
use crate::pdp::Parts;
use crate::repository::{Boundaries, Lease, Place, outline, unreadable};

/// Each comes before those below it, and the root first.
pub type Outline = Arc<[Arc<Place>]>;

#[derive(Default)]
pub struct LatestOutline(ArcSwapOption<(Lease, Boundaries, Outline)>);

impl Parts {
    pub(super) async fn outline(&self) -> Result<Outline, FilterError> {
        let (repository, latest) = (&self.repository, self.latest_outline.0.load_full());
        if let Some(fedora) = repository.as_fedora() {
            fedora.confirm_boundaries().await.map_err(FilterError::Unavailable)?;
        } else if let Some((lease, _, outline)) = latest.as_deref()
            && repository.honours(*lease)
        {
            return Ok(outline.clone());
        }
        let lease = repository.lease();
        let boundaries = repository.boundaries().map_err(|cause| FilterError::Unavailable(unreadable(&cause)))?;
        let outline = match latest.as_deref() {
            Some((_, known, outline)) if Arc::ptr_eq(known, &boundaries) => outline.clone(),
            _ => self.outline_of(&boundaries),
        };
        self.latest_outline.0.store(Some(Arc::new((lease, boundaries, outline.clone()))));
        Ok(outline)
    }

    /// An authorization can single out a path that has no ACL of its own.
    pub(super) fn outline_of(&self, boundaries: &Boundaries) -> Outline {
        let grants = boundaries.values().flat_map(|resource| &resource.acl).chain(self.finders.webac.fallback());
        outline(boundaries, grants.flat_map(|grant| grant.resources.iter().chain(&grant.defaults).flatten())).into()
    }
}
