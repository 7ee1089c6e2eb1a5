//! The URLs by which one client knows the repository.
//!
//! Fedora is sent the client's `Host`, so it writes its links, and reads those in a body, as the gateway's.

use axum::http::request::Parts;
use oxrdf::{NamedNode, Term};
use percent_encoding::percent_decode_str;
use url::{Position, Url};

use super::target::Target;
use crate::repository::fedora::{Base, Transaction, rest_after};
use crate::repository::{URI_PREFIX, uri_of};
use crate::server::payload;
use crate::server::refusal::Refusal;

#[derive(Debug, Clone)]
pub struct Names {
    /// In the one spelling that Fedora is sure to leave as it is.
    pub host: String,
    pub is_secure: bool,
    /// Every base that Fedora or Trilby may take for the repository's. The first is the client's.
    bases: [String; 4],
    base_path: String,
    transaction_prefix: Option<String>,
}

impl Names {
    pub fn new(request: &Parts, base: &Base, transaction: Option<&Transaction>) -> Result<Self, Refusal> {
        let origin = Url::parse(&payload::origin(request)?);
        let origin = origin.map_err(|_| Refusal::bad_request("the request has no valid Host header"))?;
        let (host, path) = (&origin[Position::BeforeHost..Position::AfterPort], base.path());
        let under = |scheme: &str| {
            Url::parse(&format!("{scheme}://{host}"))
                .map_or_else(|_| base.to_string(), |own| own.origin().ascii_serialization() + path)
        };
        Ok(Self {
            host: host.to_owned(),
            is_secure: origin.scheme() == "https",
            bases: [under(origin.scheme()), under("http"), under("https"), base.to_string()],
            base_path: path.to_owned(),
            transaction_prefix: transaction.map(|Transaction(id)| format!("/tx:{id}")),
        })
    }

    pub fn url_of(&self, target: &Target) -> String {
        let [own, ..] = &self.bases;
        format!("{own}{}", target.spelt())
    }

    /// As [`Self::url_of`], for a header that Fedora compares with its own idea of the URL.
    pub fn fedoras_url_of(&self, spelt: &str, base: &Base) -> String {
        let [_, plain, secure, _] = &self.bases;
        format!("{}{spelt}", if base.url().scheme() == "https" { secure } else { plain })
    }

    /// Whether `url` is the repository's to Trilby, but perhaps not to Fedora, which knows it by one base only.
    pub fn is_uncertain(&self, url: &str) -> bool {
        let [own, .., configured] = &self.bases;
        let is_fedoras = !self.is_secure && configured.starts_with("http:") && rest_after(own, url).is_some();
        !is_fedoras && self.rest_of(url).is_some()
    }

    /// `text` with the repository's `http` URLs as the client knows them.
    pub fn secured(&self, text: &str) -> String {
        let [own, plain, ..] = &self.bases;
        text.replace(plain, own)
    }

    /// What follows the base, if `url` is one of the repository's.
    pub fn rest_of<'u>(&self, url: &'u str) -> Option<&'u str> {
        self.bases.iter().find_map(|base| rest_after(base, url))
    }

    /// As [`Self::rest_of`], for a header, which may also give just the path.
    pub fn rest_of_reference<'u>(&self, reference: &'u str) -> Option<&'u str> {
        self.rest_of(reference).or_else(|| rest_after(&self.base_path, reference))
    }

    /// A reference without scheme and host, which means this resource under whatever base Fedora resolves it.
    pub fn relative(&self, iri: &str) -> Option<String> {
        let prefix = self.transaction_prefix.as_deref().unwrap_or_default();
        self.below_prefix(iri).map(|rest| [&self.base_path, prefix, rest].concat())
    }

    /// The repository's resources are `info:fedora/…` to policies.
    pub fn local(&self, node: &NamedNode) -> NamedNode {
        let Some(rest) = self.below_prefix(node.as_str()) else { return node.clone() };
        let (path, fragment) = rest.split_at(rest.find('#').unwrap_or(rest.len()));
        let path = percent_decode_str(if path.is_empty() { "/" } else { path }).decode_utf8_lossy();
        NamedNode::new_unchecked(uri_of(&path) + fragment)
    }

    pub fn local_term(&self, term: Term) -> Term {
        if let Term::NamedNode(node) = &term { self.local(node).into() } else { term }
    }

    fn below_prefix<'u>(&self, iri: &'u str) -> Option<&'u str> {
        let rest = self.rest_of(iri).or_else(|| rest_after(URI_PREFIX, iri))?;
        Some(self.transaction_prefix.as_ref().and_then(|prefix| rest_after(prefix, rest)).unwrap_or(rest))
    }
}
