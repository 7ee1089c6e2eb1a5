//! How much of the resource an attribute depends on, which a search filter must know.

use std::sync::Arc;

use oxrdf::NamedNodeRef;

use super::aliases::is_among;
use super::unknown::{Lineage, Unknowable, Whole};
use super::{Finder, Finders, Provider, common, delegate, names, triple};
use crate::engine::partial::Unknown;
use crate::filter::{Attribute, Source};
use crate::repository::vocabulary::{AUTHZ, CONTAINS, CONTENT, MIME_TYPES};
use crate::xacml::{AttributeKey, DataType, Meaning, Request, Slot, category, id, quoted};

#[derive(Clone)]
pub enum Dependence {
    /// It is the same for every resource.
    Caller,
    /// It is the same from one boundary to the next.
    Roles,
    /// As `Roles`, but an ACL can also name a path or a type.
    Modes,
    Resource(Arc<dyn Unknown>),
}

impl Dependence {
    pub fn into_unknown(self) -> Option<Arc<dyn Unknown>> {
        if let Self::Resource(unknown) = self { Some(unknown) } else { None }
    }
}

impl Finders {
    /// `request` is as `Authorize` makes it.
    pub fn dependence(&self, request: &Request, slot: Slot) -> Dependence {
        let carries = |ids: &[&str]| {
            let mut keys = request.attributes().iter().map(|attribute| &attribute.key);
            keys.any(|key| key.data_type() == slot.data_type() && is_among(key, slot.category(), ids))
        };
        if slot.meaning() == Meaning::ResourceId && slot.data_type() == DataType::String {
            return Dependence::Resource(Arc::new(Whole(Attribute {
                source: Source::Path,
                data_type: DataType::String,
            })));
        } else if request.matching(slot).next().is_some() || request.untyped(&slot).next().is_some() {
            return Dependence::Caller;
        }
        match self.provider(slot) {
            Provider::Nobody => Dependence::Caller,
            Provider::Added(finder) if self.added.iter().take(self.foreign).any(|own| own.provides(&slot)) => {
                if finder.depends_on_resource(&slot) {
                    unknowable(&slot, "whose finder looks at the resource")
                } else {
                    Dependence::Caller
                }
            }
            _ if is_among(&slot, category::SUBJECT, &names::ROLE) => Dependence::Roles,
            _ if self.webac.provides(&slot) => Dependence::Modes,
            _ if self.hydra.provides(&slot) => unknowable(&slot, "which comes from a binary's bytes"),
            _ if common::Common.provides(&slot) => match slot.id() {
                names::RESOURCE_URI => Dependence::Resource(Arc::new(Whole(Attribute {
                    source: Source::Uri,
                    data_type: slot.data_type(),
                }))),
                id::ANCESTOR => Lineage::Ancestors.of(slot),
                id::ANCESTOR_OR_SELF => Lineage::AncestorsOrSelf.of(slot),
                id if names::PARENT.contains(&id) && !carries(&names::PARENT) => Lineage::Parent.of(slot),
                _ => Dependence::Caller,
            },
            _ if slot.category() != category::RESOURCE || delegate::Delegate.provides(&slot) => Dependence::Caller,
            _ if carries(triple::spellings(&[slot.id()])) => Dependence::Caller,
            _ => property(&slot),
        }
    }
}

fn property(key: &AttributeKey) -> Dependence {
    let attribute = Attribute { source: source_of(key.id()), data_type: key.data_type() };
    let is_convertible =
        if MIME_TYPES.contains(&key.id()) { attribute.is_text() } else { Attribute::TYPES.contains(&key.data_type()) };
    match key.id() {
        // No resource can have it.
        id if NamedNodeRef::new(id).is_err() => Dependence::Caller,
        // A triplestore does not have these as Trilby does.
        id if id.starts_with(AUTHZ) || [CONTAINS, CONTENT].contains(&id) => {
            unknowable(key, "which is no ordinary property")
        }
        _ if is_convertible => Dependence::Resource(Arc::new(attribute)),
        _ => unknowable(key, &format!("as a {}", key.data_type())),
    }
}

/// The MIME type is one attribute under either name.
pub fn source_of(predicate: &str) -> Source {
    let [old, new] = MIME_TYPES;
    match MIME_TYPES.contains(&predicate) {
        true => Source::Property { predicate: new.into(), other_name: Some(old) },
        false => Source::Property { predicate: predicate.into(), other_name: None },
    }
}

fn unknowable(key: &AttributeKey, why: &str) -> Dependence {
    Dependence::Resource(Arc::new(Unknowable(format!("it reads {}, {why}", quoted(key.id())))))
}
