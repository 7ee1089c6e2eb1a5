//! Which authorizations cover a resource. Fedora 6 departs from its documentation in this.

use crate::repository::{AclOwner, Address, Grant, Group, Part, Path, Place, Resource};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Dialect {
    /// The nearest ACL decides, and with none nothing is allowed
    #[default]
    Documented,
    /// An ancestor's ACL with no acl:default is passed over, and with none everybody may read
    Fedora6,
}

/// The resource that is decided on.
#[derive(Clone, Copy)]
struct Target<'a> {
    path: &'a Path,
    resource: Option<&'a Resource>,
}

impl Dialect {
    /// A path that does not exist has those of its nearest resource, so that Append lets one make a child.
    pub fn grants<'a>(
        self,
        place: Option<&'a Place>,
        Address { path, part, .. }: &Address,
        fallback: &'a [Grant],
    ) -> Vec<&'a Grant> {
        let target = place.map_or(Target { path, resource: None }, |own| Target::new(&own.path, &own.resource));
        let owner = place.and_then(|place| self.acl_owner(place));
        match self {
            Self::Documented => {
                let acl = owner.map_or(fallback, |owner| &owner.resource.acl);
                acl.iter().filter(|grant| target.is_covered_by(grant)).collect()
            }
            Self::Fedora6 => {
                match owner {
                    // Asked about an ACL that exists, Fedora 6 goes by the types of that ACL, not of its owner.
                    Some(owner) if owner.path == *path && *part == Some(Part::Acl) => {
                        let untyped = Target { path, resource: None };
                        owner.resource.acl.iter().filter(|grant| untyped.is_named_in(grant)).collect()
                    }
                    Some(owner) => {
                        let holder = Target::new(&owner.path, &owner.resource);
                        let counting = owner.resource.acl.iter().filter(|grant| reaches(grant, owner, target.path));
                        counting.filter(|grant| target.is_named_in(grant) || holder.is_named_in(grant)).collect()
                    }
                    None => {
                        let is_above = |grant: &Grant| target.is_below_any(&grant.resources);
                        fallback.iter().filter(|grant| target.is_named_in(grant) || is_above(grant)).collect()
                    }
                }
            }
        }
    }

    /// The resource whose ACL decides at `place`; `None` if the fallback does.
    pub fn acl_owner(self, place: &Place) -> Option<&AclOwner> {
        place.acl_owners().find(|owner| match self {
            Self::Documented => true,
            Self::Fedora6 => owner.resource.acl.iter().any(|grant| reaches(grant, owner, &place.path)),
        })
    }

    /// Only the documentation lets `acl:agentClass` name a group.
    pub fn counts(self, group: &Group) -> bool {
        self == Self::Documented || !group.is_class
    }
}

/// In Fedora 6 an ancestor's authorization counts only if it has an `acl:default`, of whatever.
fn reaches(grant: &Grant, owner: &AclOwner, path: &Path) -> bool {
    owner.path == *path || !grant.defaults.is_empty()
}

impl<'a> Target<'a> {
    fn new(path: &'a Path, resource: &'a Resource) -> Self {
        Self { path, resource: Some(resource) }
    }

    fn is_named_in(self, grant: &Grant) -> bool {
        grant.resources.iter().flatten().any(|path| path == self.path)
            || self.resource.is_some_and(|resource| grant.classes.iter().any(|class| resource.has_type(class)))
    }

    fn is_below_any(self, paths: &[Option<Path>]) -> bool {
        paths.iter().flatten().any(|path| self.path.is_below(path))
    }

    /// `acl:default` hands an authorization down, but does not widen one that is about something else.
    fn is_covered_by(self, grant: &Grant) -> bool {
        let is_general = grant.resources.is_empty() && grant.classes.is_empty();
        self.is_named_in(grant)
            || (self.is_below_any(&grant.defaults) && (is_general || self.is_below_any(&grant.resources)))
    }
}
