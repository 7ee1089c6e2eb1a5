//! Keeps links and references whole through a write that Fedora itself would let pass.

use std::io;

use super::Pdp;
use crate::catalog::is_policy;
use crate::repository::{Held, Path, Relation, Resource};
use crate::xacml::quoted;

/// Whether the tree is deleted, or lives on at another path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Deleted,
    Moved,
}

impl Pdp {
    /// Whether a link, a reference or a setting names `path`. Until the crawl is complete, any stored policy counts.
    pub(crate) async fn may_be_policy_in_use(&self, path: &Path) -> bool {
        let is_named = || self.0.catalog.snapshot().is_policy_path(path);
        let repository = &self.0.repository;
        let Some(crawl) = repository.as_fedora().and_then(|fedora| fedora.crawl.as_ref()) else { return is_named() };
        is_named()
            || (!crawl.is_complete()
                && matches!(repository.resource(path).await, Ok(Some(resource)) if self.holds_a_policy(path, &resource).await)
                && (!crawl.completes_soon().await || is_named()))
    }

    async fn holds_a_policy(&self, path: &Path, resource: &Resource) -> bool {
        resource.may_be_xml()
            && matches!(self.0.repository.held_at(path).await, Ok(Held::Binary(content)) if is_policy(&content))
    }

    /// Why `bytes` may not become the policy at `path`.
    pub(crate) async fn objection_to_policy(&self, path: &Path, bytes: Vec<u8>) -> Option<String> {
        let problems = self.0.catalog.check_stored(&self.0.repository, path, bytes).await.err()?;
        Some(format!("{} is the path of a policy, and this one does not load:\n{problems}", quoted(path.as_str())))
    }

    /// Why the tree at `top` must stay where it is.
    pub(crate) async fn objection_to_loss(&self, top: &Path, fate: Fate) -> io::Result<Option<String>> {
        let repository = &self.0.repository;
        let Some(crawl) = repository.as_fedora().and_then(|fedora| fedora.crawl.as_ref()) else { return Ok(None) };
        let is_complete = crawl.completes_soon().await;
        let mut uses = self.0.catalog.uses_within(top);
        for naming in crawl.namings_within(top) {
            let source = quoted(naming.source.as_str());
            match naming.relation {
                _ if fate == Fate::Deleted && naming.source.is_within(top) => {}
                Relation::Link => uses.push((naming.target, format!("it is linked from {source}"))),
                Relation::Reference => uses.push((naming.target, format!("it is referenced by {source}"))),
                Relation::Group => {}
            }
        }
        uses.dedup_by(|(one, _), (other, _)| one == other);
        for (path, reason) in uses {
            // Anything else at such a path is a fault, which removing it mends.
            if matches!(repository.held_at(&path).await?, Held::Binary(content) if is_policy(&content)) {
                return Ok(Some(format!("the stored policy {} cannot be removed: {reason}", quoted(path.as_str()))));
            }
        }
        let unsure = if is_complete { None } else { self.first_policy_within(top).await };
        Ok(unsure.map(|path| {
            format!("the stored policy {} may be in use; try again once the crawl is complete", quoted(path.as_str()))
        }))
    }

    /// What cannot be read is passed over, since it may be the very thing that holds the crawl up.
    async fn first_policy_within(&self, top: &Path) -> Option<Path> {
        let repository = &self.0.repository;
        let place = repository.nearest(top).await.ok().filter(|place| place.path == *top)?;
        let (mut walk, mut next) = (repository.descendants(place.clone(), usize::MAX), Some(Ok(place)));
        while let Some(place) = next {
            if let Ok(place) = place
                && self.holds_a_policy(&place.path, &place.resource).await
            {
                return Some(place.path.clone());
            }
            next = walk.next().await;
        }
        None
    }
}
