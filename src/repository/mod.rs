//! Paths, and the resources at them. Nothing here knows XACML.

mod acl;
mod address;
mod boundary;
mod cache;
mod changing;
mod crawl;
mod embedded;
pub(crate) mod fedora;
mod listing;
mod outline;
mod path;
mod place;
mod places;
mod resource;
mod store;
#[cfg(test)]
mod tests;
mod turns;
pub(crate) mod vocabulary;
mod walk;

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::{fmt, io};

use arc_swap::ArcSwap;

pub(crate) use self::acl::{Grant, Group, Modes};
pub(crate) use self::address::{Address, AddressError, Part, is_plain, is_uri, is_uuid};
pub(crate) use self::boundary::Boundaries;
pub(crate) use self::cache::Lease;
pub(crate) use self::changing::{ChangeError, RoleMap, role_map};
pub(crate) use self::crawl::{Progress, Relation};
pub(crate) use self::embedded::{Edit, Embedded, double_link, read_acl};
use self::fedora::Fedora;
pub(crate) use self::outline::outline;
pub(crate) use self::path::{Path, URI_PREFIX, uri_of};
pub(crate) use self::place::{AclOwner, Place};
use self::places::Places;
pub(crate) use self::resource::{Assignment, Content, Resource, is_in_acl, text_of};
pub(crate) use self::store::Held;
use self::store::Store;
pub(crate) use self::turns::{Turn, Turns};
pub(crate) use self::walk::{Pace, Walk};
use crate::Error;
use crate::xacml::quoted;

const EMBEDDED_CACHE_BYTES: u64 = 64 << 20;

/// How many of the resources that link to a policy are named in a message.
pub(crate) const LINK_SAMPLE: usize = 5;

/// A tree of resources with their properties, access roles, policy links and stored policies.
///
/// The default is empty: every path is then decided under the default policy, with no roles.
/// Clones share one tree.
#[derive(Clone)]
pub struct Repository(Arc<Shared>);

struct Shared {
    source: Source,
    is_empty: bool,
    places: Places,
    /// Counts the edits of the embedded store. Each ends every lease.
    edits: AtomicU64,
    editing: Mutex<()>,
    /// The paths that the embedded store's ACLs name as groups.
    groups: ArcSwap<HashSet<Path>>,
}

enum Source {
    Embedded(Embedded),
    Fedora(Arc<Fedora>),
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

    pub(crate) fn over(store: Embedded) -> Result<Self, Error> {
        let failed = |cause| Error::new(unreadable(&cause));
        let (has_root, groups) = (store.has(&Path::ROOT).map_err(failed)?, store.groups().map_err(failed)?);
        let repository = Self::of(Source::Embedded(store), has_root.then_some(EMBEDDED_CACHE_BYTES));
        repository.0.groups.store(Arc::new(groups));
        Ok(repository)
    }

    /// Nothing is asked of Fedora yet, so this succeeds while it is down. It needs a Tokio runtime.
    pub(crate) fn fedora(settings: fedora::Settings) -> Result<Self, Error> {
        let fedora = Fedora::start(settings).map_err(Error::new)?;
        let bytes = fedora.cache.bytes_for_places;
        Ok(Self::of(Source::Fedora(Arc::new(fedora)), Some(bytes)))
    }

    /// With no cache if there are no resources.
    fn of(source: Source, cache_bytes: Option<u64>) -> Self {
        Self(Arc::new(Shared {
            source,
            is_empty: cache_bytes.is_none(),
            places: Places::new(cache_bytes.unwrap_or(0)),
            edits: AtomicU64::new(0),
            editing: Mutex::new(()),
            groups: ArcSwap::default(),
        }))
    }

    fn store(&self) -> &dyn Store {
        match &self.0.source {
            Source::Embedded(embedded) => embedded,
            Source::Fedora(fedora) => &*fedora.cache,
        }
    }

    /// The store, if it is one whose links and policies can be listed at once.
    pub(crate) fn as_embedded(&self) -> Option<&Embedded> {
        if let Source::Embedded(embedded) = &self.0.source { Some(embedded) } else { None }
    }

    #[inline]
    pub(crate) fn as_fedora(&self) -> Option<&Arc<Fedora>> {
        if let Source::Fedora(fedora) = &self.0.source { Some(fedora) } else { None }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty
    }

    /// What a caller's text names. It may also be the repository's own URL for a resource.
    #[inline]
    pub(crate) fn address(&self, text: &str) -> Result<Address, AddressError> {
        self.as_fedora().and_then(|fedora| fedora.address(text)).unwrap_or_else(|| Address::parse(text))
    }

    /// Covers all that is read from now on.
    pub(crate) fn lease(&self) -> Lease {
        self.as_fedora().map_or_else(|| self.embedded_lease(), |fedora| fedora.cache.lease())
    }

    #[inline]
    fn embedded_lease(&self) -> Lease {
        Lease::until_after(self.0.edits.load(Ordering::SeqCst))
    }

    /// Whether what was worked out under `lease` may still be used.
    #[inline]
    pub(crate) fn honours(&self, lease: Lease) -> bool {
        self.as_fedora().map_or_else(|| lease == self.embedded_lease(), |fedora| fedora.cache.honours(lease))
    }

    /// Whether an ACL names `path` as a group. Over Fedora only the crawl can tell.
    pub(crate) fn is_named_group(&self, path: &Path) -> bool {
        match self.as_fedora() {
            Some(fedora) => fedora.relation_to(path) == Some(Relation::Group),
            None => self.0.groups.load().contains(path),
        }
    }

    /// The groups that ACLs name and, over Fedora, the policies that the crawl has seen named.
    pub(crate) fn named_paths(&self) -> Vec<Path> {
        let namings = self.as_fedora().and_then(|fedora| Some(fedora.crawl.as_ref()?.namings_within(&Path::ROOT)));
        namings.into_iter().flatten().map(|naming| naming.target).chain(self.0.groups.load().iter().cloned()).collect()
    }

    /// The embedded store reads them anew at each call. Over Fedora they are the crawl's, once that is complete.
    pub(crate) fn boundaries(&self) -> io::Result<Boundaries> {
        match &self.0.source {
            Source::Embedded(store) => store.boundaries(),
            Source::Fedora(fedora) => {
                let crawl = fedora.crawl.as_ref().ok_or_else(|| io::Error::other("there is no crawl (--crawl)"))?;
                crawl.boundaries().ok_or_else(|| io::Error::other("the crawl is not complete"))
            }
        }
    }

    pub(crate) async fn resource(&self, path: &Path) -> io::Result<Option<Arc<Resource>>> {
        self.store().resource(path).await
    }

    pub(crate) async fn held_at(&self, path: &Path) -> io::Result<Held> {
        self.store().content(path).await
    }

    /// A binary's bytes; `None` if nothing is at `path`.
    pub(crate) async fn content(&self, path: &Path) -> io::Result<Option<Arc<Content>>> {
        match self.held_at(path).await? {
            Held::Absent => Ok(None),
            Held::Binary(content) => Ok(Some(content)),
            Held::Unreadable(cause) => Err(io::Error::other(format!("{}: {cause}", quoted(path.as_str())))),
        }
    }

    /// The resources below `top`, to `depth` levels.
    pub(crate) fn descendants(&self, top: Arc<Place>, depth: usize) -> Walk<'_> {
        Walk::below(self.store(), top, depth, Pace::Brisk)
    }

    /// Every resource, read afresh.
    pub(crate) fn everything(&self, pace: Pace) -> Walk<'_> {
        Walk::whole(self.as_fedora().map_or(self.store(), |fedora| &*fedora.client), pace)
    }
}

/// Words a store's failure for a status or an error.
pub(crate) fn unreadable(cause: &io::Error) -> String {
    format!("the repository cannot be read: {cause}")
}

impl Default for Repository {
    fn default() -> Self {
        Self::of(Source::Embedded(Embedded::empty()), None)
    }
}

impl fmt::Debug for Repository {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repository").finish_non_exhaustive()
    }
}
