//! Finds the nearest resource to a path, and remembers it so that a warm decision takes one look-up.

use std::io;
use std::sync::Arc;

use futures_util::{StreamExt, TryStreamExt, stream};
use quick_cache::Weighter;
use quick_cache::sync::Cache;

use super::cache::Lookups;
use super::store::Store;
use super::{Lease, Path, Place, Repository};
use crate::xacml::quoted;

const USUAL_PLACE_BYTES: u64 = 512;

/// Where there can be gaps, every level of a path is fetched, and all of them together.
const MOST_LEVELS: usize = 128;

pub struct Places(Cache<Path, (Arc<Place>, Lease), PlaceBytes>, Lookups);

#[derive(Clone)]
struct PlaceBytes;

impl Weighter<Path, (Arc<Place>, Lease)> for PlaceBytes {
    fn weight(&self, path: &Path, (place, _): &(Arc<Place>, Lease)) -> u64 {
        (2 * (size_of::<Place>() + path.as_str().len()) + place.resource.bytes()) as u64
    }
}

impl Places {
    pub fn new(bytes: u64) -> Self {
        Self(Cache::with_weighter((bytes / USUAL_PLACE_BYTES) as usize, bytes, PlaceBytes), Lookups::of("places"))
    }
}

impl Repository {
    /// What [`Self::nearest`] gave, if that still holds.
    #[inline]
    pub(crate) fn known(&self, path: &Path) -> Option<Arc<Place>> {
        let known = self.leased(path.as_str());
        self.0.places.1.count(known.is_some());
        known.map(|(place, _)| place)
    }

    #[inline]
    fn leased(&self, path: &str) -> Option<(Arc<Place>, Lease)> {
        self.0.places.0.get(path).filter(|(_, lease)| self.honours(*lease))
    }

    /// The resource at `path`, or else its nearest ancestor that exists.
    pub(crate) async fn nearest(&self, path: &Path) -> io::Result<Arc<Place>> {
        let fresh = self.lease();
        let known = path.lineage().rev().find_map(|step| Some((step, self.leased(step)?)));
        let (from, above, lease) = match known {
            Some((step, (place, lease))) => (step, Some(place), lease),
            None => ("", None, fresh),
        };
        let remember = |path: &Path, place: &Arc<Place>| self.0.places.0.insert(path.clone(), (place.clone(), lease));
        let found = descend(self.store(), from, above.clone(), path).await?;
        found.iter().for_each(|place| remember(&place.path, place));
        let nearest = found.last().cloned().or(above).ok_or_else(|| io::Error::other("it has no root"))?;
        if nearest.path != *path {
            self.refuse_twin(path, &nearest).await?;
            remember(path, &nearest);
        }
        Ok(nearest)
    }

    /// The resource whose roles hold at `place`; `None` if they have changed since `place` was read.
    pub(crate) async fn holder_of_roles(&self, place: &Place) -> Option<Path> {
        for path in std::iter::once(place.path.clone()).chain(place.path.ancestors()) {
            if let Some(resource) = self.resource(&path).await.ok()?.filter(|own| !own.assignments.is_empty()) {
                return (*resource.assignments == *place.effective_assignments()).then_some(path);
            }
        }
        None
    }

    /// A path that is not there must not be governed from above if it may be a spelling of one that is.
    async fn refuse_twin(&self, path: &Path, nearest: &Place) -> io::Result<()> {
        for twin in path.twins_below(&nearest.path, self.store().respells()) {
            let found = descend(self.store(), nearest.path.as_str(), None, &twin).await?;
            if let Some(other) = found.last() {
                let (path, other) = (quoted(path.as_str()), quoted(other.path.as_str()));
                return Err(io::Error::other(format!(
                    "{path} is not there, but may be read as {other} or a path below it"
                )));
            }
        }
        Ok(())
    }
}

/// The resources that exist on the way from the ancestor `from` down to `path`, itself included.
/// `above` is the nearest resource to `from`. From `""` the way begins with the root.
pub async fn descend(
    store: &dyn Store,
    from: &str,
    mut above: Option<Arc<Place>>,
    path: &Path,
) -> io::Result<Vec<Arc<Place>>> {
    if store.has_gaps() && path.lineage().count() > MOST_LEVELS {
        return Err(io::Error::other(format!("the path exceeds the limit of {MOST_LEVELS} levels")));
    }
    let steps = path.lineage().filter(|step| step.len() > from.len()).map(Path::new);
    let fetch = async |step: Path| io::Result::Ok((store.resource(&step).await?, step));
    let mut fetched = stream::iter(steps).map(fetch).buffered(if store.has_gaps() { MOST_LEVELS } else { 1 }).boxed();
    let mut found = Vec::new();
    while let Some((resource, step)) = fetched.try_next().await? {
        match resource {
            Some(resource) => {
                above = Some(Place::new(step, resource, above.as_deref()));
                found.extend(above.clone());
            }
            None if store.has_gaps() && step != Path::ROOT => {}
            None => break,
        }
    }
    Ok(found)
}
