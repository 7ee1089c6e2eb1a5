//! How many resources are below each one, so that a scope past the limit is refused without going through it.

use std::collections::HashMap;
use std::io;

use super::layout;
use super::table::{Changes, Overlay, Table};
use crate::repository::Path;

/// A resource without a row of counts is taken to have none, so these are never too high.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Census<N = usize> {
    pub children: N,
    pub descendants: N,
}

impl Census {
    pub fn of(table: &dyn Table, path: &Path) -> io::Result<Self> {
        let Some(row) = table.get(&layout::census(path))? else { return Ok(Self::default()) };
        let (children, descendants) = row.split_once(' ').unwrap_or_default();
        let number = |text: &str| text.parse().map_err(io::Error::other);
        Ok(Self { children: number(children)?, descendants: number(descendants)? })
    }

    fn after(self, change: Census<isize>) -> Self {
        Self {
            children: self.children.saturating_add_signed(change.children),
            descendants: self.descendants.saturating_add_signed(change.descendants),
        }
    }

    fn into_row(self) -> Option<String> {
        (self.descendants > 0).then(|| format!("{} {}", self.children, self.descendants))
    }
}

/// The rows of counts that must change with the resources that `draft` makes and removes.
pub fn recount(draft: &Overlay) -> io::Result<Changes> {
    let mut new_children = HashMap::<&str, isize>::new();
    for (key, row) in &draft.changes {
        if let Some(parent) = layout::parent_in(key) {
            let existed = draft.base.get(key)?.is_some();
            *new_children.entry(parent).or_default() += isize::from(row.is_some()) - isize::from(existed);
        }
    }
    let mut changes = HashMap::<Path, Census<isize>>::new();
    for (parent, children) in new_children.into_iter().filter(|(_, children)| *children != 0) {
        let parent = Path::new(parent);
        parent.lineage().for_each(|above| changes.entry(Path::new(above)).or_default().descendants += children);
        changes.entry(parent).or_default().children = children;
    }
    let row = |(path, change)| Ok((layout::census(&path), Census::of(&*draft.base, &path)?.after(change).into_row()));
    changes.into_iter().map(row).collect()
}
