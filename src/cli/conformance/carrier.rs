//! How a case's requests reach its decision point.

use std::net::SocketAddr;

use clap::ValueEnum;
use reqwest::header::CONTENT_TYPE;
use url::Url;

use crate::cli::decider::Decider;
use crate::format::xml::soap;
use crate::format::{self, Dialect, decode};
use crate::server::grpc::{Client, Credentials};
use crate::{Error, Limits, http, server};

#[derive(Clone, Copy, ValueEnum)]
pub enum Transport {
    Grpc,
    Rest,
    Soap,
}

pub struct Carrier {
    /// It is asked whatever no `route` can carry.
    pub decider: Decider,
    route: Option<Route>,
}

enum Route {
    Rest(Poster),
    Soap(Poster),
}

struct Poster {
    client: reqwest::Client,
    url: Url,
}

impl From<Decider> for Carrier {
    fn from(decider: Decider) -> Self {
        Self { decider, route: None }
    }
}

impl Carrier {
    pub async fn connect(transport: Transport, address: SocketAddr) -> Result<Self, Error> {
        let route = match transport {
            Transport::Grpc => None,
            Transport::Rest => Some(Route::Rest(Poster::to(address, server::rest::PATH)?)),
            Transport::Soap => Some(Route::Soap(Poster::to(address, server::soap::PATH)?)),
        };
        let client = Client::connect(&address.to_string(), &Credentials::default()).await?;
        Ok(Self { decider: Decider::Remote(client.into()), route })
    }

    pub async fn decide(&self, document: &[u8], limits: &Limits) -> Result<String, Error> {
        let wrapped = || soap::wrap_request(&decode::xml(document).ok()?, limits);
        match &self.route {
            Some(Route::Rest(poster)) => {
                let is_json = format::read_request(document, limits).0 == Dialect::Json;
                let media_type = if is_json { server::rest::JSON[0] } else { server::rest::XML[0] };
                poster.post(media_type, document.to_vec()).await
            }
            Some(Route::Soap(poster)) if let Some((version, envelope)) = wrapped() => {
                let answer = poster.post(version.media_type(), envelope.into_bytes()).await?;
                soap::unwrap_response(&answer, limits).map_err(Error::new)
            }
            _ => self.decider.decide(document, false, limits).await.map(|(response, _)| response),
        }
    }
}

impl Poster {
    fn to(address: SocketAddr, path: &str) -> Result<Self, Error> {
        let url = Url::parse(&format!("http://{address}{path}")).map_err(|cause| Error::new(cause.to_string()))?;
        Ok(Self { client: http::client(&url).map_err(Error::new)?, url })
    }

    /// The answer, whatever its status: a request that is malformed on purpose gets 400.
    async fn post(&self, media_type: &str, body: Vec<u8>) -> Result<String, Error> {
        let request = self.client.post(self.url.clone()).header(CONTENT_TYPE, media_type).body(body);
        let answer = async { request.send().await?.text().await }.await;
        answer.map_err(|error| Error::new(format!("the call to {} failed: {}", self.url, http::cause_of(&error))))
    }
}
