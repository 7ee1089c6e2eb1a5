//! Changes to a repository that is in use. Each is durable, and in force, when it returns.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};

use super::embedded::{Edit, Embedded, Pending};
use super::{Assignment, Path, Repository, unreadable};
use crate::Error;
use crate::origin::Origin;

/// The roles of each principal.
pub type RoleMap = BTreeMap<String, BTreeSet<String>>;

pub fn role_map(assignments: &[Assignment]) -> RoleMap {
    let mut roles = RoleMap::new();
    for Assignment { principal, role } in assignments {
        roles.entry(principal.to_string()).or_default().insert(role.to_string());
    }
    roles
}

#[derive(Debug, thiserror::Error)]
pub enum ChangeError {
    /// The change is malformed, or would break something.
    #[error("{0}")]
    Refused(#[from] Error),
    /// The repository takes no change of this kind.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The change may or may not have been made.
    #[error("the repository cannot be written to: {0}")]
    Failed(#[from] io::Error),
}

impl Repository {
    /// Edits the embedded store if `check` lets it. It blocks, and edits are made one at a time.
    pub(crate) fn edit<T>(
        &self,
        edit: Edit,
        check: impl FnOnce(&Pending) -> Result<T, Error>,
    ) -> Result<T, ChangeError> {
        let store = self.editable()?;
        let _only_one = self.0.editing.lock().unwrap_or_else(PoisonError::into_inner);
        let pending = store.prepare(edit)?;
        let checked = check(&pending)?;
        let groups = pending.result().groups().map_err(|cause| Error::new(unreadable(&cause)))?;
        let committed = pending.commit();
        // A write that failed may show all the same.
        self.0.groups.store(Arc::new(groups));
        self.0.edits.fetch_add(1, Ordering::SeqCst);
        Ok(committed.map(|()| checked)?)
    }

    /// The embedded store as Turtle. It blocks, and so does every edit meanwhile.
    pub(crate) fn export(&self) -> Result<Vec<u8>, ChangeError> {
        let (store, mut turtle) = (self.editable()?, Vec::new());
        let _no_edit = self.0.editing.lock().unwrap_or_else(PoisonError::into_inner);
        store.export(&mut turtle).map_err(|cause| Error::new(unreadable(&cause)))?;
        Ok(turtle)
    }

    fn editable(&self) -> Result<&Embedded, ChangeError> {
        match self.as_embedded() {
            None => Err(ChangeError::Unsupported("over Fedora only roles are managed here; use Fedora's own API")),
            Some(_) if self.is_empty() => Err(ChangeError::Unsupported("the server has no repository; see --data")),
            Some(store) => Ok(store),
        }
    }

    /// Replaces the roles of a resource that exists. It goes on to the end even if the caller goes away.
    pub(crate) async fn set_roles(&self, path: Path, roles: RoleMap) -> Result<(), ChangeError> {
        let repository = self.clone();
        let task = if self.as_fedora().is_some() {
            tokio::spawn(Origin::carried(async move {
                let Some(fedora) = repository.as_fedora() else { return Ok(()) };
                fedora.set_roles(&path, &roles).await
            }))
        } else {
            tokio::task::spawn_blocking(move || repository.edit(Edit::Roles { path, roles }, |_| Ok(())))
        };
        task.await.map_err(io::Error::from)?
    }
}
