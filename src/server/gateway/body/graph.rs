//! An RDF document, and how it differs from the triples that it replaces.

use std::collections::HashSet;
use std::fmt::Write;

use oxjsonld::JsonLdParser;
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use oxrdfxml::RdfXmlParser;
use oxttl::TurtleParser;

use super::{Doubt, Syntax, cost, too_large};
use crate::Limits;
use crate::finders::{Change, Statements};
use crate::format::{decode, xml};
use crate::repository::vocabulary::{CONTAINS, LDP};
use crate::repository::{Path, Resource, is_uri, text_of};
use crate::server::gateway::names::Names;
use crate::xacml::quoted;

/// Fedora keeps these up itself, so leaving them out of a `PUT` removes nothing.
const SERVER_MANAGED: [&str; 6] = [
    "http://fedora.info/definitions/v4/repository#",
    "http://mementoweb.org/ns#",
    "http://www.iana.org/assignments/relation/describedby",
    "http://www.loc.gov/premis/rdf/v1#hasMessageDigest",
    "http://www.loc.gov/premis/rdf/v1#hasSize",
    CONTAINS,
];

pub struct Graph(Vec<Triple>);

impl Graph {
    /// `bytes` is `None` for a body that is too large to hold.
    pub fn read(bytes: Option<&[u8]>, syntax: Syntax, base: &str, limits: &Limits) -> Result<Self, Doubt> {
        let triples = match (bytes, syntax) {
            (None, Syntax::RdfXml) => return Err(Doubt::Reach(format!("RDF/XML where {}", too_large(limits)))),
            (None, _) => return Err(Doubt::Effect(too_large(limits))),
            (Some([]), _) => Vec::new(),
            (Some(bytes), Syntax::Turtle | Syntax::Text) => {
                let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
                bounded(TurtleParser::new().with_base_iri(base).map_err(unparsable)?.for_slice(bytes), limits)?
            }
            (Some(bytes), Syntax::RdfXml) => {
                let text = plain_xml(bytes, limits)?;
                bounded(RdfXmlParser::new().with_base_iri(base).map_err(unparsable)?.for_slice(&text), limits)?
            }
            (Some(bytes), Syntax::JsonLd) => {
                cost::check_json(&serde_json::from_slice(bytes).map_err(unparsable)?).map_err(Doubt::Effect)?;
                let quads = JsonLdParser::new().with_base_iri(base).map_err(unparsable)?.for_slice(bytes);
                let triple = |quad: oxrdf::Quad| quad.graph_name.is_default_graph().then(|| Triple::from(quad));
                let triples = quads.map(|quad| quad.map_err(|cause| cause.to_string()));
                bounded(triples.map(|quad| triple(quad?).ok_or_else(|| "it has a named graph".to_owned())), limits)?
            }
            _ => return Err(Doubt::Effect("the body is of a type that the gateway does not read".into())),
        };
        Ok(Self(triples))
    }

    pub fn has_predicate(&self, predicate: &str) -> bool {
        self.0.iter().any(|triple| triple.predicate == predicate)
    }

    /// Whether it names a resource by an IRI that Fedora may not take for one of its own.
    pub fn has_uncertain_urls(&self, names: &Names) -> bool {
        self.0.iter().any(|Triple { subject, object, .. }| {
            matches!(subject, NamedOrBlankNode::NamedNode(node) if is_uri(node.as_str()) || names.is_uncertain(node.as_str()))
                || matches!(object, Term::NamedNode(node) if names.is_uncertain(node.as_str()))
        })
    }

    /// With the repository's URLs relative, so that they mean the same under whatever base Fedora has.
    pub fn to_turtle(&self, own_url: &str, names: &Names) -> Vec<u8> {
        let reference = |node: &NamedNode| match node.as_str().strip_prefix(own_url) {
            Some(fragment) if fragment.is_empty() || fragment.starts_with('#') => format!("<{fragment}>"),
            _ => names.relative(node.as_str()).map_or_else(|| node.to_string(), |relative| format!("<{relative}>")),
        };
        let mut turtle = String::new();
        for Triple { subject, predicate, object } in &self.0 {
            let subject =
                if let NamedOrBlankNode::NamedNode(node) = subject { reference(node) } else { subject.to_string() };
            let object = match object {
                Term::NamedNode(node) if names.rest_of(node.as_str()).is_some() => reference(node),
                Term::Literal(text) if let Some(tag) = text.language() => {
                    format!("{}@{}", Literal::from(text.value()), in_usual_case(tag))
                }
                _ => object.to_string(),
            };
            writeln!(turtle, "{subject} {predicate} {object} .").ok();
        }
        turtle.into_bytes()
    }

    /// A triple with a blank node always counts as changed.
    pub fn replacing(self, old: Option<(&Path, &Resource)>, names: &Names) -> Change {
        let local = |Triple { subject, predicate, object }| match subject {
            NamedOrBlankNode::NamedNode(node) => Triple::new(names.local(&node), predicate, names.local_term(object)),
            blank @ NamedOrBlankNode::BlankNode(_) => Triple::new(blank, predicate, names.local_term(object)),
        };
        let new: Vec<_> = self.0.into_iter().map(local).map(of_binary).collect();
        let old: Vec<_> = old.iter().flat_map(|(path, old)| old.description(path)).map(of_binary).collect();
        let beyond = |these: &[Triple], those: &[Triple], counts: fn(&Triple) -> bool| {
            let is_named = |triple: &&Triple| !triple.subject.is_blank_node() && !triple.object.is_blank_node();
            let those: HashSet<_> = those.iter().filter(is_named).collect();
            statements(these.iter().filter(|triple| counts(triple) && !those.contains(triple)).cloned())
        };
        Change {
            added: beyond(&new, &old, |triple| triple.predicate != CONTAINS),
            removed: beyond(&old, &new, |triple| !is_server_managed(triple)),
            overwrites: false,
        }
    }
}

/// The parsers give a language tag in lower case. This is how people write it (RFC 5646 §2.1.1).
fn in_usual_case(tag: &str) -> String {
    let mut is_extension = false;
    let subtag = |(position, subtag): (usize, &str)| {
        is_extension |= subtag.len() == 1;
        let capitals = match subtag.len() {
            _ if position == 0 || is_extension => 0,
            2 => 2,
            length => usize::from(length == 4),
        };
        let (head, tail) = subtag.split_at_checked(capitals).unwrap_or(("", subtag));
        head.to_ascii_uppercase() + tail
    };
    tag.split('-').enumerate().map(subtag).collect::<Vec<_>>().join("-")
}

/// The making of a resource with the same triples.
pub fn copy_of(path: &Path, resource: &Resource) -> Change {
    let added = statements(resource.description(path).filter(|triple| !is_server_managed(triple)));
    Change { added, ..Change::default() }
}

fn statements(triples: impl Iterator<Item = Triple>) -> Statements {
    Statements { known: triples.map(|triple| (triple.predicate, Some(triple.object))).collect(), doubt: None }
}

/// What a description says of itself, it says of its binary.
fn of_binary(mut triple: Triple) -> Triple {
    if let NamedOrBlankNode::NamedNode(subject) = &triple.subject
        && let Some(binary) = subject.as_str().strip_suffix("/fcr:metadata")
    {
        triple.subject = NamedNode::new_unchecked(binary).into();
    }
    triple
}

fn is_server_managed(Triple { predicate, object, .. }: &Triple) -> bool {
    let class = text_of(object).filter(|_| *predicate == rdf::TYPE);
    let name = class.unwrap_or(predicate.as_str());
    class.is_some_and(|class| class.starts_with(LDP)) || SERVER_MANAGED.iter().any(|own| name.starts_with(own))
}

/// As UTF-8 with no declaration. Trilby's own reader goes first, since the RDF parser would expand entities.
fn plain_xml(bytes: &[u8], limits: &Limits) -> Result<String, Doubt> {
    let text = decode::xml(bytes).map_err(|_| Doubt::Reach("RDF/XML in that encoding".into()))?;
    if text.contains("<!DOCTYPE") {
        return Err(Doubt::Reach("RDF/XML with a DOCTYPE".into()));
    }
    xml::parse(&text, limits).map_err(|problem| unparsable(problem.locate(&crate::format::Lines::of(&*text))))?;
    let declared = text.trim_start().strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    Ok(declared.map_or(&*text, |(_, rest)| rest).to_owned())
}

/// A prefix or a subject is written once but stands in every triple, so a small body can spell a huge graph.
fn bounded<E: std::fmt::Display>(
    triples: impl Iterator<Item = Result<Triple, E>>,
    limits: &Limits,
) -> Result<Vec<Triple>, Doubt> {
    let mut room = limits.request_bytes.saturating_mul(cost::EXPANSION);
    let within = |triple: Result<Triple, E>| {
        let triple = triple.map_err(unparsable)?;
        let huge = || Doubt::Effect("the body spells too large a graph".into());
        room = room.checked_sub(size_of::<Triple>() + triple.to_string().len()).ok_or_else(huge)?;
        Ok(triple)
    };
    triples.map(within).collect()
}

fn unparsable(cause: impl std::fmt::Display) -> Doubt {
    Doubt::Effect(format!("the body cannot be parsed: {}", quoted(&cause.to_string())))
}
