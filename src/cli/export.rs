//! `trilby export`

use std::io::{self, BufWriter};
use std::path::PathBuf;

use clap::Args;

use super::Ran;
use crate::repository::Embedded;

/// Print the embedded repository as Turtle, stored policies included
#[derive(Args)]
#[command(after_help = "Example:\n  trilby export --data data > backup.ttl")]
pub struct Export {
    /// The folder of the embedded store
    #[arg(long, env = "TRILBY_DATA", value_name = "DIR")]
    data: PathBuf,
}

impl Export {
    pub fn run(self) -> Ran {
        Embedded::open(&self.data)?.export(BufWriter::new(io::stdout().lock()))?;
        Ok(true)
    }
}
