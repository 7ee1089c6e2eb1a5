//! A command's connection to a running server.

use std::path::PathBuf;
use std::time::Duration;

use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, ClientTlsConfig, Endpoint, Identity};
use tonic::{Request, Status};

use crate::error::{Error, read_file};
use crate::http::{cause_of, crypto_provider, read_authorities};
use crate::server::security::TOKEN_HEADER;
use crate::xacml::quoted;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// Long enough for the largest scope.
const CALL_TIMEOUT: Duration = Duration::from_secs(120);

pub type Connection = InterceptedService<Channel, WithToken>;

/// Whom a client trusts, and what it shows.
#[derive(Default)]
pub struct Credentials {
    pub authorities: Option<PathBuf>,
    /// A certificate chain and its key.
    pub identity: Option<(PathBuf, PathBuf)>,
    pub token: Option<String>,
}

#[derive(Clone)]
pub struct WithToken(Option<AsciiMetadataValue>);

/// `endpoint` is a URL, or just `host:port`. It gives the whole URL too.
pub async fn connect(endpoint: &str, credentials: &Credentials) -> Result<(Connection, String), Error> {
    let url = if endpoint.contains("://") { endpoint.to_owned() } else { format!("http://{endpoint}") };
    let unreachable = |error| Error::new(format!("cannot reach {url}: {}", cause_of(&error)));
    let plain = || Endpoint::from_shared(url.clone()).map_err(unreachable);
    let endpoint = match url.split_once("://").unwrap_or_default().0 {
        "https" => plain()?.tls_config(credentials.tls()?).map_err(unreachable)?,
        "http" if credentials.authorities.is_none() && credentials.identity.is_none() => plain()?,
        "http" => return Err(Error::new("--endpoint-ca and --endpoint-cert need an https:// endpoint")),
        _ => return Err(Error::new(format!("the endpoint {} is not an http:// or https:// URL", quoted(endpoint)))),
    };
    let channel = endpoint.connect_timeout(CONNECT_TIMEOUT).timeout(CALL_TIMEOUT).connect().await;
    Ok((InterceptedService::new(channel.map_err(unreachable)?, credentials.with_token()?), url))
}

impl Credentials {
    fn tls(&self) -> Result<ClientTlsConfig, Error> {
        crypto_provider();
        let tls = ClientTlsConfig::new().timeout(CONNECT_TIMEOUT);
        let tls = match &self.authorities {
            Some(file) => tls.trust_anchors(read_authorities(file).map_err(|cause| Error::about(file, cause))?.roots),
            None => tls.with_native_roots(),
        };
        match &self.identity {
            Some((certificate, key)) => Ok(tls.identity(Identity::from_pem(read_file(certificate)?, read_file(key)?))),
            None => Ok(tls),
        }
    }

    fn with_token(&self) -> Result<WithToken, Error> {
        let token = self.token.as_deref().map(AsciiMetadataValue::try_from).transpose();
        let mut token = token.map_err(|cause| Error::new(format!("the token cannot be sent: {cause}")))?;
        token.iter_mut().for_each(|token| token.set_sensitive(true));
        Ok(WithToken(token))
    }
}

impl Interceptor for WithToken {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(token) = &self.0 {
            request.metadata_mut().insert(TOKEN_HEADER, token.clone());
        }
        Ok(request)
    }
}
