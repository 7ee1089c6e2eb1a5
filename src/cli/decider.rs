//! Whom a command asks: a decision point of its own, or a running server.

use clap::Args;

use super::security::CredentialSettings;
use super::settings::Settings;
use crate::format::{self, decode};
use crate::proto::AuthorizeResponse;
use crate::server::grpc::Client;
use crate::xacml::Outcome;
use crate::{AccessRequest, Error, InvalidRequest, Limits, Pdp, Response};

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
    /// The response, and if it `explains` the text of each result's explanation.
    pub async fn decide(
        &self,
        document: &[u8],
        explains: bool,
        limits: &Limits,
    ) -> Result<(String, Vec<String>), Error> {
        if let (Self::Remote(client), Ok(text)) = (self, decode::xml(document))
            && !text.is_empty()
            && document.len() <= limits.request_bytes
        {
            let answer = client.decide(&text, explains).await?;
            return Ok((
                answer.document,
                answer.results.into_iter().filter_map(|own| Some(own.explanation?.text)).collect(),
            ));
        }
        let (dialect, read) = format::read_request(document, limits);
        let mut response: Response = match (self, read) {
            (Self::Local(pdp), Ok(request)) => pdp.decide(&if explains { request.explain() } else { request }).await,
            // What cannot travel as a document gets the refusal that the server would give.
            (_, Err(status)) => Outcome::indeterminate(status).into(),
            (Self::Remote(_), Ok(_)) => return Err(Error::new("the request cannot be sent")),
        };
        response.outcomes.iter_mut().filter(|_| explains).for_each(Outcome::explain_if_bare);
        let explanations = response.outcomes().iter().filter_map(Outcome::explanation).map(ToString::to_string);
        Ok((dialect.write(&response), explanations.collect()))
    }

    pub async fn authorize(&self, request: &AccessRequest) -> Result<Result<AuthorizeResponse, InvalidRequest>, Error> {
        match self {
            Self::Local(pdp) => Ok(pdp.authorize(request).await.map(Into::into)),
            Self::Remote(client) => client.authorize(request).await,
        }
    }
}
