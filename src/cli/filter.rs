//! `trilby filter`

use std::io::{self, Write};

use clap::Args;

use super::Ran;
use super::asker::Asker;
use super::decider::{Decider, DeciderSettings};
use super::indexes::IndexSettings;
use crate::proto::{FilterRequest, FilterResponse};
use crate::server::filter::Format;

/// Print a search filter that keeps just what a caller may act on
#[derive(Args)]
#[command(
    after_help = "Examples:\n  trilby filter --demo --to solr read\n  trilby filter --endpoint http://127.0.0.1:8484 --to sparql --user johndoe read"
)]
pub struct Filter {
    /// read, or any other action that `authorize` takes
    action: String,
    /// The language of the filter
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    #[command(flatten)]
    asker: Asker,
    #[command(flatten)]
    pub settings: DeciderSettings,
    #[command(flatten)]
    indexes: IndexSettings,
}

impl Filter {
    pub async fn run(self) -> Ran {
        let (request, format) = (self.asker.asks(self.action, "/"), self.to.into());
        let answer = if self.settings.endpoint.is_some()
            && let Decider::Remote(client) = self.settings.decider().await?
        {
            client.filter(FilterRequest::of(&request, format)).await?
        } else {
            let repository = self.settings.local.open_repository()?;
            let indexes = self.indexes.get(&repository)?;
            let pdp = self.settings.local.builder(repository)?.indexes(indexes).build()?;
            FilterResponse::of(&pdp.filter_once(&request).await?, format)
        };
        match &answer.condition {
            Some(condition) => writeln!(io::stdout(), "{}", serde_json::Value::from(condition))?,
            None => writeln!(io::stdout(), "{}", answer.query)?,
        }
        Ok(true)
    }
}
