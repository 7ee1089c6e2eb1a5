//! Goes through a tree, each resource before its children, holding a few for each level.

use std::collections::{HashSet, VecDeque};
use std::io;
use std::sync::Arc;

use futures_util::future::join_all;

use super::places::descend;
use super::store::{Page, Store};
use super::{Path, Place};
use crate::xacml::quoted;

/// How many resources are fetched together.
#[derive(Debug, Clone, Copy)]
pub enum Pace {
    Gentle = 1,
    Brisk = 8,
}

pub struct Walk<'s> {
    store: &'s dyn Store,
    depth: usize,
    pace: Pace,
    /// What is fetched and waits its turn, for each level from the top.
    levels: Vec<Level>,
}

struct Level {
    /// `None` above the root.
    parent: Option<Arc<Place>>,
    page: Page,
    /// How many of the page's paths have been fetched.
    taken: usize,
    fetched: VecDeque<io::Result<(Arc<Place>, Page)>>,
    /// The resources between the parent and its children that have been visited.
    between: HashSet<Path>,
}

impl Level {
    fn new(parent: Option<Arc<Place>>, page: Page) -> Self {
        Self { parent, page, taken: 0, fetched: VecDeque::new(), between: HashSet::new() }
    }
}

impl<'s> Walk<'s> {
    pub(super) fn below(store: &'s dyn Store, top: Arc<Place>, depth: usize, pace: Pace) -> Self {
        let unread = Page { has_more: !top.resource.is_leaf, ..Page::default() };
        Self { store, depth, pace, levels: vec![Level::new(Some(top), unread)] }
    }

    pub(super) fn whole(store: &'s dyn Store, pace: Pace) -> Self {
        let root = Page { paths: [Path::ROOT].into(), has_more: false };
        Self { store, depth: usize::MAX, pace, levels: vec![Level::new(None, root)] }
    }

    /// An error stands for a part of the tree that was left out. The walk can go on past it.
    pub async fn next(&mut self) -> Option<io::Result<Arc<Place>>> {
        loop {
            let goes_deeper = self.levels.len() < self.depth;
            let level = self.levels.last_mut()?;
            if let Some(fetched) = level.fetched.pop_front() {
                return Some(fetched.map(|(place, page)| {
                    self.levels.extend((!page.paths.is_empty()).then(|| Level::new(Some(place.clone()), page)));
                    place
                }));
            } else if level.taken < level.page.paths.len() {
                level.fetch(self.store, self.pace, goes_deeper).await;
            } else if let Some(parent) = level.parent.as_ref().filter(|_| level.page.has_more) {
                let next = self.store.children(&parent.path, level.page.paths.last()).await;
                (level.page, level.taken) = (Page::default(), 0);
                match next {
                    Ok(page) => level.page = page,
                    Err(cause) => return Some(Err(cause)),
                }
            } else {
                self.levels.pop();
            }
        }
    }
}

impl Level {
    async fn fetch(&mut self, store: &dyn Store, pace: Pace, goes_deeper: bool) {
        let paths = self.page.paths.iter().skip(self.taken).take(pace as usize);
        let children = join_all(paths.map(|path| child(store, self.parent.as_ref(), path, goes_deeper))).await;
        self.taken += children.len();
        for child in children {
            let child = child.map(|(between, place, page)| {
                // Fedora 4 lists no pairtree node, though one can have roles and is removed with the rest.
                let counts = |node: &Arc<Place>| node.resource.is_boundary() && goes_deeper;
                let new = between.into_iter().filter(|node| counts(node) && self.between.insert(node.path.clone()));
                self.fetched.extend(new.map(|node| Ok((node, Page::default()))));
                (place, page)
            });
            self.fetched.push_back(child);
        }
    }
}

/// The resources between `parent` and the child at `path`, the child, and the first of its own children.
async fn child(
    store: &dyn Store,
    parent: Option<&Arc<Place>>,
    path: &Path,
    goes_deeper: bool,
) -> io::Result<(Vec<Arc<Place>>, Arc<Place>, Page)> {
    let mut found = descend(store, parent.map_or("", |parent| parent.path.as_str()), parent.cloned(), path).await?;
    let place = found.pop_if(|last| last.path == *path).ok_or_else(|| {
        io::Error::new(io::ErrorKind::NotFound, format!("{} is listed, but is not there", quoted(path.as_str())))
    })?;
    let page = if goes_deeper && !place.resource.is_leaf { store.children(path, None).await? } else { Page::default() };
    Ok((found, place, page))
}
