//! Ordered rows of text, in memory or on disk.

use std::collections::BTreeMap;
use std::io;
use std::ops::Bound;
use std::sync::{Arc, PoisonError, RwLock};

pub type Row = (String, String);
/// `None` removes a row.
pub type Changes = BTreeMap<String, Option<String>>;

pub trait Table: Send + Sync {
    fn get(&self, key: &str) -> io::Result<Option<String>>;

    /// The first row whose key is greater. A walk keeps only a key, however long it runs.
    fn after(&self, key: &str) -> io::Result<Option<Row>>;

    /// Makes all of the changes or none, as durably as the table can. With `replaces` no other row is kept.
    fn write(&self, changes: Changes, replaces: bool) -> io::Result<()>;
}

/// The rows whose keys go on from `prefix`, with that prefix cut off.
pub fn below<'a>(table: &'a dyn Table, prefix: &'a str) -> impl Iterator<Item = io::Result<Row>> {
    let mut cursor = Some(prefix.to_owned());
    std::iter::from_fn(move || match table.after(&cursor.take()?).transpose()? {
        Ok((key, value)) => {
            let rest = key.strip_prefix(prefix)?.to_owned();
            cursor = Some(key);
            Some(Ok((rest, value)))
        }
        Err(error) => Some(Err(error)),
    })
}

#[derive(Default)]
pub struct Memory(RwLock<BTreeMap<String, String>>);

impl Table for Memory {
    fn get(&self, key: &str) -> io::Result<Option<String>> {
        Ok(self.0.read().unwrap_or_else(PoisonError::into_inner).get(key).cloned())
    }

    fn after(&self, key: &str) -> io::Result<Option<Row>> {
        let rows = self.0.read().unwrap_or_else(PoisonError::into_inner);
        Ok(first_after(&rows, key).map(|(key, value)| (key.clone(), value.clone())))
    }

    fn write(&self, changes: Changes, replaces: bool) -> io::Result<()> {
        let mut rows = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if replaces {
            rows.clear();
        }
        for (key, value) in changes {
            match value {
                Some(value) => rows.insert(key, value),
                None => rows.remove(&key),
            };
        }
        Ok(())
    }
}

/// A table as it will be once `changes` are written.
#[derive(Clone)]
pub struct Overlay {
    pub base: Arc<dyn Table>,
    pub changes: Changes,
}

impl Table for Overlay {
    fn get(&self, key: &str) -> io::Result<Option<String>> {
        self.changes.get(key).map_or_else(|| self.base.get(key), |changed| Ok(changed.clone()))
    }

    fn after(&self, key: &str) -> io::Result<Option<Row>> {
        let mut cursor = key.to_owned();
        loop {
            let kept = self.base.after(&cursor)?;
            match first_after(&self.changes, &cursor) {
                Some((key, _)) if kept.as_ref().is_some_and(|(kept, _)| kept < key) => return Ok(kept),
                Some((key, Some(value))) => return Ok(Some((key.clone(), value.clone()))),
                Some((removed, None)) => cursor.clone_from(removed),
                None => return Ok(kept),
            }
        }
    }

    fn write(&self, _: Changes, _: bool) -> io::Result<()> {
        Err(io::Error::other("a draft cannot be written to"))
    }
}

fn first_after<'m, T>(map: &'m BTreeMap<String, T>, key: &str) -> Option<(&'m String, &'m T)> {
    map.range::<str, _>((Bound::Excluded(key), Bound::Unbounded)).next()
}
