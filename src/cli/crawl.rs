//! `trilby crawl`

use std::io::{self, Write};

use clap::Args;

use super::Ran;
use super::repository::{CrawlPause, RepositorySettings};
use crate::repository::{Pace, Progress, unreadable};
use crate::{Error, Limits};

/// List the resources that have a policy link, roles or an ACL of their own
///
/// Each line is a path, a tab, and what it has. The exit status is 1 if a part of the tree could not be read.
#[derive(Args)]
#[command(
    after_help = "Example:\n  trilby crawl --repository http://localhost:8080/rest --repository-user fedoraAdmin"
)]
pub struct Crawl {
    #[command(flatten)]
    pause: CrawlPause,
    #[command(flatten)]
    repository: RepositorySettings,
}

impl Crawl {
    pub async fn run(self) -> Ran {
        let repository = self.repository.open(&Limits::default())?;
        if repository.is_empty() {
            return Err(Error::new("there are no resources; see --repository, --data and --demo").into());
        }
        let (mut walk, mut progress, mut failures) = (repository.everything(Pace::Gentle), Progress::start(), 0);
        while let Some(next) = walk.next().await {
            match next {
                Ok(place) => {
                    progress.count(&place.path);
                    if place.resource.is_boundary() {
                        let boundary = place.resource.boundary_words();
                        writeln!(io::stdout(), "{}\t{boundary}", place.path)?;
                    }
                }
                Err(cause) if progress.resources == 0 => return Err(Error::new(unreadable(&cause)).into()),
                Err(cause) => {
                    failures += 1;
                    tracing::error!("{}", unreadable(&cause));
                }
            }
            if repository.as_fedora().is_some() {
                tokio::time::sleep(self.pause.get()).await;
            }
        }
        tracing::info!("crawl: {} resources read, {failures} could not be", progress.resources);
        Ok(failures == 0)
    }
}
