//! Reads what an RDF or SPARQL Update body would add and remove.
//!
//! Fedora parses it with Jena. Wherever that could read a body otherwise, its effect counts as unknown.

mod cost;
mod graph;
#[cfg(test)]
mod tests;
mod update;

use axum::http::{HeaderMap, header};
use oxrdf::Term;
use oxrdf::vocab::rdf;

pub use self::graph::{Graph, copy_of};
pub use self::update::{effect_of_update, read_update};
use super::headers;
use crate::finders::Change;
use crate::repository::fedora::Version;
use crate::repository::vocabulary::LDP;
use crate::xacml::quoted;

/// Why a body is not understood.
#[derive(Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It may do anything to its resource. The text completes "since…".
    Effect(String),
    /// It may make Fedora fetch something. The text completes "cannot judge…".
    Reach(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Turtle,
    /// `text/plain`: bytes for a new resource, but N-Triples for a container.
    Text,
    RdfXml,
    JsonLd,
    Update,
    /// RDF that Jena reads and Trilby does not.
    Other,
    Bytes,
}

impl Syntax {
    pub fn of(headers: &HeaderMap, version: Version) -> Self {
        let sent = headers::text(headers, header::CONTENT_TYPE.as_str()).to_ascii_lowercase();
        match sent.split(';').next().unwrap_or_default().trim() {
            "" | "text/turtle" | "application/n-triples" | "text/n3" | "text/rdf+n3" | "application/n3" => Self::Turtle,
            "application/turtle" | "application/x-turtle" if version == Version::Four => Self::Turtle,
            "text/plain" => Self::Text,
            "application/rdf+xml" => Self::RdfXml,
            "application/ld+json" => Self::JsonLd,
            "application/sparql-update" => Self::Update,
            "application/n-quads"
            | "text/n-quads"
            | "text/nquads"
            | "application/trig"
            | "text/trig"
            | "application/trix"
            | "application/trix+xml"
            | "application/rdf+json"
            | "application/rdf+thrift" => Self::Other,
            _ => Self::Bytes,
        }
    }

    /// Whether a new resource of this type is a binary, unless the client says otherwise.
    pub fn is_for_bytes(self) -> bool {
        matches!(self, Self::Text | Self::Bytes)
    }

    /// Whether every parser that accepts a document in it reads the same triples.
    pub fn is_unmistakable(self) -> bool {
        matches!(self, Self::Turtle | Self::Text)
    }
}

/// Parsing a large body would hold up the decisions that share its thread.
pub async fn off_the_workers<T: Send + 'static>(
    read: impl FnOnce() -> Result<T, Doubt> + Send + 'static,
) -> Result<T, Doubt> {
    tokio::task::spawn_blocking(read)
        .await
        .unwrap_or_else(|_| Err(Doubt::Reach("a body that could not be read".into())))
}

/// Fails on what would mean more to Fedora than it says.
pub fn check(change: &Change) -> Result<(), Doubt> {
    for (predicate, value) in change.statements() {
        let bears_on_access = *predicate == rdf::TYPE || predicate.as_str().starts_with(LDP);
        let value = value.iter().filter(|_| bears_on_access).filter_map(|value| match value {
            Term::NamedNode(node) => Some(node.as_str()),
            _ => None,
        });
        if let Some(iri) = value.chain([predicate.as_str()]).find(|iri| may_be_respelt(iri)) {
            return Err(Doubt::Effect(format!("Fedora may read {} as another IRI", quoted(iri))));
        }
    }
    Ok(())
}

/// Jena resolves even an absolute IRI: it removes dot segments, and takes `http:x` for a relative one.
fn may_be_respelt(iri: &str) -> bool {
    let (scheme, rest) = iri.split_once(':').unwrap_or_default();
    let path = rest.split(['?', '#']).next().unwrap_or_default();
    scheme.contains(|letter: char| letter.is_ascii_uppercase())
        || (matches!(scheme, "http" | "https" | "file") && !rest.starts_with("//"))
        || path.split('/').any(|segment| matches!(segment, "." | ".."))
}

fn too_large(limits: &crate::Limits) -> String {
    crate::limits::exceeded("the body's size", "max-request-bytes", limits.request_bytes)
}
