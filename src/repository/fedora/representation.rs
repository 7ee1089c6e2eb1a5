//! From the triples that Fedora gives for a resource to those that are believed of it.

use std::collections::{BTreeMap, BTreeSet};

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};
use percent_encoding::percent_decode_str;

use super::base::{Base, rest_after};
use super::client::Version;
use crate::repository::path::from_jcr;
use crate::repository::resource::ACL_NODES;
use crate::repository::vocabulary::{ASSIGNMENT, CONTAINS, CONTENT, LDP, POLICY, PRINCIPAL, ROLE};
use crate::repository::{Address, Assignment, Part, Path, Resource, URI_PREFIX, uri_of};
use crate::xacml::quoted;

/// Fedora 4 makes a resource here for each blank node.
const SKOLEMS: &str = "/.well-known/genid/";

const OWN_NODES: &str = "own";

/// Where a resource's roles are written.
pub enum Roles {
    None,
    /// Fedora 4's `fcr:accessroles`.
    ByPrincipal(BTreeMap<String, Vec<String>>),
    Acl {
        triples: Vec<Triple>,
        is_stored: bool,
    },
}

pub struct Representation<'p> {
    names: Names<'p>,
    triples: Vec<Triple>,
}

/// How one answer spells the repository's resources.
struct Names<'p> {
    path: &'p Path,
    /// Behind a proxy it need not be the configured one.
    base: String,
    /// What follows it in the URL of the resource itself.
    own: String,
    version: Version,
}

impl<'p> Representation<'p> {
    /// Fails unless the triples are about `path`: Fedora 4 answers for `/a` when asked for `/a[1]`.
    pub fn of(path: &'p Path, triples: Vec<Triple>, base: &Base, version: Version) -> Result<Self, String> {
        let is_typed = |triple: &&Triple| {
            triple.predicate == rdf::TYPE
                && matches!(&triple.object, Term::NamedNode(class) if class.as_str().starts_with(LDP))
        };
        let subjects: BTreeSet<_> =
            triples.iter().filter(is_typed).filter_map(|triple| iri_of(&triple.subject)).collect();
        let spellings: Vec<_> = subjects.iter().filter_map(|subject| split_at_path(subject, path, version)).collect();
        let (base, own) = match (spellings.iter().find(|(own, _)| *own == base.as_str()), &*spellings, subjects.first())
        {
            (Some(spelling), ..) | (None, [spelling], _) => *spelling,
            (.., Some(other)) => return Err(format!("Fedora answers for {} instead; ask about that", quoted(other))),
            (.., None) => return Err("Fedora's answer says nothing of it".into()),
        };
        Ok(Self { names: Names { path, base: base.to_owned(), own: own.to_owned(), version }, triples })
    }

    pub fn into_resource(self, roles: Roles, is_binary: bool) -> Result<Resource, String> {
        let Self { names, triples } = self;
        // Whoever may write to a resource could say anything in it, of itself or of another.
        let is_believed = |triple: &Triple| match (names.part_of(&triple.subject), triple.predicate.as_str()) {
            (_, ASSIGNMENT | PRINCIPAL | ROLE | CONTENT | CONTAINS) => false,
            (Subject::Whole(None | Some(Part::Metadata)), _) => true,
            (Subject::Fragment(None | Some(Part::Metadata)) | Subject::Blank, predicate) => predicate != POLICY,
            _ => false,
        };
        let mut believed: Vec<_> =
            triples.into_iter().map(|triple| names.local(triple, OWN_NODES)).filter(is_believed).collect();
        let mut assignments = Vec::new();
        match roles {
            Roles::None => {}
            Roles::Acl { triples, is_stored } => {
                let is_believed = |triple: &Triple| match (names.part_of(&triple.subject), triple.predicate.as_str()) {
                    (Subject::Whole(None), predicate) => predicate == ASSIGNMENT,
                    (
                        Subject::Whole(Some(Part::Acl)) | Subject::Fragment(Some(Part::Acl)) | Subject::Blank,
                        predicate,
                    ) => is_stored || matches!(predicate, ASSIGNMENT | PRINCIPAL | ROLE),
                    _ => false,
                };
                believed.extend(triples.into_iter().map(|triple| names.local(triple, ACL_NODES)).filter(is_believed));
            }
            Roles::ByPrincipal(by_principal) => {
                for (principal, roles) in &by_principal {
                    assignments.extend(roles.iter().map(|role| Assignment::new(principal, role)));
                }
            }
        }
        let mut resource = Resource::from_triples(&believed)?;
        resource.assignments = resource.assignments.iter().cloned().chain(assignments).collect();
        (resource.is_binary, resource.is_leaf) = (is_binary, is_binary);
        resource.spelling = (!uri_of(names.path.as_str()).ends_with(&names.own)).then(|| names.own.into());
        Ok(resource)
    }

    /// In the order of their paths. A child that has no path of Trilby's is an error, not one child fewer.
    pub fn children(&self) -> Result<Vec<Path>, String> {
        let names = &self.names;
        let is_own = |subject| iri_of(subject).and_then(|iri| iri.strip_prefix(&names.base)) == Some(&names.own);
        let mut paths = BTreeSet::new();
        for triple in
            self.triples.iter().filter(|triple| triple.predicate.as_str() == CONTAINS && is_own(&triple.subject))
        {
            let unnamed =
                || format!("it contains {}, which has no path of its own below it", quoted(&triple.object.to_string()));
            let Term::NamedNode(child) = &triple.object else { return Err(unnamed()) };
            match names.uri(child.as_str()).and_then(|uri| Address::parse(&uri).ok()) {
                // Fedora 4 lists the node in which it keeps the roles.
                _ if names.version == Version::Four && child.as_str().ends_with("/authz:rbacl") => {}
                Some(Address { path, part: None, has_fragment: false }) if path.is_below(names.path) => {
                    if !paths.insert(path) {
                        return Err(unnamed());
                    }
                }
                _ => return Err(unnamed()),
            }
        }
        Ok(paths.into_iter().collect())
    }
}

enum Subject {
    Whole(Option<Part>),
    Fragment(Option<Part>),
    Blank,
    Other,
}

impl Names<'_> {
    /// The `info:fedora` URI for one of the repository's URLs.
    fn uri(&self, url: &str) -> Option<String> {
        let rest = rest_after(&self.base, url)?;
        let (rest, fragment) = rest.split_at(rest.find('#').unwrap_or(rest.len()));
        let path = match rest_after(&self.own, rest) {
            Some(below) if *self.path != Path::ROOT => [self.path.as_str(), &decoded(below, self.version)?].concat(),
            _ if rest.is_empty() => "/".to_owned(),
            _ => decoded(rest, self.version)?,
        };
        Some(uri_of(&path) + fragment)
    }

    /// With the repository's URLs as `info:fedora` URIs, and blank nodes that no other `document` has.
    fn local(&self, triple: Triple, document: &str) -> Triple {
        let blank = |label: &str| BlankNode::new_unchecked(label_in(document, label)).into();
        let node = |node| match node {
            NamedOrBlankNode::BlankNode(node) => blank(node.as_str()),
            NamedOrBlankNode::NamedNode(node) => match rest_after(&self.base, node.as_str()) {
                Some(rest) if rest.starts_with(SKOLEMS) && !self.own.starts_with(SKOLEMS) => blank(rest),
                _ => NamedOrBlankNode::from(self.uri(node.as_str()).map_or(node, NamedNode::new_unchecked)),
            },
        };
        let object = match triple.object {
            Term::NamedNode(object) => node(object.into()).into(),
            Term::BlankNode(object) => node(object.into()).into(),
            literal @ Term::Literal(_) => literal,
        };
        Triple::new(node(triple.subject), triple.predicate, object)
    }

    fn part_of(&self, subject: &NamedOrBlankNode) -> Subject {
        match iri_of(subject).map(Address::parse) {
            None => Subject::Blank,
            Some(Ok(Address { path, part, has_fragment })) if path == *self.path => {
                if has_fragment {
                    Subject::Fragment(part)
                } else {
                    Subject::Whole(part)
                }
            }
            Some(_) => Subject::Other,
        }
    }
}

fn label_in(document: &str, label: &str) -> String {
    format!("{document}{}", hex::encode(label))
}

/// If `uri` is where Fedora 4 keeps a blank node, the label that it has among a resource's triples.
pub fn skolem_label(uri: &str) -> Option<String> {
    let rest = uri.strip_prefix(URI_PREFIX).filter(|rest| rest.contains("/.well-known"))?;
    Some(label_in(OWN_NODES, rest))
}

/// The base in `url` and the rest, if the rest spells `path`.
fn split_at_path<'u>(url: &'u str, path: &Path, version: Version) -> Option<(&'u str, &'u str)> {
    let (start, _) = url.rmatch_indices('/').nth(path.as_str().matches('/').count() - 1)?;
    let (base, rest) = url.split_at(start);
    let spelt = decoded(rest, version)?;
    // Fedora 6 does not escape a `%` that looks like an escape already.
    (spelt == path.as_str() || (version == Version::Six && Some(spelt) == decoded(path.as_str(), version)))
        .then_some((base, rest))
}

fn decoded(text: &str, version: Version) -> Option<String> {
    let text = percent_decode_str(text).decode_utf8().ok()?;
    Some(if version == Version::Four { from_jcr(&text) } else { text.into_owned() })
}

fn iri_of(subject: &NamedOrBlankNode) -> Option<&str> {
    if let NamedOrBlankNode::NamedNode(node) = subject { Some(node.as_str()) } else { None }
}
