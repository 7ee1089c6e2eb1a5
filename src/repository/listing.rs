//! The paths of a tree in a fixed order, so that a listing can be taken up where another ended.

use std::io;

use super::outline::tree_order;
use super::store::Store;
use super::{Path, Repository};

pub struct Listing<'s> {
    store: &'s dyn Store,
    /// Only what comes after this is listed.
    start: Option<Path>,
    /// The next is the last.
    waiting: Vec<Step>,
}

enum Step {
    Visit(Path),
    /// List the children of a parent, from the first or after one.
    Open(Path, Option<Path>),
}

impl Repository {
    pub(crate) fn listing(&self, after: Option<Path>) -> Listing<'_> {
        let waiting = if self.is_empty() { Vec::new() } else { vec![Step::Visit(Path::ROOT)] };
        Listing { store: self.store(), start: after, waiting }
    }
}

impl Listing<'_> {
    /// The next path, each before those below it. It passes by one that is not `wanted`, and all below that.
    pub async fn next(&mut self, wanted: impl Fn(&Path) -> bool) -> io::Result<Option<Path>> {
        while let Some(step) = self.waiting.pop() {
            match (step, &self.start) {
                (Step::Open(parent, after), _) => self.open(parent, after).await?,
                (Step::Visit(path), _) if !wanted(&path) => {}
                (Step::Visit(path), Some(start)) if start.is_within(&path) => {
                    // Without gaps, the child that leads to the start is known without listing those before it.
                    let branch = start.lineage().find(|step| step.len() > path.as_str().len()).map(Path::new);
                    let branch = branch.filter(|_| !self.store.has_gaps());
                    self.waiting.push(Step::Open(path, branch.clone()));
                    self.waiting.extend(branch.map(Step::Visit));
                }
                (Step::Visit(path), Some(start)) if tree_order(&path, start).is_lt() => {}
                (Step::Visit(path), _) => {
                    self.waiting.push(Step::Open(path.clone(), None));
                    return Ok(Some(path));
                }
            }
        }
        Ok(None)
    }

    async fn open(&mut self, parent: Path, after: Option<Path>) -> io::Result<()> {
        if self.store.resource(&parent).await?.is_none_or(|resource| resource.is_leaf) {
            return Ok(());
        }
        let page = self.store.children(&parent, after.as_ref()).await?;
        self.waiting.extend(page.has_more.then(|| Step::Open(parent, page.paths.last().cloned())));
        let mut paths = page.paths.to_vec();
        paths.sort_by(|one, other| tree_order(other, one));
        self.waiting.extend(paths.into_iter().map(Step::Visit));
        Ok(())
    }
}
