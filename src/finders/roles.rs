//! The caller's access roles on the resource.

use smallvec::SmallVec;

use super::aliases::{carried, is_among};
use super::{Answer, Finder, Inquiry, names};
use crate::repository::Place;
use crate::xacml::{AttributeKey, DataType, category, id};

pub struct Roles;

impl Finder for Roles {
    fn provides(&self, key: &AttributeKey) -> bool {
        is_among(key, category::SUBJECT, &names::ROLE)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        carried(key, &names::ROLE, inquiry).unwrap_or_else(|| assigned(key, inquiry))
    }
}

fn assigned(key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
    let Some(place) = inquiry.place() else { return Answer::none() };
    let [group, also_group] = names::GROUP;
    let naming = inquiry
        .request()
        .attributes()
        .iter()
        .filter(|attribute| is_among(&attribute.key, category::SUBJECT, &[id::SUBJECT_ID, group, also_group]));
    let principals: SmallVec<[_; 4]> =
        naming.flat_map(|attribute| &attribute.values).map(|principal| principal.written()).collect();
    held(place, |principal| principals.iter().any(|own| own == principal), key.data_type())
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
