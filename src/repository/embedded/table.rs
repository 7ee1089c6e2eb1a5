//! Ordered rows of text, in memory or on disk.

use std::collections::BTreeMap;
use std::io;
use std::ops::Bound;
use std::sync::Arc;

pub type Row = (String, String);
pub type Rows = BTreeMap<String, String>;

pub trait Table: Send + Sync {
    fn get(&self, key: &str) -> io::Result<Option<String>>;

    /// The first row whose key is greater. A walk keeps only a key, however long it runs.
    fn after(&self, key: &str) -> io::Result<Option<Row>>;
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

impl Table for Rows {
    fn get(&self, key: &str) -> io::Result<Option<String>> {
        Ok(BTreeMap::get(self, key).cloned())
    }

    fn after(&self, key: &str) -> io::Result<Option<Row>> {
        let mut later = self.range::<str, _>((Bound::Excluded(key), Bound::Unbounded));
        Ok(later.next().map(|(key, value)| (key.clone(), value.clone())))
    }
}

/// A table as it will be once `changes` are written.
pub struct Overlay {
    pub base: Arc<dyn Table>,
    pub changes: Rows,
}

impl Table for Overlay {
    fn get(&self, key: &str) -> io::Result<Option<String>> {
        Table::get(&self.changes, key)?.map_or_else(|| self.base.get(key), |changed| Ok(Some(changed)))
    }

    fn after(&self, key: &str) -> io::Result<Option<Row>> {
        // Of two equal keys the first is taken.
        Ok([self.changes.after(key)?, self.base.after(key)?]
            .into_iter()
            .flatten()
            .min_by(|one, other| one.0.cmp(&other.0)))
    }
}
