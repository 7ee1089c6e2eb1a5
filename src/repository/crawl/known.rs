//! What the crawl has found: the boundaries, and which paths are named from where.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::repository::{Address, Boundaries, Path, Resource};
use crate::xacml::quoted;

/// How one resource names another that bears on access.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Link,
    /// From a stored policy.
    Reference,
    /// From an ACL.
    Group,
}

/// `source` names `target`, whether that exists or not.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Naming {
    pub target: Path,
    pub relation: Relation,
    pub source: Path,
}

#[derive(Default)]
pub struct Known {
    pub boundaries: Boundaries,
    namings: BTreeSet<Naming>,
    by_source: BTreeMap<Path, Vec<Naming>>,
}

impl Known {
    /// The first relation in which `path` is named. Those of policies come first.
    pub fn relation_to(&self, path: &Path) -> Option<Relation> {
        self.from(path).next().filter(|naming| naming.target == *path).map(|naming| naming.relation)
    }

    /// The namings of `top` and of all paths below it.
    pub fn namings_within(&self, top: &Path) -> impl Iterator<Item = &Naming> {
        let near = self.from(top).take_while(|naming| naming.target.as_str().starts_with(top.as_str()));
        near.filter(|naming| naming.target.is_within(top))
    }

    fn from(&self, target: &Path) -> impl Iterator<Item = &Naming> + use<'_> {
        self.namings.range(Naming { target: target.clone(), relation: Relation::Link, source: Path::ROOT }..)
    }

    /// Every resource of which something is kept.
    pub fn sources(&self) -> BTreeSet<Path> {
        self.boundaries.keys().chain(self.by_source.keys()).cloned().collect()
    }

    /// Gives the paths that were not named as policies before.
    pub fn record(&mut self, path: &Path, resource: Option<&Arc<Resource>>, references: Vec<Path>) -> Vec<Path> {
        let boundary = resource.filter(|resource| resource.is_boundary());
        let old = self.boundaries.get(path);
        // Whoever holds the map can tell by its address that it is still current.
        if old != boundary {
            let shown = boundary.map_or_else(|| "nothing of its own".into(), |own| own.boundary_words());
            tracing::debug!("crawl: {} has {shown}", quoted(path.as_str()));
            let boundaries = Arc::make_mut(&mut self.boundaries);
            boundaries.remove(path);
            boundaries.extend(boundary.map(|resource| (path.clone(), resource.clone())));
        }

        let links = boundary.iter().flat_map(|own| &own.links).filter_map(|id| Address::of_id(id));
        let groups = boundary.iter().flat_map(|own| own.named_groups()).cloned();
        let namings: Vec<_> = (links.map(|target| (target, Relation::Link)))
            .chain(references.into_iter().map(|target| (target, Relation::Reference)))
            .chain(groups.map(|target| (target, Relation::Group)))
            .map(|(target, relation)| Naming { target, relation, source: path.clone() })
            .collect();
        let new = namings.iter().filter(|naming| naming.relation != Relation::Group && !self.is_policy(&naming.target));
        let new = new.map(|naming| naming.target.clone()).collect();
        self.by_source.remove(path).iter().flatten().for_each(|naming| _ = self.namings.remove(naming));
        self.namings.extend(namings.iter().cloned());
        self.by_source.extend((!namings.is_empty()).then(|| (path.clone(), namings)));
        new
    }

    pub fn is_policy(&self, path: &Path) -> bool {
        self.relation_to(path).is_some_and(|relation| relation != Relation::Group)
    }
}
