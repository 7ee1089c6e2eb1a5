//! The caller's access roles on the resource.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::aliases::{carried, is_among};
use super::{Answer, Finder, Inquiry, names};
use crate::repository::Place;
use crate::xacml::request::Attribute;
use crate::xacml::{AttributeKey, DataType, Slot, Value, category, id};

pub struct Roles {
    roles: Ids<2>,
    principals: Ids<3>,
}

/// Ids of the subject's attributes. Strings, as nearly all are, are told by their slots.
struct Ids<const N: usize>([&'static str; N], [Slot; N]);

impl<const N: usize> Ids<N> {
    fn new(ids: [&'static str; N]) -> Self {
        Self(ids, ids.map(|id| Slot::new(category::SUBJECT, id, DataType::String)))
    }

    #[inline]
    fn name(&self, Attribute { key, .. }: &Attribute) -> bool {
        match key.data_type() {
            DataType::String => self.1.iter().any(|slot| key.fills(*slot)),
            _ => is_among(key, category::SUBJECT, &self.0),
        }
    }
}

impl Default for Roles {
    fn default() -> Self {
        let [group, also_group] = names::GROUP;
        Self { roles: Ids::new(names::ROLE), principals: Ids::new([id::SUBJECT_ID, group, also_group]) }
    }
}

impl Finder for Roles {
    fn name(&self) -> &'static str {
        "roles"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        is_among(key, category::SUBJECT, &names::ROLE)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let attributes = inquiry.request().attributes();
        let has_some = attributes.iter().any(|attribute| self.roles.name(attribute));
        if let Some(as_sent) = has_some.then(|| carried(key, &names::ROLE, inquiry)).flatten() {
            return as_sent;
        }
        let Some(place) = inquiry.place() else { return Answer::none() };
        let mut principals = SmallVec::<[_; 4]>::new();
        for attribute in attributes.iter().filter(|attribute| self.principals.name(attribute)) {
            attribute.values.iter().for_each(|value| principals.push(as_principal(value)));
        }
        held(place, |principal| principals.iter().any(|own| own == principal), key.data_type())
    }
}

/// In normalization form C, as policies compare strings and as assignments are kept.
pub fn as_principal(value: &Value) -> Cow<'_, str> {
    value.text().map_or_else(|| value.written(), Cow::Borrowed)
}

/// The roles at `place` of the principals that are the caller's.
#[inline]
pub fn held(place: &Place, is_callers: impl Fn(&str) -> bool, data_type: DataType) -> Answer {
    let held = place.effective_assignments().iter().filter(|assignment| is_callers(&assignment.principal));
    let mut roles: SmallVec<[_; 4]> = held.map(|assignment| assignment.role.as_str()).collect();
    roles.sort_unstable();
    roles.dedup();
    Answer::parsed(roles, data_type)
}
