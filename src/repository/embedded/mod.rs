//! The repository that Trilby keeps itself: in sled, or in memory from a Turtle document.

mod census;
mod disk;
mod draft;
mod edit;
mod layout;
mod merge;
mod table;
mod turtle;

use std::collections::HashSet;
use std::future::ready;
use std::io;
use std::sync::Arc;

use futures_util::FutureExt;
use oxrdf::{Term, Triple};

use self::census::Census;
use self::disk::Disk;
use self::draft::Draft;
pub use self::edit::{Edit, Pending};
use self::table::{Memory, Table, below};
use super::store::{Fetch, Held, Page, Store};
use super::vocabulary::CONTAINS;
use super::{Boundaries, Content, Grant, Path, Resource};
use crate::Error;
use crate::format::Diagnostic;
use crate::xacml::policy::Position;
use crate::xacml::quoted;

/// How many children are listed at a time.
const PAGE: usize = 64;

/// Clones share the rows.
#[derive(Clone)]
pub struct Embedded(Arc<dyn Table>);

impl Embedded {
    pub fn empty() -> Self {
        Self(Arc::new(Memory::default()))
    }

    pub fn from_turtle(turtle: &[u8]) -> Result<Self, Error> {
        let store = Self::empty();
        let mut draft = Draft::over(store.0.clone());
        draft.merge(turtle)?;
        for problem in draft.double_links.iter().map(|(path, ids)| double_link(path, ids)) {
            tracing::warn!("{problem}; nothing is allowed there");
        }
        store.0.write(draft.finish()?.changes, false).map_err(draft::unreadable)?;
        Ok(store)
    }

    pub fn open(data: &std::path::Path) -> Result<Self, Error> {
        Ok(Self(Arc::new(Disk::open(data)?)))
    }

    /// A new store is given a root, so that it can be filled while it is served.
    pub fn open_or_create(data: &std::path::Path) -> Result<Self, Error> {
        let store = Self(Arc::new(Disk::open_or_create(data)?));
        if !store.has(&Path::ROOT).map_err(draft::unreadable)? {
            let root = [(layout::resource(&Path::ROOT), Some(String::new()))];
            store.0.write(root.into(), false).map_err(|cause| Error::about(data, cause))?;
        }
        Ok(store)
    }

    pub fn export(&self, out: impl io::Write) -> io::Result<()> {
        turtle::write(&*self.0, out)
    }

    pub fn has(&self, path: &Path) -> io::Result<bool> {
        Ok(self.0.get(&layout::resource(path))?.is_some())
    }

    fn triples(&self, path: &Path) -> io::Result<Option<Vec<Triple>>> {
        self.0.get(&layout::resource(path))?.map(|row| layout::decode(&row)).transpose()
    }

    fn held_at(&self, path: &Path) -> io::Result<Held> {
        let Some(triples) = self.triples(path)? else { return Ok(Held::Absent) };
        let content = Content::from_triples(&triples).map_err(io::Error::other)?;
        Ok(content.map_or(Held::CONTAINER, |content| Held::Binary(Arc::new(content))))
    }

    fn page(&self, parent: &Path, after: Option<&Path>) -> io::Result<Page> {
        let prefix = layout::children_of(parent.as_str());
        let mut cursor = after.map_or_else(|| prefix.clone(), layout::resource);
        let mut paths = Vec::new();
        while paths.len() < PAGE
            && let Some((key, _)) = self.0.after(&cursor)?
            && let Some(name) = key.strip_prefix(&prefix)
        {
            paths.push(parent.child(name));
            cursor = key;
        }
        Ok(Page { has_more: paths.len() == PAGE, paths: paths.into() })
    }

    pub fn census(&self, path: &Path) -> io::Result<Census> {
        Census::of(&*self.0, path)
    }

    /// The children of something whose id is no path; `None` if nothing is known of it.
    pub fn members(&self, id: &str) -> io::Result<Option<Vec<String>>> {
        let Some(row) = self.0.get(&layout::foreign(id))? else { return Ok(None) };
        let containments = layout::decode(&row)?
            .into_iter()
            .filter(|triple| triple.subject.is_named_node() && triple.predicate.as_str() == CONTAINS);
        let member = |object: Term| {
            super::text_of(&object)
                .map(str::to_owned)
                .ok_or_else(|| io::Error::other(format!("{} contains a blank node", quoted(id))))
        };
        containments.map(|triple| member(triple.object)).collect::<Result<_, _>>().map(Some)
    }

    pub fn contents(&self, visit: &mut dyn FnMut(Path, &Content)) -> io::Result<()> {
        for row in below(&*self.0, layout::CONTENTS) {
            let path = Path::new(row?.0);
            if let Held::Binary(content) = self.held_at(&path)? {
                visit(path, &content);
            }
        }
        Ok(())
    }

    /// Each policy that is linked to, with some of the resources that link to it.
    pub fn links(&self) -> io::Result<Vec<(String, Vec<Path>)>> {
        let with_sources = |id: String| {
            let prefix = layout::links_to(&id);
            let sources = below(&*self.0, &prefix).take(super::LINK_SAMPLE).map(|row| Ok(Path::new(row?.0)));
            Ok((id, sources.collect::<io::Result<_>>()?))
        };
        self.names(layout::LINKS)?.into_iter().map(with_sources).collect()
    }

    /// The paths that ACLs name as groups.
    pub fn groups(&self) -> io::Result<HashSet<Path>> {
        Ok(self.names(layout::GROUPS)?.into_iter().map(Path::new).collect())
    }

    /// What comes before the NUL in the keys of one kind, each once.
    fn names(&self, kind: &str) -> io::Result<Vec<String>> {
        let (mut names, mut cursor) = (Vec::new(), kind.to_owned());
        while let Some((key, _)) = self.0.after(&cursor)?
            && let Some((name, _)) = key.strip_prefix(kind).and_then(|rest| rest.split_once('\0'))
        {
            cursor = layout::past(kind, name);
            names.push(name.to_owned());
        }
        Ok(names)
    }

    pub fn boundaries(&self) -> io::Result<Boundaries> {
        let paths = below(&*self.0, layout::BOUNDARIES).map(|row| io::Result::Ok(Path::new(row?.0)));
        let read = |path: Path| Ok(self.read(&path)?.map(|resource| (path, resource)));
        paths.filter_map(|path| path.and_then(read).transpose()).collect::<io::Result<_>>().map(Arc::new)
    }

    fn read(&self, path: &Path) -> io::Result<Option<Arc<Resource>>> {
        let read = |triples: Vec<Triple>| Resource::from_triples(&triples).map(Arc::new).map_err(io::Error::other);
        self.triples(path)?.map(read).transpose()
    }
}

impl Store for Embedded {
    fn resource<'a>(&'a self, path: &'a Path) -> Fetch<'a, Option<Arc<Resource>>> {
        ready(self.read(path)).boxed()
    }

    fn content<'a>(&'a self, path: &'a Path) -> Fetch<'a, Held> {
        ready(self.held_at(path)).boxed()
    }

    fn children<'a>(&'a self, parent: &'a Path, after: Option<&'a Path>) -> Fetch<'a, Page> {
        ready(self.page(parent, after)).boxed()
    }

    fn has_gaps(&self) -> bool {
        false
    }
}

/// The authorizations in a Turtle document that stands for an ACL of the root.
pub fn read_acl(turtle: &[u8]) -> Result<Vec<Grant>, Error> {
    let mut triples = Vec::new();
    turtle::read(turtle, Some("info:fedora/fcr:acl"), &mut turtle::Labels::from(0), |triple| {
        triples.push(triple);
        Ok(())
    })?;
    Ok(Grant::read(&triples, |_| true))
}

pub fn double_link(path: &Path, ids: &[Box<str>]) -> Diagnostic {
    let ids: Vec<_> = ids.iter().map(|id| quoted(id)).collect();
    let message =
        format!("{} links to {}, but a resource may link to one policy only", quoted(path.as_str()), ids.join(" and "));
    Diagnostic::error(Position::default(), "double-link", message)
}
