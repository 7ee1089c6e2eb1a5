//! A resource together with what it inherits.

use std::sync::Arc;

use super::{Assignment, Path, Resource};

/// A resource that exists. It also stands for every path below it that does not.
#[derive(Debug)]
// What every decision reads lies beside the `Arc`'s counts, in one cache line.
#[repr(C)]
pub struct Place {
    /// The nearest resource with a policy link, itself included. It replaces all above it.
    pub linking: Option<Arc<(Path, Arc<Resource>)>>,
    /// Those of the nearest resource that has any, itself included. They override all above them.
    assignments: Arc<[Assignment]>,
    pub resource: Arc<Resource>,
    pub path: Path,
    acl: Option<Arc<AclOwner>>,
}

/// A resource whose ACL holds an authorization.
#[derive(Debug)]
pub struct AclOwner {
    pub path: Path,
    pub resource: Arc<Resource>,
    above: Option<Arc<Self>>,
}

impl Place {
    pub(super) fn new(path: Path, resource: Arc<Resource>, parent: Option<&Self>) -> Arc<Self> {
        let linking = if resource.links.is_empty() {
            parent.and_then(|parent| parent.linking.clone())
        } else {
            Some(Arc::new((path.clone(), resource.clone())))
        };
        let inherited = parent.filter(|_| resource.assignments.is_empty()).map(|parent| &parent.assignments);
        let assignments = inherited.unwrap_or(&resource.assignments).clone();
        let mut acl = parent.and_then(|parent| parent.acl.clone());
        if !resource.acl.is_empty() {
            acl = Some(Arc::new(AclOwner { path: path.clone(), resource: resource.clone(), above: acl }));
        }
        Arc::new(Self { path, resource, linking, assignments, acl })
    }

    /// From the nearest, which may be the resource itself, upwards.
    pub fn acl_owners(&self) -> impl Iterator<Item = &AclOwner> {
        std::iter::successors(self.acl.as_deref(), |owner| owner.above.as_deref())
    }

    /// Stands for a resource at the same path that has one type, or none, and no other property.
    pub fn of_type(&self, class: Option<&str>) -> Arc<Self> {
        self.with(self.path.clone(), Resource::of_type(class))
    }

    /// Stands for any resource below that has nothing of its own. No ACL can name its path.
    pub fn some_descendant(&self) -> Arc<Self> {
        self.with(self.path.child("\0"), Resource::default())
    }

    fn with(&self, path: Path, resource: Resource) -> Arc<Self> {
        let (linking, assignments, acl) = (self.linking.clone(), self.assignments.clone(), self.acl.clone());
        Arc::new(Self { path, resource: Arc::new(resource), linking, assignments, acl })
    }

    pub fn effective_assignments(&self) -> &[Assignment] {
        &self.assignments
    }
}
