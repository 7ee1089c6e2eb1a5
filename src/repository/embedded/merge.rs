//! The rows that adding a Turtle document to a table would write.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use oxrdf::{NamedOrBlankNode, Triple};

use super::layout;
use super::table::{Rows, Table};
use super::turtle::{self, BlankNodes, Labels};
use crate::Error;
use crate::repository::vocabulary::{ASSIGNMENT, AUTHZ, CONTENT, POLICY, PRINCIPAL, ROLE};
use crate::repository::{Address, AddressError, Content, Path, Resource, uri_of};

/// Whose row a triple is kept in.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Resource(Path),
    Foreign(String),
}

pub struct Merge {
    pub rows: Rows,
    /// The resources that would link to more than one policy, with those policies.
    pub double_links: Vec<(Path, Vec<Box<str>>)>,
    pub triples: usize,
}

impl Merge {
    pub fn of(turtle: &[u8], base: &dyn Table) -> Result<Self, Error> {
        let counted = base.get(layout::BLANK_NODES).map_err(unreadable)?.map(|count| count.parse()).transpose();
        let mut labels = Labels::from(counted.map_err(unreadable)?.unwrap_or(0));
        let mut merge = Self { rows: Rows::new(), double_links: Vec::new(), triples: 0 };
        let (mut owned, mut blank_nodes) = (BTreeMap::<Owner, Vec<Triple>>::new(), BlankNodes::default());
        let mut unknown = BTreeSet::new();
        turtle::read(turtle, &mut labels, |triple| {
            merge.triples += 1;
            let predicate = triple.predicate.as_str();
            if predicate.contains("fedora.info/")
                && predicate.contains("/authorization")
                && ![POLICY, ASSIGNMENT, PRINCIPAL, ROLE].contains(&predicate)
                && unknown.insert(predicate.to_owned())
            {
                tracing::warn!(
                    "<{predicate}> has no effect on access; a link is <{AUTHZ}policy> and roles are authz:assignment"
                );
            }
            if let Some(triple) = blank_nodes.sift(triple) {
                owned.entry(Owner::of(&triple.subject)?).or_insert_with(|| Vec::with_capacity(1)).push(triple);
            }
            Ok(())
        })?;

        let mut reached = HashSet::new();
        for (owner, mut triples) in owned {
            reached.extend(blank_nodes.complete(&mut triples));
            merge.add(&owner, triples, base)?;
        }
        let unnamed = blank_nodes.except(&reached);
        if !unnamed.is_empty() {
            merge.add(&Owner::Foreign(UNNAMED.into()), unnamed, base)?;
        }
        merge.rows.insert(layout::BLANK_NODES.into(), labels.next.to_string());
        Ok(merge)
    }

    fn add(&mut self, owner: &Owner, new: Vec<Triple>, base: &dyn Table) -> Result<(), Error> {
        let key = match owner {
            Owner::Resource(path) => layout::resource(path),
            Owner::Foreign(subject) => layout::foreign(subject),
        };
        let old = layout::decode(&base.get(&key).map_err(unreadable)?.unwrap_or_default()).map_err(unreadable)?;
        let mut triples = if owner.is_unnamed() { old } else { surviving(old, &new) };
        triples.extend(new);
        if triples.len() > 1 {
            let mut seen = HashSet::new();
            triples.retain(|triple| seen.insert(triple.clone()));
        }

        let resource = Resource::from_triples(&triples).map_err(|cause| owner.error(&cause))?;
        if let Owner::Resource(path) = owner {
            if Content::from_triples(&triples).map_err(|cause| owner.error(&cause))?.is_some() {
                self.rows.insert(layout::content(path), String::new());
            }
            self.rows.extend(resource.links.iter().map(|id| (layout::links_to(id) + path.as_str(), String::new())));
            if resource.links.len() > 1 {
                self.double_links.push((path.clone(), resource.links));
            }
            self.imply_ancestors(path, base)?;
        }
        self.rows.insert(key, layout::encode(&triples));
        Ok(())
    }

    fn imply_ancestors(&mut self, path: &Path, base: &dyn Table) -> Result<(), Error> {
        for ancestor in path.lineage().rev().skip(1) {
            let key = layout::resource(&Path::new(ancestor));
            if self.rows.contains_key(&key) || base.get(&key).map_err(unreadable)?.is_some() {
                break;
            }
            self.rows.insert(key, String::new());
        }
        Ok(())
    }
}

const UNNAMED: &str = "_:";

impl Owner {
    fn of(subject: &NamedOrBlankNode) -> Result<Self, Error> {
        let NamedOrBlankNode::NamedNode(subject) = subject else { return Ok(Self::Foreign(UNNAMED.into())) };
        match Address::parse(subject.as_str()) {
            Ok(address) => Ok(Self::Resource(address.path)),
            Err(AddressError::Foreign(_)) => Ok(Self::Foreign(subject.as_str().to_owned())),
            Err(ambiguous) => Err(Error::new(ambiguous.to_string())),
        }
    }

    fn is_unnamed(&self) -> bool {
        matches!(self, Self::Foreign(subject) if subject == UNNAMED)
    }

    fn error(&self, cause: &str) -> Error {
        Error::new(match self {
            Self::Resource(path) => format!("in <{}>: {cause}", uri_of(path.as_str())),
            Self::Foreign(subject) => format!("in <{subject}>: {cause}"),
        })
    }
}

/// The old triples that stay. New roles and new content replace the old. So does a property whose
/// value is a blank node, or importing one file twice would double it.
fn surviving(old: Vec<Triple>, new: &[Triple]) -> Vec<Triple> {
    if old.is_empty() {
        return old;
    }
    let name = |triple: &Triple| match triple.predicate.as_str() {
        ASSIGNMENT | CONTENT => Some((None, triple.predicate.clone())),
        PRINCIPAL | ROLE => Some((Some(triple.subject.clone()), triple.predicate.clone())),
        _ => triple.object.is_blank_node().then(|| (Some(triple.subject.clone()), triple.predicate.clone())),
    };
    let replaced: HashSet<_> = new.iter().filter_map(name).collect();
    let mut blank_nodes = BlankNodes::default();
    let named = old.into_iter().filter_map(|triple| blank_nodes.sift(triple));
    let mut kept = named.filter(|triple| name(triple).is_none_or(|name| !replaced.contains(&name))).collect();
    blank_nodes.complete(&mut kept);
    kept
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the store cannot be read: {cause}"))
}
