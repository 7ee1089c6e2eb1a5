//! Attributes from a plug-in: another process, which implements `FinderService`.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use serde::Deserialize;
use toml::Spanned;
use tonic::metadata::AsciiMetadataValue;
use tonic::transport::{Channel, ClientTlsConfig, Endpoint};

use super::principals::user_of;
use super::setup::File;
use super::{Answer, Finder, Inquiry};
use crate::Error;
use crate::http::cause_of;
use crate::proto::finder_service_client::FinderServiceClient;
use crate::proto::{FindRequest, write_attributes};
use crate::xacml::AttributeKey;

/// After this long without a sign of life, a connection is given up and made anew.
const PATIENCE: Duration = Duration::from_secs(10);

/// One table of `finders.remote`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    url: Spanned<String>,
    /// They are named here, and not asked of the plug-in, so that they are known while it is down.
    attributes: Spanned<Vec<Spanned<String>>>,
    ca_file: Option<Spanned<PathBuf>>,
    token_file: Option<Spanned<PathBuf>>,
    token_env: Option<Spanned<String>>,
}

impl Settings {
    pub fn ids(&self) -> impl Iterator<Item = &Spanned<String>> {
        self.attributes.get_ref().iter()
    }
}

pub struct Remote {
    /// One that ends in `*` stands for every id that begins as it does.
    ids: Vec<String>,
    plug_in: Arc<PlugIn>,
}

struct PlugIn {
    endpoint: Endpoint,
    authorization: Option<AsciiMetadataValue>,
    /// Made on first use, which is sure to be on a runtime. It connects, and reconnects, as needed.
    channel: OnceLock<Channel>,
}

impl Remote {
    pub fn new(settings: &Settings, file: &File) -> Result<Self, Error> {
        if settings.attributes.get_ref().is_empty() {
            return Err(file.problem(&settings.attributes, "name at least one attribute id, or a prefix and `*`"));
        }
        let ids = settings.ids().map(|id| id.get_ref().clone()).collect();
        let (endpoint, authorization) = (endpoint(settings, file)?, authorization(settings, file)?);
        Ok(Self { ids, plug_in: Arc::new(PlugIn { endpoint, authorization, channel: OnceLock::new() }) })
    }
}

impl Finder for Remote {
    fn name(&self) -> &'static str {
        "remote"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        self.ids.iter().any(|id| id.strip_suffix('*').map_or(id == key.id(), |prefix| key.id().starts_with(prefix)))
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let (plug_in, data_type, question) = (self.plug_in.clone(), key.data_type(), question(key, inquiry));
        Answer::attempt(async move {
            Ok(Answer::parsed(plug_in.ask(question?).await?.iter().map(String::as_str), data_type))
        })
    }
}

impl PlugIn {
    async fn ask(&self, question: FindRequest) -> Result<Vec<String>, String> {
        let mut request = tonic::Request::new(question);
        if let Some(authorization) = &self.authorization {
            request.metadata_mut().insert("authorization", authorization.clone());
        }
        let channel = self.channel.get_or_init(|| self.endpoint.connect_lazy()).clone();
        let response = FinderServiceClient::new(channel).find(request).await.map_err(|status| {
            let cause = std::error::Error::source(&status).map_or_else(|| status.message().to_owned(), cause_of);
            format!("the plug-in at {} failed ({:?}): {cause}", self.endpoint.uri(), status.code())
        })?;
        Ok(response.into_inner().values)
    }
}

fn question(key: &AttributeKey, inquiry: &Inquiry<'_>) -> Result<FindRequest, String> {
    let address = inquiry.address().map_err(|ambiguous| ambiguous.to_string())?;
    Ok(FindRequest {
        category: key.category().to_owned(),
        id: key.id().to_owned(),
        data_type: key.data_type().uri().to_owned(),
        user: user_of(inquiry)?.unwrap_or_default(),
        path: address.map(|address| address.path.to_string()).unwrap_or_default(),
        attributes: write_attributes(inquiry.request()),
    })
}

fn endpoint(settings: &Settings, file: &File) -> Result<Endpoint, Error> {
    let url = file.url(&settings.url, ["http", "https"])?;
    let unusable = |error| file.problem(&settings.url, format!("the URL cannot be used: {}", cause_of(&error)));
    let endpoint = Endpoint::from_shared(url.to_string()).map_err(unusable)?;
    let endpoint = endpoint.connect_timeout(PATIENCE).http2_keep_alive_interval(PATIENCE).keep_alive_timeout(PATIENCE);
    let tls = ClientTlsConfig::new().timeout(PATIENCE);
    let tls = match (url.scheme(), &settings.ca_file) {
        ("http", None) => return Ok(endpoint),
        ("http", Some(ca_file)) => return Err(file.problem(ca_file, "`ca-file` needs an https:// URL")),
        (_, Some(ca_file)) => tls.trust_anchors(file.authorities(ca_file)?.roots),
        (_, None) => tls.with_native_roots(),
    };
    endpoint.tls_config(tls).map_err(unusable)
}

fn authorization(settings: &Settings, file: &File) -> Result<Option<AsciiMetadataValue>, Error> {
    let token = file.secret("token", settings.token_file.as_ref(), settings.token_env.as_ref())?;
    let Some(token) = token else { return Ok(None) };
    let mut value = AsciiMetadataValue::try_from(format!("Bearer {token}"))
        .map_err(|_| file.problem(&settings.url, "the token has a character that a header cannot hold"))?;
    value.set_sensitive(true);
    Ok(Some(value))
}
