//! The resources at which the rules of access can change on the way down.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Path, Resource};

/// Every resource with roles, an ACL or a policy link of its own. Clones share the map.
pub type Boundaries = Arc<BTreeMap<Path, Arc<Resource>>>;

impl Resource {
    pub fn is_boundary(&self) -> bool {
        !(self.assignments.is_empty() && self.acl.is_empty() && self.links.is_empty())
    }

    /// What it has of its own that bears on access, as `roles acl policy=ID`.
    pub fn boundary_words(&self) -> String {
        let own = [("roles", !self.assignments.is_empty()), ("acl", !self.acl.is_empty())];
        let words = own.iter().filter(|(_, has)| *has).map(|(word, _)| (*word).to_owned());
        let links = self.links.iter().map(|id| format!("policy={}", id.escape_debug()));
        words.chain(links).collect::<Vec<_>>().join(" ")
    }

    /// The paths of the groups that its ACL names.
    pub fn named_groups(&self) -> impl Iterator<Item = &Path> {
        self.acl.iter().flat_map(|grant| &grant.groups).map(|group| &group.path)
    }
}
