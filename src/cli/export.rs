//! `trilby export`

use std::io::{self, BufWriter, Write};

use clap::Args;

use super::Ran;
use super::store::{Store, StoreSettings};
use crate::Error;
use crate::proto::ExportRequest;
use crate::repository::Embedded;

/// Print the embedded store as Turtle, stored policies included
#[derive(Args)]
#[command(after_help = "Example:\n  trilby export --data data > backup.ttl")]
pub struct Export {
    #[command(flatten)]
    store: StoreSettings,
}

impl Export {
    pub async fn run(self) -> Ran {
        match self.store.get().await? {
            Store::Folder(data) => Embedded::open(&data)?.export(BufWriter::new(io::stdout().lock()))?,
            Store::Served(client) => {
                let mut parts =
                    client.call(async |service, request| service.export(request).await, ExportRequest {}).await?;
                while let Some(part) = parts.message().await.map_err(|status| Error::new(status.message()))? {
                    io::stdout().write_all(&part.turtle)?;
                }
            }
        }
        Ok(true)
    }
}
