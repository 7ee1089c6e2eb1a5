//! Reads and changes roles, and the rest of the embedded store. The caller has been let in already.

use std::collections::BTreeSet;
use std::io;
use std::sync::Arc;

use super::Pdp;
use crate::Error;
use crate::catalog::stored_path;
use crate::repository::{ChangeError, Edit, Path, Place, RoleMap, role_map, unreadable};
use crate::xacml::quoted;

#[derive(Debug, Clone)]
pub struct Manager {
    pub pdp: Pdp,
    /// With none, any name will do.
    pub valid_roles: Arc<BTreeSet<String>>,
}

#[derive(Debug, thiserror::Error)]
pub enum ManageError {
    #[error("{0}")]
    Invalid(String),
    #[error("there is no resource at {}", quoted(.0.as_str()))]
    NotFound(Path),
    #[error("{}", unreadable(.0))]
    Unreadable(#[from] io::Error),
    #[error(transparent)]
    Change(#[from] ChangeError),
}

impl Manager {
    /// A resource's own roles, or with `effective` those that it may have inherited.
    pub async fn roles(&self, path: &Path, effective: bool) -> Result<RoleMap, ManageError> {
        let place = self.existing(path).await?;
        Ok(role_map(if effective { place.effective_assignments() } else { &place.resource.assignments }))
    }

    pub async fn set_roles(&self, path: &Path, roles: RoleMap) -> Result<(), ManageError> {
        self.validate(&roles).map_err(ManageError::Invalid)?;
        self.existing(path).await?;
        Ok(self.pdp.repository().set_roles(path.clone(), roles).await?)
    }

    /// The resource then inherits its roles again.
    pub async fn delete_roles(&self, path: &Path) -> Result<(), ManageError> {
        self.existing(path).await?;
        Ok(self.pdp.repository().set_roles(path.clone(), RoleMap::new()).await?)
    }

    /// Stores a policy at the path in its id, and gives that path.
    pub async fn put_policy(&self, bytes: Vec<u8>) -> Result<Path, ManageError> {
        let limits = *self.pdp.limits();
        let (path, bytes) = blocking(move || (stored_path(&bytes, &limits), bytes)).await?;
        let path = path.map_err(|problems| ManageError::Invalid(problems.to_string()))?;
        self.edit(Edit::Content { path: path.clone(), bytes }).await?;
        Ok(path)
    }

    /// Links and references stay whole. It gives the number of triples that were imported.
    pub async fn edit(&self, edit: Edit) -> Result<usize, ManageError> {
        let parts = self.pdp.0.clone();
        Ok(blocking(move || parts.catalog.edit(&parts.repository, edit)).await??)
    }

    /// The embedded store as Turtle, as it is between two edits.
    pub async fn export(&self) -> Result<Vec<u8>, ManageError> {
        let repository = self.pdp.repository().clone();
        Ok(blocking(move || repository.export()).await??)
    }

    /// Has `path` read afresh, since Fedora 4 sends no event when roles are replaced.
    pub fn forget(&self, path: &Path) {
        self.pdp.repository().as_fedora().iter().for_each(|fedora| fedora.forget(path));
    }

    pub async fn existing(&self, path: &Path) -> Result<Arc<Place>, ManageError> {
        let repository = self.pdp.repository();
        let nearest = if repository.is_empty() { None } else { Some(repository.nearest(path).await?) };
        nearest.filter(|nearest| nearest.path == *path).ok_or_else(|| ManageError::NotFound(path.clone()))
    }

    fn validate(&self, roles: &RoleMap) -> Result<(), String> {
        let check = |what: &str, name: &str| match name {
            _ if name.trim().is_empty() => Err(format!("the name of a {what} is blank")),
            _ if name.contains(char::is_control) => Err(format!("the {what} {} has a control character", quoted(name))),
            _ => Ok(()),
        };
        if roles.is_empty() {
            return Err("no role is assigned; delete the roles to have them inherited".into());
        }
        for (principal, roles) in roles {
            check("principal", principal)?;
            if roles.is_empty() {
                return Err(format!("{} is given no role", quoted(principal)));
            }
            roles.iter().try_for_each(|role| check("role", role))?;
            if let Some(role) = roles.difference(&self.valid_roles).next().filter(|_| !self.valid_roles.is_empty()) {
                let valid: Vec<_> = self.valid_roles.iter().map(|role| quoted(role)).collect();
                return Err(format!("{} is not a valid role; the roles are {}", quoted(role), valid.join(", ")));
            }
        }
        Ok(())
    }
}

/// The work goes on to the end even if the caller goes away.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, ChangeError> {
    tokio::task::spawn_blocking(work).await.map_err(|cause| ChangeError::Refused(Error::new(cause.to_string())))
}
