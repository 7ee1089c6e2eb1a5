//! `trilby documents`

use std::io::{self, BufWriter, Write};

use clap::Args;

use super::Ran;
use super::indexes::SolrSettings;
use super::repository::RepositorySettings;
use crate::finders::document_of;
use crate::repository::{Pace, Place, unreadable};
use crate::xacml::quoted;
use crate::{Error, Limits};

/// Print the fields that Solr must hold of each resource for `filter`, as a JSON array of documents
#[derive(Args)]
#[command(after_help = "Examples:\n  trilby documents --demo\n  trilby documents --data data /theses/12")]
pub struct Documents {
    /// Only these resources [default: all]
    #[arg(value_name = "PATH")]
    paths: Vec<String>,
    #[command(flatten)]
    repository: RepositorySettings,
    #[command(flatten)]
    fields: SolrSettings,
}

impl Documents {
    /// After an error the array is left open, so that Solr does not take a part for the whole.
    pub async fn run(self) -> Ran {
        let (repository, fields) = (self.repository.open(&Limits::default())?, self.fields.get()?);
        if repository.is_empty() {
            return Err(Error::new("there are no resources; see --repository, --data and --demo").into());
        }
        let (mut out, mut separator) = (BufWriter::new(io::stdout().lock()), "[");
        let mut print = |place: &Place| {
            write!(out, "{}\n{}", std::mem::replace(&mut separator, ","), document_of(place).to_json(&fields))
        };
        let failed = |cause| Error::new(unreadable(&cause));
        for text in &self.paths {
            let path = repository.address(text)?.path;
            let place = repository.nearest(&path).await.map_err(failed)?;
            if place.path != path {
                return Err(Error::new(format!("there is no resource at {}", quoted(path.as_str()))).into());
            }
            print(&place)?;
        }
        let mut walk = repository.everything(Pace::Brisk);
        while self.paths.is_empty()
            && let Some(place) = walk.next().await
        {
            print(&*place.map_err(failed)?)?;
        }
        writeln!(out, "\n]")?;
        out.flush()?;
        Ok(true)
    }
}
