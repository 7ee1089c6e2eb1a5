//! What decisions need to know about a resource, read from its triples.

use std::collections::HashMap;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use compact_str::CompactString;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{NamedNode, NamedOrBlankNode, NamedOrBlankNodeRef, Term, Triple};
use unicode_normalization::UnicodeNormalization;

use super::vocabulary::{ASSIGNMENT, CONTENT, MIME_TYPES, POLICY, PRINCIPAL, ROLE, XML_MARKS};
use super::{Address, Grant, Part, Path, uri_of};

/// What the labels of the blank nodes in one of Fedora's ACLs begin with.
pub const ACL_NODES: &str = "acl";

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Resource {
    properties: Vec<(Box<str>, Term)>,
    /// What is said of its fragments, its parts and their blank nodes.
    others: Vec<Triple>,
    /// The ids of the policies that it links to. More than one is a fault.
    pub links: Vec<Box<str>>,
    pub assignments: Arc<[Assignment]>,
    /// The authorizations in its ACL.
    pub acl: Box<[Grant]>,
    pub is_binary: bool,
    /// Whether it is sure to have no children.
    pub is_leaf: bool,
    /// What follows the base in its URL, where Fedora spells that in a way of its own.
    pub spelling: Option<Box<str>>,
}

/// One role of one principal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Assignment {
    /// In normalization form C, so that it does not matter how an accent was typed.
    pub principal: CompactString,
    pub role: CompactString,
}

impl Assignment {
    pub fn new(principal: &str, role: &str) -> Self {
        Self { principal: principal.nfc().collect(), role: role.into() }
    }
}

/// A binary's bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Content {
    /// Decoded already, whatever encoding it declares.
    Text(String),
    Bytes(Vec<u8>),
}

impl Resource {
    /// Reads the triples that are kept with one resource. What bears on access must be unmistakable.
    pub(super) fn from_triples(triples: &[Triple]) -> Result<Self, String> {
        let mut resource = Self::default();
        let mut assignments = Vec::new();
        for triple @ Triple { subject, predicate, object } in triples {
            match (predicate.as_str(), object) {
                (POLICY | ASSIGNMENT | CONTENT, _) if !speaks_for_resource(subject, predicate.as_str()) => {
                    return Err(format!("{subject} cannot have {predicate}: only a resource named info:fedora/… can"));
                }
                (POLICY, Term::NamedNode(id)) => resource.links.push(id.as_str().into()),
                (POLICY, _) => {
                    return Err(format!("the link to {object} is no IRI; write authz:policy <info:fedora/…>"));
                }
                (ASSIGNMENT, Term::NamedNode(node)) => assignments.push(node.as_ref().into()),
                (ASSIGNMENT, Term::BlankNode(node)) => assignments.push(node.as_ref().into()),
                (ASSIGNMENT, _) => return Err(malformed_assignment()),
                (PRINCIPAL | ROLE, _) if speaks_for_resource(subject, predicate.as_str()) => {
                    return Err(malformed_assignment());
                }
                _ => {}
            }
            if predicate.as_str() == CONTENT {
                resource.is_binary = true;
            } else if speaks_for_resource(subject, predicate.as_str()) {
                resource.properties.push((predicate.as_str().into(), object.clone()));
            } else {
                resource.others.push(triple.clone());
            }
        }
        resource.acl = Grant::read(&resource.others, is_in_acl).into();
        resource.links.sort();
        resource.links.dedup();
        resource.assignments = read_assignments(&assignments, triples)?.into();
        Ok(resource)
    }

    pub(super) fn of_type(class: Option<&str>) -> Self {
        let property = |class| (rdf::TYPE.as_str().into(), NamedNode::new_unchecked(class).into());
        Self { properties: class.map(property).into_iter().collect(), ..Self::default() }
    }

    /// Once for each of their values.
    pub fn predicates(&self) -> impl Iterator<Item = &str> {
        self.properties.iter().map(|(predicate, _)| &**predicate)
    }

    pub fn objects<'a>(&'a self, predicate: &'a str) -> impl Iterator<Item = &'a Term> {
        self.properties.iter().filter(move |(own, _)| **own == *predicate).map(|(_, object)| object)
    }

    pub fn has_type(&self, class: &str) -> bool {
        self.objects(rdf::TYPE.as_str()).any(|own| text_of(own) == Some(class))
    }

    /// The values of a property of the resource or of any of its fragments.
    pub fn objects_anywhere<'a>(&'a self, predicate: &'a str) -> impl Iterator<Item = &'a Term> {
        let others =
            self.others.iter().filter(move |triple| triple.predicate == predicate && !is_in_acl(&triple.subject));
        self.objects(predicate).chain(others.map(|triple| &triple.object))
    }

    /// The values of a property of one of its fragments, which has the URI `subject`.
    pub fn objects_of<'a>(&'a self, subject: &'a str, predicate: &'a str) -> impl Iterator<Item = &'a Term> {
        let is_its = move |triple: &&Triple| {
            triple.predicate == predicate
                && matches!(&triple.subject, NamedOrBlankNode::NamedNode(own) if *own == subject)
        };
        self.others.iter().filter(is_its).map(|triple| &triple.object)
    }

    pub fn may_be_xml(&self) -> bool {
        let mut types = MIME_TYPES.iter().flat_map(|predicate| self.objects(predicate)).filter_map(text_of).peekable();
        self.is_binary && (types.peek().is_none() || types.any(|mime| XML_MARKS.iter().any(|mark| mime.contains(mark))))
    }

    /// All that is kept with the resource, which is at `path`.
    pub fn triples<'a>(&'a self, path: &Path) -> impl Iterator<Item = Triple> + use<'a> {
        let subject = NamedNode::new_unchecked(uri_of(path.as_str()));
        let own = move |(predicate, object): &(Box<str>, Term)| {
            Triple::new(subject.clone(), NamedNode::new_unchecked(&**predicate), object.clone())
        };
        self.properties.iter().map(own).chain(self.others.iter().cloned())
    }

    /// As [`Self::triples`], without its ACL and its roles.
    pub fn description<'a>(&'a self, path: &Path) -> impl Iterator<Item = Triple> + use<'a> {
        let is_of_acl = |subject: &NamedOrBlankNode| match subject {
            NamedOrBlankNode::BlankNode(node) => node.as_str().starts_with(ACL_NODES),
            named => is_in_acl(named),
        };
        self.triples(path).filter(move |triple| triple.predicate != ASSIGNMENT && !is_of_acl(&triple.subject))
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        let text = |term: &Term| text_of(term).map_or(0, str::len);
        let properties: usize =
            self.properties.iter().map(|property| size_of_val(property) + property.0.len() + text(&property.1)).sum();
        let others = self
            .others
            .iter()
            .map(|other| 2 * size_of_val(other) + other.predicate.as_str().len() + text(&other.object));
        size_of::<Self>() + properties + others.sum::<usize>() + size_of_val(&*self.assignments)
    }
}

impl Content {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::Bytes(bytes) => bytes.len(),
        }
    }

    pub(super) fn from_triples(triples: &[Triple]) -> Result<Option<Self>, String> {
        let mut contents =
            triples.iter().filter(|triple| triple.predicate.as_str() == CONTENT).map(|triple| &triple.object);
        match (contents.next(), contents.next()) {
            (None, _) => Ok(None),
            (Some(Term::Literal(literal)), None) if literal.datatype() == xsd::BASE_64_BINARY => {
                let bytes = STANDARD.decode(literal.value().split_ascii_whitespace().collect::<String>());
                bytes
                    .map(|bytes| Some(Self::Bytes(bytes)))
                    .map_err(|error| format!("the content is not base64: {error}"))
            }
            (Some(Term::Literal(literal)), None) => Ok(Some(Self::Text(literal.value().to_owned()))),
            _ => Err(format!("<{CONTENT}> must be one literal")),
        }
    }
}

/// A description says things of its binary. An ACL holds its owner's roles, as in Fedora 6.
fn speaks_for_resource(subject: &NamedOrBlankNode, predicate: &str) -> bool {
    let NamedOrBlankNode::NamedNode(subject) = subject else { return false };
    Address::parse(subject.as_str()).is_ok_and(|address| match address.part {
        _ if address.has_fragment => false,
        None | Some(Part::Metadata) => true,
        Some(Part::Acl) => matches!(predicate, POLICY | ASSIGNMENT),
        Some(_) => false,
    })
}

pub fn is_in_acl(subject: &NamedOrBlankNode) -> bool {
    matches!(subject, NamedOrBlankNode::NamedNode(node)
        if Address::parse(node.as_str()).is_ok_and(|address| address.part == Some(Part::Acl)))
}

fn read_assignments(nodes: &[NamedOrBlankNodeRef<'_>], triples: &[Triple]) -> Result<Vec<Assignment>, String> {
    let mut names: HashMap<_, Vec<&str>> = HashMap::new();
    for triple in triples.iter().filter(|triple| matches!(triple.predicate.as_str(), PRINCIPAL | ROLE)) {
        let name = text_of(&triple.object).filter(|name| !name.trim().is_empty()).ok_or_else(malformed_assignment)?;
        names.entry((triple.subject.as_ref(), triple.predicate.as_str())).or_default().push(name);
    }
    let mut assignments = Vec::new();
    for node in nodes {
        let (principals, roles) =
            names.get(&(*node, PRINCIPAL)).zip(names.get(&(*node, ROLE))).ok_or_else(malformed_assignment)?;
        for principal in principals {
            assignments.extend(roles.iter().map(|role| Assignment::new(principal, role)));
        }
    }
    Ok(assignments)
}

fn malformed_assignment() -> String {
    r#"a role assignment is malformed; write authz:assignment [ authz:principal "name" ; authz:role "reader" ]"#
        .to_owned()
}

/// `None` for a blank node.
pub fn text_of(term: &Term) -> Option<&str> {
    match term {
        Term::NamedNode(node) => Some(node.as_str()),
        Term::Literal(literal) => Some(literal.value()),
        Term::BlankNode(_) => None,
    }
}
