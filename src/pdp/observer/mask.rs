//! Keeps chosen values out of the decision log.

use std::collections::HashSet;

use super::Entry;
use crate::finders::names;
use crate::format::closest;
use crate::xacml::{id, quoted};

/// What stands for a value that is masked.
pub const MASK: &str = "***";

const FIELDS: [&str; 5] = ["user", "groups", "container_roles", "client_ip", "path"];

/// The names under which one fact may reach the log: a field's, attribute ids, and AuthZEN's properties.
/// To mask one is to mask all.
const SYNONYMS: [&[&str]; 7] = [
    &["user", id::SUBJECT_ID],
    &["groups", names::GROUP[0], names::GROUP[1], names::SENT_GROUP],
    &["container_roles", names::CONTAINER_ROLE],
    &["client_ip", names::CLIENT_IP, id::IP_ADDRESS, "ip", "ip_address"],
    &[
        "path",
        id::RESOURCE_ID,
        names::RESOURCE_URI,
        names::PARENT[0],
        names::PARENT[1],
        id::ANCESTOR,
        id::ANCESTOR_OR_SELF,
    ],
    &names::ROLE,
    &names::WORKSPACE,
];

#[derive(Debug, Default)]
pub struct Masks(HashSet<String>);

impl Masks {
    pub fn new(names: &[String]) -> Result<Self, String> {
        let mut masked = HashSet::new();
        for name in names.iter().map(|name| name.trim()) {
            match SYNONYMS.iter().find(|synonyms| synonyms.contains(&name)) {
                Some(synonyms) => masked.extend(synonyms.iter().map(|synonym| (*synonym).to_owned())),
                None if name.is_empty() => return Err("an attribute to mask has an empty id".into()),
                None => {
                    warn_of_slip(name);
                    masked.insert(name.to_owned());
                }
            }
        }
        Ok(Self(masked))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// AuthZEN names the members of an object `outer.inner`.
    fn covers(&self, name: &str) -> bool {
        let outer = name.match_indices('.').filter_map(|(end, _)| name.get(..end));
        outer.chain([name]).any(|name| self.0.contains(name))
    }

    pub(super) fn apply(&self, entry: &mut Entry<'_>) {
        if self.is_empty() {
            return;
        }
        let mut masks = |name: &str, has_value: bool| {
            let is_masked = has_value && self.covers(name);
            entry.partial |= is_masked;
            is_masked
        };
        for (name, text) in [("user", &mut entry.user), ("path", &mut entry.path)] {
            if masks(name, !text.is_empty()) {
                *text = MASK.into();
            }
        }
        for (name, list) in [("groups", &mut entry.groups), ("container_roles", &mut entry.container_roles)] {
            if masks(name, !list.is_empty()) {
                *list = vec![MASK.to_owned()].into();
            }
        }
        if masks("client_ip", entry.client_ip.is_some()) {
            entry.client_ip = Some(MASK.into());
        }
        entry.attributes.iter_mut().filter(|own| masks(&own.id, true)).for_each(|own| own.values = vec![MASK.into()]);
        // A message may quote any value.
        entry.error.iter_mut().for_each(|error| *error = MASK.into());
        entry.blocking_path.iter_mut().filter(|_| self.covers("path")).for_each(|path| *path = MASK.into());
    }
}

/// A bare word cannot be refused, since AuthZEN's properties have such names.
fn warn_of_slip(name: &str) {
    if !name.contains(':') {
        let meant = closest(name, SYNONYMS.iter().copied().flatten());
        let hint = meant.map_or_else(
            || format!("the fields are {}", FIELDS.join(", ")),
            |meant| format!("did you mean `{meant}`?"),
        );
        tracing::warn!("the mask {} covers only an attribute with just that id; {hint}", quoted(name));
    }
}
