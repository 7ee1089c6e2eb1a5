//! The settings that say where the embedded store is: in a folder, or behind a server.

use std::path::PathBuf;

use clap::Args;

use super::admin::AdminLogin;
use crate::Error;
use crate::server::grpc::AdminClient;

#[derive(Args)]
pub struct StoreSettings {
    /// The folder of the embedded store
    #[arg(long, env = "TRILBY_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// Instead, the URL of the server that has it open
    #[arg(long, env = "TRILBY_ENDPOINT", value_name = "URL")]
    endpoint: Option<String>,
    #[command(flatten)]
    login: AdminLogin,
}

pub enum Store {
    Folder(PathBuf),
    Served(Box<AdminClient>),
}

impl StoreSettings {
    pub async fn get(self) -> Result<Store, Error> {
        match (self.data, self.endpoint) {
            (Some(data), _) => Ok(Store::Folder(data)),
            (_, Some(endpoint)) => self.login.connect(&endpoint).await.map(Box::new).map(Store::Served),
            _ => Err(Error::new("give the store's folder as --data, or its server as --endpoint")),
        }
    }
}
