//! The other end of `DecisionService`, for the commands that ask a running server.

use std::time::Duration;

use tonic::Code;
use tonic::transport::{Channel, Endpoint};

use super::proto::decision_service_client::DecisionServiceClient;
use super::proto::{AuthorizeRequest, AuthorizeResponse, DecideRequest};
use crate::xacml::quoted;
use crate::{AccessRequest, Error, InvalidRequest};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// Long enough for the largest scope.
const CALL_TIMEOUT: Duration = Duration::from_secs(120);

pub struct Client {
    service: DecisionServiceClient<Channel>,
    url: String,
}

/// `endpoint` is `http://host:port`, or just `host:port`. It gives the whole URL too.
pub(super) async fn connect(endpoint: &str) -> Result<(Channel, String), Error> {
    let url = match endpoint.split_once("://") {
        None => format!("http://{endpoint}"),
        Some(("http", _)) => endpoint.to_owned(),
        Some(_) => return Err(Error::new(format!("the endpoint {} is not an http:// URL", quoted(endpoint)))),
    };
    let unreachable = |error| Error::new(format!("cannot reach {url}: {}", crate::http::cause_of(&error)));
    let endpoint =
        Endpoint::from_shared(url.clone()).map_err(unreachable)?.connect_timeout(CONNECT_TIMEOUT).timeout(CALL_TIMEOUT);
    let channel = endpoint.connect().await.map_err(unreachable)?;
    Ok((channel, url))
}

impl Client {
    pub async fn connect(endpoint: &str) -> Result<Self, Error> {
        let (channel, url) = connect(endpoint).await?;
        Ok(Self { service: DecisionServiceClient::new(channel).max_decoding_message_size(usize::MAX), url })
    }

    pub async fn decide(&self, document: &str) -> Result<String, Error> {
        let request = DecideRequest { document: document.to_owned(), ..DecideRequest::default() };
        let response = self.service.clone().decide(request).await.map_err(|status| self.failure(&status))?;
        Ok(response.into_inner().document)
    }

    pub async fn authorize(&self, request: &AccessRequest) -> Result<Result<AuthorizeResponse, InvalidRequest>, Error> {
        match self.service.clone().authorize(AuthorizeRequest::from(request)).await {
            Ok(response) => Ok(Ok(response.into_inner())),
            Err(status) if status.code() == Code::InvalidArgument => {
                Ok(Err(InvalidRequest(status.message().to_owned())))
            }
            Err(status) => Err(self.failure(&status)),
        }
    }

    fn failure(&self, status: &tonic::Status) -> Error {
        Error::new(format!("the call to {} failed ({:?}): {}", self.url, status.code(), status.message()))
    }
}
