//! `trilby init`

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::Ran;
use crate::Error;
use crate::catalog::BUILT_IN_FILES;
use crate::repository::Embedded;

const CONFIGURATION: &str = r#"# Trilby's settings. Each key is the name of a flag: see `trilby serve --help`.
# A flag or a TRILBY_* variable overrides its key. Paths are relative to this file.

listen = "127.0.0.1:8484"

# Every *.xml below this folder. A change is in force within a second.
policies = "policies"

# The policy in force wherever no resource links to another.
root = "info:fedora/policies/GlobalRolesPolicySet"

# The embedded store. Fill it with `trilby import`.
data = "data"
"#;

/// Write out the default policies, the examples, a configuration and an empty store
#[derive(Args)]
#[command(after_help = "Example:\n  trilby init site && trilby serve --config site/trilby.toml")]
pub struct Init {
    /// The folder to write into. No file in it is overwritten
    dir: PathBuf,
}

impl Init {
    pub fn run(self) -> Ran {
        let configuration = self.dir.join("trilby.toml");
        // Among the files in force, a set that nothing refers to would be taken in by --combine.
        let place = |name: &str| match name.strip_prefix("examples/") {
            None if name.contains("Role") || name.contains("Permission") => self.dir.join("policies").join(name),
            example => self.dir.join("examples").join(example.unwrap_or(name)),
        };
        let files: Vec<_> = BUILT_IN_FILES
            .iter()
            .map(|(name, text)| (place(name), *text))
            .chain([(configuration.clone(), CONFIGURATION)])
            .collect();
        if let Some((file, _)) = files.iter().find(|(file, _)| file.symlink_metadata().is_ok()) {
            return Err(Error::about(file, "it already exists, so nothing was written").into());
        }
        Embedded::open_or_create(&self.dir.join("data"))?;
        for (file, text) in &files {
            file.parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| fs::write(file, text))
                .map_err(|cause| Error::about(file, cause))?;
        }
        writeln!(
            io::stdout(),
            "Wrote {} files. Start with: trilby serve --config {}",
            files.len(),
            configuration.display()
        )?;
        Ok(true)
    }
}
