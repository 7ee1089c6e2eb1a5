//! The settings that say where the resources are.

use std::path::PathBuf;

use clap::Args;
use clap::builder::BoolishValueParser;

use crate::repository::Embedded;
use crate::{Error, Repository};

#[derive(Args)]
#[command(next_help_heading = "Repository")]
pub struct RepositorySettings {
    /// A Turtle file of resources, read into memory [default: no resources]
    #[arg(long, env = "TRILBY_REPOSITORY", value_name = "SOURCE")]
    repository: Option<PathBuf>,
    /// The folder of the embedded store
    #[arg(long, env = "TRILBY_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// Use the example tree: /A, /A/1, /A/Q, /A/Q/R, /B, /B/T, /B/T/V and /C
    #[arg(long, env = "TRILBY_DEMO", value_parser = BoolishValueParser::new())]
    demo: bool,
}

impl RepositorySettings {
    pub fn open(&self) -> Result<Repository, Error> {
        match (&self.repository, &self.data) {
            (Some(url), _) if url.to_string_lossy().contains("://") => {
                Err(Error::about(url, "--repository takes a Turtle file, not a URL"))
            }
            (Some(file), _) => Repository::read_turtle(file),
            (_, Some(data)) => Repository::open(data),
            _ if self.demo => Ok(Repository::demo()),
            _ => Ok(Repository::default()),
        }
    }

    pub fn open_or_create(&self) -> Result<Repository, Error> {
        self.data.as_ref().map_or_else(|| self.open(), |data| Repository::over(Embedded::open_or_create(data)?))
    }
}
