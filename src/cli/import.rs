//! `trilby import`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::settings::{LimitSettings, PolicySettings};
use super::store::{Store, StoreSettings};
use super::{Ran, read_input};
use crate::proto::ImportRequest;
use crate::repository::{Edit, Embedded};
use crate::{Repository, catalog};

/// Add a Turtle file to the embedded store: all of it, or nothing
///
/// Properties are added. A resource's roles or content, where the file gives them, replace the old.
/// A link to no policy, a second link on one resource, a stored policy with errors and the removal
/// of one that is depended on are refused, so with --data give the policy settings that `serve` will have.
#[derive(Args)]
#[command(after_help = "Example:\n  trilby import --data data --policies policies tree.ttl")]
pub struct Import {
    /// Turtle that names resources info:fedora/<path>; - reads standard input
    file: PathBuf,
    /// Remove all that is not in the file
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    store: StoreSettings,
    #[command(flatten)]
    policies: PolicySettings,
    #[command(flatten)]
    limits: LimitSettings,
}

impl Import {
    pub async fn run(self) -> Ran {
        let turtle = read_input(&self.file, usize::MAX)?;
        let triples = match self.store.get().await? {
            Store::Folder(data) => {
                let store = Embedded::open_or_create(&data)?;
                let pending = store.prepare(Edit::Import { turtle, replaces: self.replace });
                let pending = pending.map_err(|error| error.in_file(&self.file))?;
                let (before, after) = (Repository::over(store)?, Repository::over(pending.result())?);
                catalog::check_change(self.policies.sources(), &before, &after, &self.limits.get())?;
                let triples = pending.triples as u64;
                pending.commit().map_err(|cause| format!("the store cannot be written: {cause}"))?;
                triples
            }
            Store::Served(client) => {
                let request = ImportRequest { turtle, replace: self.replace };
                client.call(async |service, request| service.import(request).await, request).await?.triples
            }
        };
        writeln!(io::stdout(), "Imported {triples} triple{}.", if triples == 1 { "" } else { "s" })?;
        Ok(true)
    }
}
