//! `trilby import`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::settings::{LimitSettings, PolicySettings};
use super::{Ran, read_input};
use crate::{catalog, repository};

/// Add a Turtle file to the embedded repository: all of it, or nothing
///
/// Properties are added. A resource's roles or content, where the file gives them, replace the old.
/// A link to no policy, a second link on one resource, a stored policy with errors and the removal
/// of one that is depended on are refused, so give the policy settings that `serve` will have.
#[derive(Args)]
#[command(after_help = "Example:\n  trilby import --data data --policies policies tree.ttl")]
pub struct Import {
    /// Turtle that names resources info:fedora/<path>; - reads standard input
    file: PathBuf,
    /// The folder of the embedded store, which is made if need be
    #[arg(long, env = "TRILBY_DATA", value_name = "DIR")]
    data: PathBuf,
    /// Remove all that is not in the file
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    policies: PolicySettings,
    #[command(flatten)]
    limits: LimitSettings,
}

impl Import {
    pub fn run(self) -> Ran {
        let import =
            repository::Import::prepare(&self.data, &self.file, &read_input(&self.file, usize::MAX)?, self.replace)?;
        catalog::check_change(self.policies.sources(), &import.before()?, &import.after()?, &self.limits.get())?;
        let triples = import.triples;
        import.commit()?;
        writeln!(io::stdout(), "Imported {triples} triple{}.", if triples == 1 { "" } else { "s" })?;
        Ok(true)
    }
}
