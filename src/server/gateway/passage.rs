//! One request on its way through the gateway: what it names, and what Fedora will be sent.

use std::sync::Arc;

use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, header};

use super::Shared;
use super::headers::{self, ATOMIC_ID, DESTINATION, SLUG};
use super::names::Names;
use super::payload::Payload;
use super::target::{Endpoint, Target};
use crate::Pdp;
use crate::catalog::is_policy;
use crate::pdp::Fate;
use crate::repository::fedora::{Base, Client, Transaction, Version};
use crate::repository::{Held, Path, Resource, Turn, is_uuid, unreadable};
use crate::server::callers::Caller;
use crate::server::refusal::Refusal;
use crate::xacml::quoted;

pub struct Passage {
    pub gateway: Arc<Shared>,
    pub caller: Caller,
    pub version: Version,
    pub method: Method,
    pub target: Target,
    pub query: Option<String>,
    /// What a `Slug` or a `Destination` names.
    pub second: Option<Target>,
    pub transaction: Option<Transaction>,
    pub names: Names,
    pub sent: HeaderMap,
    pub headers: HeaderMap,
    /// Whether a reading was judged by an ancestor, because nothing was known to be there.
    pub was_absent: bool,
    /// Held from the last look at a resource until Fedora has answered.
    pub turn: Option<Turn>,
    within: Option<Client>,
}

impl Passage {
    pub fn new(
        gateway: Arc<Shared>,
        caller: Caller,
        version: Version,
        target: Target,
        request: &Parts,
    ) -> Result<Self, Refusal> {
        let (sent, client) = (&request.headers, &gateway.fedora.client);
        let transaction = if version == Version::Six { atomic_id(sent)? } else { target.transaction.clone() };
        let mut passage = Self {
            names: Names::new(request, &client.base, target.transaction.as_ref())?,
            headers: if caller.is_administrator() { headers::of_administrator(sent) } else { headers::of_user(sent) },
            within: transaction.as_ref().map(|transaction| client.within(transaction, version)),
            method: request.method.clone(),
            query: request.uri.query().map(str::to_owned),
            sent: sent.clone(),
            second: None,
            was_absent: false,
            turn: None,
            gateway,
            caller,
            version,
            target,
            transaction,
        };
        passage.spell_headers()?;
        Ok(passage)
    }

    /// Writes anew each header that names something.
    fn spell_headers(&mut self) -> Result<(), Refusal> {
        self.set(header::HOST.as_str(), self.names.host.clone())?;
        if self.names.is_secure {
            self.set("x-forwarded-proto", "https".into())?;
        }
        if let (Some(Transaction(id)), Version::Six) = (&self.transaction, self.version) {
            self.set(ATOMIC_ID, self.fedoras_url_of(&format!("/fcr:tx/{id}")))?;
        }
        match (self.method.as_str(), &self.target.endpoint, only(&self.sent, SLUG)?) {
            ("POST", Endpoint::Resource, Some(slug)) => {
                let child = self.target.slugged(&slug, self.version)?;
                let below = child.whole().moved(&self.target.path, &Path::ROOT);
                self.set(SLUG, Base::escape(below.as_str().trim_start_matches('/')).to_string())?;
                self.second = Some(child);
            }
            // Fedora 4 takes it for the label of a version.
            ("POST", Endpoint::Versions, Some(label)) => self.set(SLUG, label)?,
            ("COPY" | "MOVE", ..) if self.version == Version::Four => {
                let sent = only(&self.sent, DESTINATION)?.unwrap_or_default();
                let outside = || Refusal::bad_request("the Destination must be a URL in this repository");
                let mut to =
                    Target::below_base(self.names.rest_of_reference(&sent).ok_or_else(outside)?, self.version)?;
                to.transaction.clone_from(&self.target.transaction);
                self.set(DESTINATION, self.fedoras_url_of(&to.spelt()))?;
                self.second = Some(to);
            }
            _ => {}
        }
        Ok(())
    }

    fn fedoras_url_of(&self, spelt: &str) -> String {
        self.names.fedoras_url_of(spelt, &self.gateway.fedora.client.base)
    }

    pub fn set(&mut self, name: &'static str, value: String) -> Result<(), Refusal> {
        let value = HeaderValue::try_from(value).map_err(|_| Refusal::bad_request(format!("`{name}` is malformed")))?;
        self.headers.insert(HeaderName::from_static(name), value);
        Ok(())
    }

    pub fn pdp(&self) -> &Pdp {
        &self.gateway.manager.pdp
    }

    /// The resource as Fedora will see it for this request, which within a transaction is not as others do.
    pub async fn look(&self, path: &Path) -> Result<Option<Arc<Resource>>, Refusal> {
        let read = match &self.within {
            Some(client) => client.read_resource(path).await,
            None => self.pdp().repository().resource(path).await,
        };
        match read {
            Ok(resource) => Ok(resource),
            Err(cause) => Err(self.unknowable(&cause).await),
        }
    }

    pub async fn unknowable(&self, cause: &std::io::Error) -> Refusal {
        tracing::info!("refused {} {}: {}", self.method, quoted(&self.target.spelt()), unreadable(cause));
        self.caller.refused("this is not allowed").or_unavailable(self.pdp()).await
    }

    /// A policy that is in use can be neither lost nor broken, not even by `fedoraAdmin`.
    pub async fn keep_policies_whole(&self, payload: &mut Payload) -> Result<(), Refusal> {
        let (pdp, path) = (self.pdp(), &self.target.path);
        let objection = match (self.method.as_str(), &self.second) {
            _ if self.target.endpoint != Endpoint::Resource => None,
            (method @ ("DELETE" | "MOVE"), _) => {
                match pdp.objection_to_loss(path, if method == "MOVE" { Fate::Moved } else { Fate::Deleted }).await {
                    Ok(objection) => objection,
                    Err(cause) => return Err(self.unknowable(&cause).await),
                }
            }
            ("PUT", _) if pdp.may_be_policy_in_use(path).await => {
                let holds_other = match pdp.repository().held_at(path).await {
                    Ok(Held::Absent) => false,
                    Ok(held) => !matches!(held, Held::Binary(content) if is_policy(&content)),
                    Err(cause) => return Err(self.unknowable(&cause).await),
                };
                if holds_other { None } else { self.objection_to_policy(path, payload).await? }
            }
            ("POST", Some(child)) if pdp.may_be_policy_in_use(&child.path).await => {
                let is_taken = self.look(&child.path).await?.is_some();
                if is_taken { None } else { self.objection_to_policy(&child.path, payload).await? }
            }
            _ => None,
        };
        objection.map_or(Ok(()), |objection| Err(Refusal::new(StatusCode::CONFLICT, objection)))
    }

    async fn objection_to_policy(&self, path: &Path, payload: &mut Payload) -> Result<Option<String>, Refusal> {
        // One that is too large is refused by the limit's name.
        let bytes = payload.opening(self.pdp().limits().policy_bytes).await?.to_vec();
        Ok(self.pdp().objection_to_policy(path, bytes).await)
    }
}

/// `None` if the header is absent or blank.
fn only(headers: &HeaderMap, name: &str) -> Result<Option<String>, Refusal> {
    match *headers.get_all(name).iter().map(|value| str::from_utf8(value.as_bytes())).collect::<Vec<_>>() {
        [] => Ok(None),
        [Ok(value)] => Ok(Some(value.trim().to_owned()).filter(|value| !value.is_empty())),
        _ => Err(Refusal::bad_request(format!("the header `{name}` must be one line of UTF-8"))),
    }
}

fn atomic_id(headers: &HeaderMap) -> Result<Option<Transaction>, Refusal> {
    let Some(url) = only(headers, ATOMIC_ID)? else { return Ok(None) };
    let id = url.rsplit('/').next().filter(|id| is_uuid(id));
    id.map(|id| Some(Transaction(id.into()))).ok_or_else(|| Refusal::bad_request("Atomic-ID names no transaction"))
}
