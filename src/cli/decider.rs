//! Whom a command asks: a decision point of its own, or a running server.

use clap::Args;

use super::security::CredentialSettings;
use super::settings::Settings;
use crate::format::{self, decode};
use crate::proto::AuthorizeResponse;
use crate::server::grpc::Client;
use crate::xacml::Outcome;
use crate::{AccessRequest, Error, InvalidRequest, Limits, Pdp};

#[derive(Args)]
pub struct DeciderSettings {
    /// Ask the server at this URL, such as http://127.0.0.1:8484
    #[arg(long, env = "TRILBY_ENDPOINT", value_name = "URL")]
    #[allow(rustdoc::bare_urls, reason = "it is help text")]
    pub endpoint: Option<String>,
    #[command(flatten)]
    credentials: CredentialSettings,
    #[command(flatten)]
    pub local: Settings,
}

pub enum Decider {
    Local(Pdp),
    Remote(Box<Client>),
}

impl DeciderSettings {
    pub async fn decider(&self) -> Result<Decider, Error> {
        match &self.endpoint {
            Some(endpoint) => {
                Client::connect(endpoint, &self.credentials.get()?).await.map(Box::new).map(Decider::Remote)
            }
            None => self.local.pdp().map(Decider::Local),
        }
    }
}

impl Decider {
    pub async fn decide(&self, document: &[u8], limits: &Limits) -> Result<String, Error> {
        match (self, decode::xml(document)) {
            (Self::Local(pdp), _) => Ok(pdp.decide_document(document).await),
            (Self::Remote(client), Ok(text)) if !text.is_empty() && document.len() <= limits.request_bytes => {
                client.decide(&text).await
            }
            // What cannot travel as a document gets the refusal that the server would give.
            (Self::Remote(_), _) => match format::read_request(document, limits) {
                (dialect, Err(status)) => Ok(dialect.write(&Outcome::indeterminate(status).into())),
                (_, Ok(_)) => Err(Error::new("the request cannot be sent")),
            },
        }
    }

    pub async fn authorize(&self, request: &AccessRequest) -> Result<Result<AuthorizeResponse, InvalidRequest>, Error> {
        match self {
            Self::Local(pdp) => Ok(pdp.authorize(request).await.map(|authorization| (&authorization).into())),
            Self::Remote(client) => client.authorize(request).await,
        }
    }
}
