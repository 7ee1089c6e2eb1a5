//! `trilby completions`

use std::io::{self, Write};

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Ran};

/// Print a script that completes Trilby's commands and flags in a shell
#[derive(Args)]
#[command(after_help = "Example:\n  source <(trilby completions bash)")]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Ran {
        // The generator panics if it cannot write, as when its reader has gone.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "trilby", &mut script);
        io::stdout().write_all(&script)?;
        Ok(true)
    }
}
