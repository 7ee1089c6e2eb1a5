//! The repository that Trilby keeps itself: in sled, or in memory from a Turtle document.

mod disk;
mod import;
mod layout;
mod merge;
mod table;
mod turtle;

use std::io;
use std::sync::Arc;

use oxrdf::Term;

use self::disk::Disk;
pub use self::import::Import;
use self::merge::Merge;
use self::table::{Rows, Table, below};
use super::vocabulary::CONTAINS;
use super::{Content, Path, Resource, Store};
use crate::Error;
use crate::format::Diagnostic;
use crate::xacml::policy::Position;
use crate::xacml::quoted;

pub struct Embedded(Arc<dyn Table>);

impl Embedded {
    pub fn empty() -> Self {
        Self(Arc::new(Rows::new()))
    }

    pub fn from_turtle(turtle: &[u8]) -> Result<Self, Error> {
        let merge = Merge::of(turtle, &Rows::new())?;
        for problem in merge.double_links.iter().map(double_link) {
            tracing::warn!("{problem}; nothing is allowed there");
        }
        Ok(Self(Arc::new(merge.rows)))
    }

    pub fn open(data: &std::path::Path) -> Result<Self, Error> {
        Ok(Self(Arc::new(Disk::open(data)?)))
    }

    pub fn open_or_create(data: &std::path::Path) -> Result<Self, Error> {
        Ok(Self(Arc::new(Disk::open_or_create(data)?)))
    }

    pub fn export(&self, out: impl io::Write) -> io::Result<()> {
        turtle::write(&*self.0, out)
    }
}

impl Store for Embedded {
    fn resource(&self, path: &Path) -> io::Result<Option<Resource>> {
        self.0.get(&layout::resource(path))?.map(|row| read_resource(&row)).transpose()
    }

    fn next_child(&self, parent: &Path, after: &str) -> io::Result<Option<(Path, Resource)>> {
        let prefix = layout::children_of(parent.as_str());
        let Some((key, row)) = self.0.after(&[&prefix, after].concat())? else { return Ok(None) };
        key.strip_prefix(&prefix).map(|name| Ok((parent.child(name), read_resource(&row)?))).transpose()
    }

    fn members(&self, id: &str) -> io::Result<Option<Vec<String>>> {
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

    fn contents(&self, visit: &mut dyn FnMut(Path, Content)) -> io::Result<()> {
        for row in below(&*self.0, layout::CONTENTS) {
            let path = Path::new(row?.0);
            let triples = layout::decode(&self.0.get(&layout::resource(&path))?.unwrap_or_default())?;
            if let Some(content) = Content::from_triples(&triples).map_err(io::Error::other)? {
                visit(path, content);
            }
        }
        Ok(())
    }

    fn links(&self) -> io::Result<Vec<(String, Vec<Path>)>> {
        let mut links = Vec::new();
        let mut cursor = layout::LINKS.to_owned();
        while let Some((key, _)) = self.0.after(&cursor)?
            && let Some((id, _)) = key.strip_prefix(layout::LINKS).and_then(|link| link.split_once('\0'))
        {
            let prefix = layout::links_to(id);
            let sources = below(&*self.0, &prefix).take(super::LINK_SAMPLE).map(|row| Ok(Path::new(row?.0)));
            links.push((id.to_owned(), sources.collect::<io::Result<_>>()?));
            cursor = layout::past_links_to(id);
        }
        Ok(links)
    }
}

fn read_resource(row: &str) -> io::Result<Resource> {
    Resource::from_triples(&layout::decode(row)?).map_err(io::Error::other)
}

fn double_link((path, ids): &(Path, Vec<Box<str>>)) -> Diagnostic {
    let ids: Vec<_> = ids.iter().map(|id| quoted(id)).collect();
    let message =
        format!("{} links to {}, but a resource may link to one policy only", quoted(path.as_str()), ids.join(" and "));
    Diagnostic::error(Position::default(), "double-link", message)
}
