//! A change to the store that is being worked out. It keeps the rows that index a resource in step with it.

use std::sync::Arc;

use oxrdf::Triple;

use super::table::{Changes, Overlay, Table, below};
use super::{census, layout};
use crate::Error;
use crate::repository::{Content, Path, Resource, uri_of};

pub struct Draft {
    pub table: Overlay,
    /// The resources that would link to more than one policy, with those policies.
    pub double_links: Vec<(Path, Vec<Box<str>>)>,
}

impl Draft {
    pub fn over(base: Arc<dyn Table>) -> Self {
        Self { table: Overlay { base, changes: Changes::new() }, double_links: Vec::new() }
    }

    pub fn finish(mut self) -> Result<Overlay, Error> {
        let counts = census::recount(&self.table).map_err(unreadable)?;
        self.table.changes.extend(counts);
        Ok(self.table)
    }

    pub fn row(&self, key: &str) -> Result<Option<String>, Error> {
        self.table.get(key).map_err(unreadable)
    }

    pub fn set_row(&mut self, key: String, value: String) {
        self.table.changes.insert(key, Some(value));
    }

    /// `None` if there is no such row.
    pub fn triples(&self, key: &str) -> Result<Option<Vec<Triple>>, Error> {
        self.row(key)?.map(|row| layout::decode(&row).map_err(unreadable)).transpose()
    }

    /// Makes `triples` all that is kept with the resource, and makes its ancestors if need be.
    pub fn put(&mut self, path: &Path, triples: &[Triple]) -> Result<(), Error> {
        let (resource, index) = index_of(path, triples)?;
        self.unindex(path)?;
        index.into_iter().for_each(|key| self.set_row(key, String::new()));
        if resource.links.len() > 1 {
            self.double_links.push((path.clone(), resource.links));
        }
        for ancestor in path.ancestors() {
            let key = layout::resource(&ancestor);
            if self.row(&key)?.is_some() {
                break;
            }
            self.set_row(key, String::new());
        }
        self.set_row(layout::resource(path), layout::encode(triples));
        Ok(())
    }

    /// Removes a resource and all below it.
    pub fn remove(&mut self, top: &Path) -> Result<(), Error> {
        let mut waiting = vec![top.clone()];
        while let Some(path) = waiting.pop() {
            for child in below(&self.table, &layout::children_of(path.as_str())) {
                waiting.push(path.child(&child.map_err(unreadable)?.0));
            }
            self.unindex(&path)?;
            self.table.changes.insert(layout::resource(&path), None);
        }
        Ok(())
    }

    fn unindex(&mut self, path: &Path) -> Result<(), Error> {
        if let Some(old) = self.triples(&layout::resource(path))? {
            self.table.changes.extend(index_of(path, &old)?.1.into_iter().map(|key| (key, None)));
        }
        Ok(())
    }
}

/// The resource, and the keys of the rows that point to it.
fn index_of(path: &Path, triples: &[Triple]) -> Result<(Resource, Vec<String>), Error> {
    let malformed = |cause: String| Error::new(format!("in <{}>: {cause}", uri_of(path.as_str())));
    let resource = Resource::from_triples(triples).map_err(malformed)?;
    let keys = (Content::from_triples(triples).map_err(malformed)?.map(|_| layout::content(path)).into_iter())
        .chain(resource.is_boundary().then(|| layout::boundary(path)))
        .chain(resource.links.iter().map(|id| layout::links_to(id) + path.as_str()))
        .chain(resource.named_groups().map(|group| layout::group(group, path)))
        .collect();
    Ok((resource, keys))
}

pub fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the store cannot be read: {cause}"))
}
