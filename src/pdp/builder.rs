//! Sets up a [`Pdp`].

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::{Indexes, LatestOutline, Parts, Pdp};
use crate::catalog::{self, Catalog, Root, Sources};
use crate::finders::Finders;
use crate::finders::setup::Configured;
use crate::{Error, Finder, Limits, Repository};

/// The settings of a [`Pdp`].
///
/// Unless it is named, the default policy is `info:fedora/policies/GlobalRolesPolicySet` if that is
/// among the given or the stored policies, else the only given policy that nothing references. With
/// none given it is the built-in one.
#[derive(Default)]
#[must_use]
pub struct PdpBuilder {
    sources: Sources,
    repository: Repository,
    finders: Vec<Box<dyn Finder>>,
    configured: Configured,
    limits: Limits,
    indexes: Indexes,
    watches: bool,
}

impl PdpBuilder {
    /// Adds every `*.xml` below a folder, or one file. Hidden files and folders are passed over.
    pub fn policies(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.locations.push(path.into());
        self
    }

    /// Adds a policy or policy set that is at hand. Messages call it by `name`.
    pub fn policy_xml(mut self, name: &str, xml: impl Into<Vec<u8>>) -> Self {
        self.sources.texts.push((name.to_owned(), xml.into()));
        self
    }

    /// Names the default policy by its id.
    pub fn root(mut self, id: impl Into<String>) -> Self {
        self.sources.root = Root::Id(id.into());
        self
    }

    /// Puts changes to the policy files in force by themselves, within a second.
    pub fn watch(self) -> Self {
        Self { watches: true, ..self }
    }

    /// Sets the resources, with their roles, policy links, properties and stored policies.
    pub fn repository(self, repository: Repository) -> Self {
        Self { repository, ..self }
    }

    /// Adds a source of attributes. It comes after those added earlier and before the built-in ones.
    pub fn finder(mut self, finder: impl Finder) -> Self {
        self.finders.push(Box::new(finder));
        self
    }

    /// Replaces the default limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    pub(crate) fn sources(self, sources: Sources) -> Self {
        Self { sources, ..self }
    }

    pub(crate) fn configured(self, configured: Configured) -> Self {
        Self { configured, ..self }
    }

    pub(crate) fn indexes(self, indexes: Indexes) -> Self {
        Self { indexes, ..self }
    }

    /// Loads the policies, and blocks while it does. Warnings go to the `tracing` log.
    ///
    /// # Errors
    /// With every error in every policy file, or if there is no default policy.
    pub fn build(self) -> Result<Pdp, Error> {
        let Self { sources, repository, finders, configured, limits, indexes, watches } = self;
        let catalog = Arc::new(Catalog::load(sources, &repository, limits)?);
        if watches {
            catalog::watch(&catalog)?;
        }
        let finders = Finders::new(finders, configured, &repository, limits);
        let (indexes, latest_outline) = (Arc::new(indexes), LatestOutline::default());
        Ok(Pdp(Arc::new(Parts {
            catalog,
            finders,
            repository,
            limits,
            indexes,
            latest_outline,
            observer: OnceLock::new(),
        })))
    }
}

impl fmt::Debug for PdpBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PdpBuilder")
            .field("policies", &self.sources.locations)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
