//! What Solr must hold of a resource. None of it depends on policies, roles or ACLs.

use std::collections::BTreeSet;

use serde_json::json;

use super::term::{self, Mark};
use crate::filter::Attribute;
use crate::xacml::Value;

/// The names of the three fields.
#[derive(Debug, Clone)]
pub struct Fields {
    pub path: String,
    pub ancestors: String,
    pub properties: String,
}

/// Solr's default schema knows these endings, as one string and as many.
impl Default for Fields {
    fn default() -> Self {
        Self {
            path: "trilby_path_s".into(),
            ancestors: "trilby_ancestors_ss".into(),
            properties: "trilby_properties_ss".into(),
        }
    }
}

/// Accepts the names that all of Solr supports, which also need no escape in a query.
pub fn field_name(name: &str) -> Result<String, &'static str> {
    let is_sound = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_sound { Ok(name.into()) } else { Err("write letters, digits and `_`, and begin with no digit") }
}

pub struct Document<'p> {
    /// From the root down to the resource itself.
    lineage: Vec<&'p str>,
    terms: BTreeSet<String>,
}

impl<'p> Document<'p> {
    pub fn new(lineage: Vec<&'p str>) -> Self {
        let parent = lineage.iter().nth_back(1).map(|parent| term::parent(parent));
        Self { lineage, terms: parent.into_iter().chain([term::FORMAT.into()]).collect() }
    }

    /// For an attribute that is present. `values` are those that convert to its type.
    pub fn add(&mut self, attribute: &Attribute, values: &[Value], is_malformed: bool) {
        let count = if values.len() > 1 { Mark::Several } else { Mark::One };
        let term = |value| term::value(attribute, value).unwrap_or_else(|| Mark::TooLong.of(attribute));
        self.terms.insert(attribute.source.name().into());
        self.terms.extend(values.iter().map(term).chain((!is_malformed).then(|| count.of(attribute))));
    }

    pub fn to_json(&self, fields: &Fields) -> serde_json::Value {
        let path = self.lineage.last();
        json!({ "id": path, &fields.path: path, &fields.ancestors: self.lineage, &fields.properties: self.terms })
    }
}
