//! Adds a Turtle document to a draft.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use oxrdf::{NamedOrBlankNode, Triple};

use super::draft::Draft;
use super::layout;
use super::turtle::{self, BlankNodes, Labels};
use crate::Error;
use crate::repository::vocabulary::{ASSIGNMENT, AUTHZ, CONTENT, POLICY, PRINCIPAL, ROLE};
use crate::repository::{Address, AddressError, Path, Resource};

/// Whose row a triple is kept in.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Resource(Path),
    Foreign(String),
}

impl Draft {
    /// Gives the number of triples in the document.
    pub fn merge(&mut self, turtle: &[u8]) -> Result<usize, Error> {
        let mut labels = self.labels()?;
        let (mut owned, mut blank_nodes) = (BTreeMap::<Owner, Vec<Triple>>::new(), BlankNodes::default());
        let (mut unknown, mut count) = (BTreeSet::new(), 0);
        turtle::read(turtle, None, &mut labels, |triple| {
            count += 1;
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
            self.add(&owner, triples)?;
        }
        let unnamed = blank_nodes.except(&reached);
        if !unnamed.is_empty() {
            self.add(&Owner::Foreign(UNNAMED.into()), unnamed)?;
        }
        self.keep_labels(&labels);
        Ok(count)
    }

    pub fn labels(&self) -> Result<Labels, Error> {
        let counted = self.row(layout::BLANK_NODES)?.map(|count| count.parse()).transpose();
        Ok(Labels::from(counted.map_err(super::draft::unreadable)?.unwrap_or(0)))
    }

    pub fn keep_labels(&mut self, labels: &Labels) {
        self.set_row(layout::BLANK_NODES.into(), labels.next.to_string());
    }

    fn add(&mut self, owner: &Owner, new: Vec<Triple>) -> Result<(), Error> {
        let key = match owner {
            Owner::Resource(path) => layout::resource(path),
            Owner::Foreign(subject) => layout::foreign(subject),
        };
        let old = self.triples(&key)?.unwrap_or_default();
        let mut triples = if owner.is_unnamed() { old } else { surviving(old, &new) };
        triples.extend(new);
        if triples.len() > 1 {
            let mut seen = HashSet::new();
            triples.retain(|triple| seen.insert(triple.clone()));
        }
        match owner {
            Owner::Resource(path) => self.put(path, &triples),
            Owner::Foreign(subject) => {
                Resource::from_triples(&triples).map_err(|cause| Error::new(format!("in <{subject}>: {cause}")))?;
                self.set_row(key, layout::encode(&triples));
                Ok(())
            }
        }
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
    turtle::without(old, |triple| name(triple).is_some_and(|name| replaced.contains(&name)))
}
