//! Paths, and the resources at them. Nothing here knows XACML.

mod address;
mod embedded;
mod path;
mod place;
mod resource;
#[cfg(test)]
mod tests;
pub(crate) mod vocabulary;

use std::sync::Arc;
use std::{fmt, io};

use quick_cache::Weighter;
use quick_cache::sync::Cache;

pub(crate) use self::address::{Address, AddressError, Part, is_plain, is_uri};
pub(crate) use self::embedded::{Embedded, Import};
pub(crate) use self::path::{Path, uri_of};
pub(crate) use self::place::Place;
pub(crate) use self::resource::{Assignment, Content, Resource, text_of};
use crate::Error;

const CACHE_BYTES: u64 = 64 << 20;
const USUAL_PLACE_BYTES: u64 = 512;

/// How many of the resources that link to a policy are named in a message.
const LINK_SAMPLE: usize = 5;

/// Where resources come from. An error means "could not tell", never "absent".
pub(crate) trait Store: Send + Sync {
    fn resource(&self, path: &Path) -> io::Result<Option<Resource>>;

    /// The child whose name comes next after `after`.
    fn next_child(&self, parent: &Path, after: &str) -> io::Result<Option<(Path, Resource)>>;

    /// The children of something whose id is no path; `None` if nothing is known of it.
    fn members(&self, id: &str) -> io::Result<Option<Vec<String>>>;

    fn contents(&self, visit: &mut dyn FnMut(Path, Content)) -> io::Result<()>;

    /// Each policy that is linked to, with some of the resources that link to it.
    fn links(&self) -> io::Result<Vec<(String, Vec<Path>)>>;
}

/// A tree of resources with their properties, access roles, policy links and stored policies.
///
/// The default is empty: every path is then decided under the default policy, with no roles.
/// Clones share one tree.
#[derive(Clone)]
pub struct Repository(Arc<Shared>);

struct Shared {
    store: Box<dyn Store>,
    /// `None` if there are no resources at all.
    root: Option<Arc<Place>>,
    places: Cache<Path, Arc<Place>, PlaceBytes>,
}

#[derive(Clone)]
struct PlaceBytes;

impl Weighter<Path, Arc<Place>> for PlaceBytes {
    fn weight(&self, path: &Path, place: &Arc<Place>) -> u64 {
        (2 * (size_of::<Place>() + path.as_str().len()) + place.resource.bytes()) as u64
    }
}

impl Repository {
    /// Opens the embedded store in the folder `data`, as `trilby import` or `trilby init` made it.
    ///
    /// # Errors
    /// If there is no store, it has another format, or another process has it open.
    pub fn open(data: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        Self::over(Embedded::open(data.as_ref())?)
    }

    /// Reads a Turtle document into memory. It names resources `info:fedora/<path>`.
    ///
    /// # Errors
    /// If the Turtle, a path, a policy link or a role assignment is malformed.
    pub fn from_turtle(turtle: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::over(Embedded::from_turtle(turtle.as_ref())?)
    }

    /// The example tree that `trilby serve --demo` serves.
    pub fn demo() -> Self {
        // A test holds the file sound. An empty tree grants no role.
        Self::from_turtle(include_str!("demo.ttl")).unwrap_or_default()
    }

    pub(crate) fn read_turtle(file: &std::path::Path) -> Result<Self, Error> {
        Self::from_turtle(crate::error::read_file(file)?).map_err(|error| error.in_file(file))
    }

    pub(crate) fn over(store: impl Store + 'static) -> Result<Self, Error> {
        let root = store.resource(&Path::ROOT).map_err(|cause| Error::new(unreadable(&cause)))?;
        Ok(Self::with_root(store, root))
    }

    fn with_root(store: impl Store + 'static, root: Option<Resource>) -> Self {
        let bytes = if root.is_some() { CACHE_BYTES } else { 0 };
        let places = Cache::with_weighter((bytes / USUAL_PLACE_BYTES) as usize, bytes, PlaceBytes);
        Self(Arc::new(Shared {
            store: Box::new(store),
            root: root.map(|root| Place::new(Path::ROOT, root, None)),
            places,
        }))
    }

    pub(crate) fn store(&self) -> &dyn Store {
        &*self.0.store
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.root.is_none()
    }

    /// The resource at `path`, or else its nearest ancestor that exists. `None` only if the repository is empty.
    pub(crate) fn nearest(&self, path: &Path) -> io::Result<Option<Arc<Place>>> {
        let Some(root) = &self.0.root else { return Ok(None) };
        if let Some(known) = self.0.places.get(path) {
            return Ok(Some(known));
        }
        let mut nearest = root.clone();
        for step in path.lineage().skip(1) {
            match self.child(&nearest, step)? {
                Some(child) => nearest = child,
                None => break,
            }
        }
        if nearest.path != *path {
            self.0.places.insert(path.clone(), nearest.clone());
        }
        Ok(Some(nearest))
    }

    fn child(&self, parent: &Place, path: &str) -> io::Result<Option<Arc<Place>>> {
        if let Some(known) = self.0.places.get(path) {
            return Ok(Some(known).filter(|known| known.path.as_str() == path));
        }
        let path = Path::new(path);
        let child = self.0.store.resource(&path)?.map(|resource| Place::new(path, resource, Some(parent)));
        Ok(child.inspect(|child| self.0.places.insert(child.path.clone(), child.clone())))
    }

    pub(crate) fn exists(&self, path: &Path) -> io::Result<bool> {
        Ok(self.nearest(path)?.is_some_and(|nearest| nearest.path == *path))
    }

    /// The resources below `top`, to `depth` levels, each before its children.
    ///
    /// It holds one resource for each level, and passes by the cache so as not to flush it.
    pub(crate) fn descendants(
        &self,
        top: Arc<Place>,
        depth: usize,
    ) -> impl Iterator<Item = io::Result<Arc<Place>>> + Send {
        let mut levels: Vec<(Arc<Place>, Option<Arc<Place>>)> = vec![(top, None)];
        std::iter::from_fn(move || {
            loop {
                let (parent, latest) = levels.last_mut()?;
                let after = latest.as_ref().and_then(|latest| latest.path.split()).map_or("", |(_, name)| name);
                match self.0.store.next_child(&parent.path, after) {
                    Ok(Some((path, resource))) => {
                        let child = latest.insert(Place::new(path, resource, Some(parent))).clone();
                        levels.extend((levels.len() < depth).then(|| (child.clone(), None)));
                        return Some(Ok(child));
                    }
                    Ok(None) => levels.pop(),
                    Err(cause) => return Some(Err(cause)),
                };
            }
        })
    }
}

/// Words a store's failure for a status or an error.
pub(crate) fn unreadable(cause: &io::Error) -> String {
    format!("the repository cannot be read: {cause}")
}

impl Default for Repository {
    fn default() -> Self {
        Self::with_root(Embedded::empty(), None)
    }
}

impl fmt::Debug for Repository {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repository").finish_non_exhaustive()
    }
}
