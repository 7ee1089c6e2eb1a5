//! The `finders` table of the configuration file, and the finders that it sets up.

mod file;

use std::collections::HashSet;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

pub(crate) use self::file::File;
use super::{Finder, hydra, ldap, remote, sparql, webac};
use crate::xacml::quoted;
use crate::{Error, Repository};

/// The table as it is written.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Table {
    hydra: hydra::Settings,
    ldap: Option<ldap::Settings>,
    remote: Vec<remote::Settings>,
    sparql: Vec<sparql::Settings>,
}

/// What the configuration file says of finders. No secret has been read for it yet.
#[derive(Default)]
pub(crate) struct Setup {
    table: Table,
    file: File,
}

/// The finders of a [`Setup`]. None has asked its service anything, so the services may be down.
#[derive(Default)]
pub(crate) struct Configured {
    pub(super) finders: Vec<Box<dyn Finder>>,
    /// The directory, if it knows groups.
    pub(super) groups: Option<Arc<ldap::Directory>>,
    pub(super) hydra: hydra::Settings,
    pub webac: webac::Settings,
}

impl Setup {
    pub fn read(file: File) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Document {
            #[serde(default)]
            finders: Table,
        }
        let Document { finders: table } = file.parse()?;
        let mut claimed = HashSet::new();
        if let Some(id) = table.ids().find(|id| !claimed.insert(id.get_ref())) {
            return Err(file.problem(id, format!("{} already has a finder", quoted(id.get_ref()))));
        }
        Ok(Self { table, file })
    }

    pub fn open(&self, repository: &Repository) -> Result<Configured, Error> {
        let Self { table, file } = self;
        let mut configured = Configured { hydra: table.hydra.clone(), ..Configured::default() };
        if let Some(settings) = &table.ldap {
            let directory = Arc::new(ldap::Directory::new(settings, file)?);
            configured.finders.push(Box::new(ldap::Attributes(directory.clone())));
            configured.groups = directory.has_groups().then_some(directory);
        }
        for settings in &table.sparql {
            configured.finders.push(Box::new(sparql::Sparql::new(settings, file, repository)?));
        }
        for settings in &table.remote {
            configured.finders.push(Box::new(remote::Remote::new(settings, file)?));
        }
        Ok(configured)
    }
}

impl Table {
    fn ids(&self) -> impl Iterator<Item = &Spanned<String>> {
        let ldap = self.ldap.iter().flat_map(ldap::Settings::ids);
        let sparql = self.sparql.iter().flat_map(sparql::Settings::ids);
        ldap.chain(sparql).chain(self.remote.iter().flat_map(remote::Settings::ids))
    }
}
