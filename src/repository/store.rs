//! Where resources come from: the embedded store, Fedora, or a cache before it.

use std::io;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::{Content, Path, Resource};

/// An error means "could not tell", never "absent".
pub type Fetch<'a, T> = BoxFuture<'a, io::Result<T>>;

pub trait Store: Send + Sync + 'static {
    fn resource<'a>(&'a self, path: &'a Path) -> Fetch<'a, Option<Arc<Resource>>>;

    fn content<'a>(&'a self, path: &'a Path) -> Fetch<'a, Held>;

    /// What `parent` contains, going on from the page that ended with `after`.
    fn children<'a>(&'a self, parent: &'a Path, after: Option<&'a Path>) -> Fetch<'a, Page>;

    /// Whether a resource can exist below a path that does not.
    fn has_gaps(&self) -> bool;

    /// Whether it may read a name as another, as Fedora 4 reads `x+y` as `x y`.
    fn respells(&self) -> bool {
        false
    }
}

/// What a path holds by way of bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Held {
    Absent,
    /// A resource whose bytes cannot be had, and why.
    Unreadable(&'static str),
    Binary(Arc<Content>),
}

impl Held {
    pub const CONTAINER: Self = Self::Unreadable("it is a container");
}

/// Some of a resource's children. Across a gap, a child is more than one name below its parent.
#[derive(Debug, Clone, Default)]
pub struct Page {
    pub paths: Arc<[Path]>,
    pub has_more: bool,
}
