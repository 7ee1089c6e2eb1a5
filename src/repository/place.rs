//! A resource together with what it inherits.

use std::sync::Arc;

use super::{Assignment, Path, Resource};

/// A resource that exists. It also stands for every path below it that does not.
#[derive(Debug)]
pub struct Place {
    pub path: Path,
    pub resource: Arc<Resource>,
    /// The nearest resource with a policy link, itself included. It replaces all above it.
    pub linking: Option<Arc<(Path, Arc<Resource>)>>,
    /// The nearest resource with any role assignment, itself included. It overrides all above it.
    assigning: Option<Arc<Resource>>,
}

impl Place {
    pub(super) fn new(path: Path, resource: Arc<Resource>, parent: Option<&Self>) -> Arc<Self> {
        let linking = if resource.links.is_empty() {
            parent.and_then(|parent| parent.linking.clone())
        } else {
            Some(Arc::new((path.clone(), resource.clone())))
        };
        let assigning = if resource.assignments.is_empty() {
            parent.and_then(|parent| parent.assigning.clone())
        } else {
            Some(resource.clone())
        };
        Arc::new(Self { path, resource, linking, assigning })
    }

    pub fn effective_assignments(&self) -> &[Assignment] {
        self.assigning.as_ref().map_or(&[], |resource| &resource.assignments)
    }
}
