//! The ways in which the embedded store can be changed.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};

use super::draft::Draft;
use super::table::{Memory, Overlay};
use super::{Embedded, double_link, layout, turtle};
use crate::Error;
use crate::repository::vocabulary::{ASSIGNMENT, CONTENT, POLICY, PRINCIPAL, ROLE};
use crate::repository::{Address, Part, Path, RoleMap, is_in_acl, uri_of};
use crate::xacml::quoted;

pub enum Edit {
    /// Adds a Turtle document. With `replaces` the store is to hold nothing else.
    Import { turtle: Vec<u8>, replaces: bool },
    /// With an empty map the resource inherits its roles again.
    Roles { path: Path, roles: RoleMap },
    /// Replaces the values of one property of a resource or a fragment. A link is such a property.
    Property { subject: NamedNode, predicate: NamedNode, values: Vec<Term> },
    /// Makes or replaces a binary.
    Content { path: Path, bytes: Vec<u8> },
    /// Removes a resource and all below it, or with [`Part::Acl`] its authorizations.
    Remove(Address),
}

/// An edit that has been worked out, and can be looked at before it is made.
pub struct Pending {
    store: Embedded,
    result: Arc<Overlay>,
    replaces: bool,
    /// How many an import has.
    pub triples: usize,
}

impl Embedded {
    pub fn prepare(&self, edit: Edit) -> Result<Pending, Error> {
        let replaces = matches!(edit, Edit::Import { replaces: true, .. });
        let mut draft = Draft::over(if replaces { Arc::new(Memory::default()) } else { self.0.clone() });
        let mut triples = 0;
        match edit {
            Edit::Import { turtle, .. } => triples = draft.merge(&turtle)?,
            Edit::Roles { path, roles } => draft.set_roles(&path, &roles)?,
            Edit::Property { subject, predicate, values } => draft.set_property(subject, &predicate, values)?,
            Edit::Content { path, bytes } => draft.set_content(&path, bytes)?,
            Edit::Remove(address) => draft.remove_address(&address)?,
        }
        let double_links: Vec<_> = draft.double_links.iter().map(|(path, ids)| double_link(path, ids)).collect();
        Error::unless_sound(&double_links)?;
        // Whatever is replaced, a store that is being served stays one that has a root.
        if draft.row(&layout::resource(&Path::ROOT))?.is_none() {
            draft.put(&Path::ROOT, &[])?;
        }
        Ok(Pending { store: self.clone(), result: Arc::new(draft.finish()?), replaces, triples })
    }
}

impl Pending {
    /// The store as it will be.
    pub fn result(&self) -> Embedded {
        Embedded(self.result.clone())
    }

    pub fn commit(self) -> std::io::Result<()> {
        self.store.0.write(Arc::unwrap_or_clone(self.result).changes, self.replaces)
    }
}

impl Draft {
    fn existing(&self, path: &Path) -> Result<Vec<Triple>, Error> {
        let missing = || Error::new(format!("there is no resource at {}", quoted(path.as_str())));
        self.triples(&layout::resource(path))?.ok_or_else(missing)
    }

    fn set_roles(&mut self, path: &Path, roles: &RoleMap) -> Result<(), Error> {
        let is_old = |triple: &Triple| matches!(triple.predicate.as_str(), ASSIGNMENT | PRINCIPAL | ROLE);
        let (mut triples, mut labels) = (turtle::without(self.existing(path)?, is_old), self.labels()?);
        let name = NamedNode::new_unchecked;
        for (principal, roles) in roles {
            let node = labels.fresh();
            let names = std::iter::once((PRINCIPAL, principal)).chain(roles.iter().map(|role| (ROLE, role)));
            triples.push(Triple::new(node_of(path), name(ASSIGNMENT), node.clone()));
            triples.extend(names.map(|(what, text)| Triple::new(node.clone(), name(what), Literal::from(&**text))));
        }
        self.keep_labels(&labels);
        self.put(path, &triples)
    }

    fn set_property(&mut self, subject: NamedNode, predicate: &NamedNode, values: Vec<Term>) -> Result<(), Error> {
        let address = Address::parse(subject.as_str()).map_err(|cause| Error::new(cause.to_string()))?;
        if [ASSIGNMENT, PRINCIPAL, ROLE].contains(&predicate.as_str()) {
            return Err(Error::new("roles are not set as properties"));
        }
        // The old values may have been written under another spelling of the subject.
        let fragment = |iri: &str| iri.split_once('#').map(|(_, fragment)| fragment.to_owned());
        let is_same = |other: &NamedNode| {
            let whole = |address: &Address| address.part.filter(|part| *part != Part::Metadata && *predicate != POLICY);
            Address::parse(other.as_str()).is_ok_and(|other| whole(&other) == whole(&address))
                && fragment(other.as_str()) == fragment(subject.as_str())
        };
        let is_old = |triple: &Triple| {
            triple.predicate == *predicate
                && matches!(&triple.subject, NamedOrBlankNode::NamedNode(own) if is_same(own))
        };
        let mut triples = turtle::without(self.existing(&address.path)?, is_old);
        triples.extend(values.into_iter().map(|value| Triple::new(subject.clone(), predicate.clone(), value)));
        self.put(&address.path, &triples)
    }

    fn set_content(&mut self, path: &Path, bytes: Vec<u8>) -> Result<(), Error> {
        let old = self.triples(&layout::resource(path))?.unwrap_or_default();
        let mut triples = turtle::without(old, |triple| triple.predicate == CONTENT);
        // Text is easier to read in an export, but an XML declaration could say that it is in another encoding.
        let content = match crate::format::decode::xml(&bytes) {
            Ok(text) if text.as_bytes() == bytes => Literal::from(&*text),
            _ => Literal::new_typed_literal(STANDARD.encode(&bytes), xsd::BASE_64_BINARY),
        };
        triples.push(Triple::new(node_of(path), NamedNode::new_unchecked(CONTENT), content));
        self.put(path, &triples)
    }

    fn remove_address(&mut self, Address { path, part, has_fragment }: &Address) -> Result<(), Error> {
        let old = self.existing(path)?;
        let is_webac = |triple: &Triple| {
            is_in_acl(&triple.subject) && !matches!(triple.predicate.as_str(), POLICY | ASSIGNMENT | PRINCIPAL | ROLE)
        };
        match (part, has_fragment) {
            (None, false) if *path == Path::ROOT => Err(Error::new("the root cannot be removed")),
            (None, false) => self.remove(path),
            (Some(Part::Acl), false) => self.put(path, &turtle::without(old, is_webac)),
            _ => Err(Error::new("only a resource or its fcr:acl can be removed")),
        }
    }
}

fn node_of(path: &Path) -> NamedNode {
    NamedNode::new_unchecked(uri_of(path.as_str()))
}
