//! `remove` needs a Permit on every descendant, which no test of a resource's own properties can tell.

use std::collections::HashSet;

use super::FilterError;
use super::regions::Regions;
use crate::filter::{Condition, Position};
use crate::pdp::authorize::Delegate;
use crate::pdp::scope::Scope;
use crate::pdp::{AccessRequest, Call};
use crate::repository::{Address, Path};
use crate::xacml::Status;

impl Call<'_> {
    /// The resources with a descendant that may not be removed. As `Authorize` does, it goes through them all.
    pub(super) async fn kept_by_descendants(
        &self,
        access: &AccessRequest,
        regions: &Regions<'_>,
    ) -> Result<Condition, FilterError> {
        let unavailable = |status: Status| FilterError::Unavailable(status.message);
        let (mut delegate, mut kept) = (Delegate::new(self, access), HashSet::new());
        let (requests, mut walked, mut count) = (delegate.for_descendants(), None::<Path>, 1);
        for region in regions.open() {
            if walked.as_ref().is_some_and(|top| region.path.is_within(top)) {
                continue;
            }
            let address = Address { path: region.path.clone(), part: None, has_fragment: false };
            let site = self.site_at(address).await.map_err(|(_, status)| unavailable(status))?;
            // Over Fedora, a path that does not exist may still have resources below it.
            let is_gap = self.pdp.repository.as_fedora().is_some();
            let Some(top) = site.place.filter(|nearest| nearest.path == *region.path || is_gap) else { continue };
            walked = Some(top.path.clone());
            let mut walk = self.walk(top, Scope::Descendants, count).map_err(unavailable)?;
            while let Some(below) = self.next_in_scope(&mut walk, &mut count).await.map_err(unavailable)? {
                if delegate.remove_descendant(&requests, &below).await.is_err() {
                    kept.extend(below.address.path.ancestors());
                }
            }
        }
        Ok(Condition::located(Position::At, kept.iter().map(Path::as_str)))
    }
}
