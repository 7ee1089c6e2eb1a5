//! Attributes that have two names: what a request carries under one is found under the other.

use super::{Answer, Finder, Inquiry, names};
use crate::xacml::{AttributeKey, category};

/// What explanations call the source of such values.
pub const NAME: &str = "alias";

pub struct Groups;

impl Finder for Groups {
    fn name(&self) -> &'static str {
        NAME
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        is_among(key, category::SUBJECT, &names::GROUP)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        carried(key, &names::GROUP, inquiry).unwrap_or_else(Answer::none)
    }
}

#[inline]
pub fn is_among(key: &AttributeKey, category: &str, ids: &[&str]) -> bool {
    ids.contains(&key.id()) && key.category() == category
}

/// The values that the request carries under any of `ids`, if it carries any of the type asked for.
pub fn carried(key: &AttributeKey, ids: &[&str], inquiry: &Inquiry<'_>) -> Option<Answer> {
    let attributes = inquiry
        .request()
        .attributes()
        .iter()
        .filter(|own| own.key.data_type() == key.data_type() && is_among(&own.key, key.category(), ids));
    let mut values = attributes.flat_map(|attribute| &attribute.values).cloned().peekable();
    values.peek().is_some().then(|| Answer::values(values))
}
