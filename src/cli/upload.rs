//! `trilby upload`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::Ran;
use super::repository::RepositorySettings;
use super::settings::LimitSettings;
use crate::Error;
use crate::catalog::upload::{self, Effect};

/// Check a folder of policies, then put each into Fedora at the path that its id names
///
/// Nothing is written, and the exit status is 1, if a policy has an error, a reference leads nowhere, an id is
/// not info:fedora/<path>, or the path holds something that is no policy.
#[derive(Args)]
#[command(
    after_help = "Example:\n  trilby upload --repository http://localhost:8080/rest --repository-user fedoraAdmin policies"
)]
pub struct Upload {
    /// A folder of policies, or one file
    #[arg(value_name = "PATH")]
    folder: PathBuf,
    /// Check and say what would be done, but write nothing
    #[arg(long)]
    dry_run: bool,
    /// Also replace a binary that is no policy, such as one too damaged to be told for one
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    repository: RepositorySettings,
    #[command(flatten)]
    limits: LimitSettings,
}

impl Upload {
    pub async fn run(self) -> Ran {
        let limits = self.limits.get();
        let repository = self.repository.open(&limits)?;
        let fedora = repository.as_fedora().ok_or_else(|| Error::new("give Fedora's base URL as --repository"))?;
        let uploads = match upload::plan(&self.folder, &repository, &limits, self.force).await? {
            Ok(uploads) => uploads,
            Err(problems) => {
                super::check::print_all(&problems, &mut io::stdout())?;
                writeln!(io::stdout(), "Nothing was uploaded.")?;
                return Ok(false);
            }
        };
        for upload::Upload { path, bytes, effect } in uploads {
            if effect != Effect::Unchanged && !self.dry_run {
                fedora.client.put_xml(&path, bytes).await?;
            }
            let done = match (effect, self.dry_run) {
                (Effect::Unchanged, _) => "unchanged",
                (Effect::Created, false) => "created",
                (Effect::Created, true) => "would create",
                (Effect::Replaced, false) => "replaced",
                (Effect::Replaced, true) => "would replace",
            };
            writeln!(io::stdout(), "{done} {path}")?;
        }
        Ok(true)
    }
}
