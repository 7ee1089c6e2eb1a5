//! A repository seen through a few of its paths, between which the rules of access do not change.

use std::cmp::Ordering;
use std::io;
use std::sync::Arc;

use super::{Boundaries, Pace, Path, Place, Repository};

/// The root, the boundaries and some other paths, each before those below it. They need not all exist.
pub fn outline<'p>(boundaries: &'p Boundaries, others: impl Iterator<Item = &'p Path>) -> Vec<Arc<Place>> {
    let root = Path::ROOT;
    let mut paths: Vec<&Path> = others.chain(boundaries.keys()).collect();
    paths.push(&root);
    paths.sort_by(|one, other| tree_order(one, other));
    paths.dedup();
    let mut above: Vec<Arc<Place>> = Vec::new();
    let place = |path: &Path| {
        while above.pop_if(|last| !path.is_below(&last.path)).is_some() {}
        let resource = boundaries.get(path).cloned().unwrap_or_default();
        let place = Place::new(path.clone(), resource, above.last().map(Arc::as_ref));
        above.push(place.clone());
        place
    };
    paths.into_iter().map(place).collect()
}

/// Name by name. In the order of their bytes, `/a-b` would come between `/a` and `/a/b`.
pub(super) fn tree_order(one: &Path, other: &Path) -> Ordering {
    one.as_str().split('/').cmp(other.as_str().split('/'))
}

impl Repository {
    /// As [`Self::boundaries`], by reading every resource now.
    pub(crate) async fn boundaries_by_walking(&self) -> io::Result<Boundaries> {
        let (mut walk, mut found) = (self.everything(Pace::Brisk), Vec::new());
        while let Some(place) = walk.next().await.transpose()? {
            found.extend(place.resource.is_boundary().then(|| (place.path.clone(), place.resource.clone())));
        }
        Ok(Arc::new(found.into_iter().collect()))
    }
}
