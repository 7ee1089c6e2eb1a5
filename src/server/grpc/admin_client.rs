//! The other end of `AdminService`, for the commands that manage a running server.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tonic::metadata::AsciiMetadataValue;
use tonic::{Request, Response, Status};

use super::connection::{Connection, Credentials, connect};
use super::proto::admin_service_client::AdminServiceClient;
use crate::Error;
use crate::http::Login;

pub struct AdminClient {
    service: AdminServiceClient<Connection>,
    authorization: AsciiMetadataValue,
}

impl AdminClient {
    pub async fn connect(
        endpoint: &str,
        credentials: &Credentials,
        Login { user, password }: &Login,
    ) -> Result<Self, Error> {
        let basic = format!("Basic {}", STANDARD.encode(format!("{user}:{password}")));
        let mut authorization = AsciiMetadataValue::try_from(basic).map_err(|cause| Error::new(cause.to_string()))?;
        authorization.set_sensitive(true);
        let service =
            AdminServiceClient::new(connect(endpoint, credentials).await?.0).max_decoding_message_size(usize::MAX);
        Ok(Self { service, authorization })
    }

    /// `method` is one of the service's, such as `AdminServiceClient::import`.
    pub async fn call<M, R>(
        &self,
        method: impl AsyncFnOnce(&mut AdminServiceClient<Connection>, Request<M>) -> Result<Response<R>, Status>,
        message: M,
    ) -> Result<R, Error> {
        let mut request = Request::new(message);
        request.metadata_mut().insert("authorization", self.authorization.clone());
        method(&mut self.service.clone(), request)
            .await
            .map(Response::into_inner)
            .map_err(|status| Error::new(status.message()))
    }
}
