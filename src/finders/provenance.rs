//! Where a finder had an attribute from, for explanations. Each finder is asked by the steps that it answers by.

use super::{Finder, Finders, Inquiry, Provider, aliases, names};
use crate::repository::{Path, Place};
use crate::xacml::{Slot, category};

pub struct Provenance<'a> {
    /// The finder's name.
    pub source: &'static str,
    pub basis: Option<Basis<'a>>,
}

/// What a finder read in the repository.
pub enum Basis<'a> {
    /// The role assignments that hold at a place.
    Assignments(&'a Place),
    /// The ACL of a resource.
    Acl(&'a Path),
}

impl Finders {
    pub fn provenance<'a>(&self, slot: Slot, inquiry: &Inquiry<'a>) -> Option<Provenance<'a>> {
        let (Provider::BuiltIn(finder) | Provider::Added(finder)) = self.provider_for(inquiry.request, slot) else {
            return None;
        };
        let from = |source, basis| Some(Provenance { source, basis });
        let is_replaced =
            !inquiry.request.is_self_contained && self.position(slot).is_some_and(|own| own < self.foreign);
        if is_replaced || inquiry.request.untyped(&slot).next().is_some() {
            from(finder.name(), None)
        } else if self.webac.provides(&slot) {
            from(finder.name(), inquiry.place().and_then(|place| self.webac.acl_owner(place)).map(Basis::Acl))
        } else if !aliases::is_among(&slot, category::SUBJECT, &names::ROLE) {
            from(finder.name(), None)
        } else if aliases::carried(&slot, &names::ROLE, inquiry).is_some() {
            from(aliases::NAME, None)
        } else {
            from(finder.name(), inquiry.place().map(Basis::Assignments))
        }
    }
}
