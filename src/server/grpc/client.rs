//! The other end of `DecisionService`, for the commands that ask a running server.

use tonic::Code;

use super::connection::{Connection, Credentials, connect};
use super::proto::decision_service_client::DecisionServiceClient;
use super::proto::{AuthorizeRequest, AuthorizeResponse, DecideRequest, DecideResponse, FilterRequest, FilterResponse};
use crate::{AccessRequest, Error, InvalidRequest};

pub struct Client {
    service: DecisionServiceClient<Connection>,
    url: String,
}

impl Client {
    pub async fn connect(endpoint: &str, credentials: &Credentials) -> Result<Self, Error> {
        let (channel, url) = connect(endpoint, credentials).await?;
        Ok(Self { service: DecisionServiceClient::new(channel).max_decoding_message_size(usize::MAX), url })
    }

    pub async fn decide(&self, document: &str, explain: bool) -> Result<DecideResponse, Error> {
        let request = DecideRequest { document: document.to_owned(), explain, ..DecideRequest::default() };
        let response = self.service.clone().decide(request).await.map_err(|status| self.failure(&status))?;
        Ok(response.into_inner())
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

    pub async fn filter(&self, request: FilterRequest) -> Result<FilterResponse, Error> {
        Ok(self.service.clone().filter(request).await.map_err(|status| self.failure(&status))?.into_inner())
    }

    fn failure(&self, status: &tonic::Status) -> Error {
        Error::new(format!("the call to {} failed ({:?}): {}", self.url, status.code(), status.message()))
    }
}
