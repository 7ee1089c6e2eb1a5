//! An explanation, read from the JSON that clients get.

use serde::Deserialize;
use trilby::{Decision, Explanation};

use super::Ruling;
use crate::model::{Attribute, Key, Value};
use crate::read;

pub const ACTION_ID: &str = "urn:oasis:names:tc:xacml:1.0:action:action-id";
pub const RESOURCE_ID: &str = "urn:oasis:names:tc:xacml:1.0:resource:resource-id";

#[derive(Deserialize)]
pub struct Account {
    summary: String,
    decided_by: Option<Source>,
    pub policy_id: Option<String>,
    attributes: Vec<Seen>,
    steps: Vec<Step>,
}

#[derive(Deserialize)]
struct Source {
    kind: String,
    id: String,
    file: Option<String>,
    line: u32,
}

#[derive(Deserialize)]
struct Step {
    id: String,
    decision: String,
}

#[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seen {
    category: String,
    id: String,
    data_type: String,
    values: Vec<String>,
    source: String,
}

impl Account {
    pub fn of(explanation: &Explanation) -> Self {
        serde_json::from_value(serde_json::to_value(explanation).unwrap()).unwrap()
    }

    pub fn ruling(&self, decision: Decision) -> Ruling {
        let decided_by = self.decided_by.as_ref().map(|Source { kind, id, file, line }| match kind.as_str() {
            "rule" => read::rule_label(id, file.as_deref().unwrap(), *line),
            _ => id.clone(),
        });
        let is_in_words = match &decided_by {
            Some(name) => self.summary.contains(name),
            None => !self.summary.contains(" by rule "),
        };
        assert!(is_in_words, "{decided_by:?} decided, but the summary is: {}", self.summary);
        Ruling { decision, decided_by }
    }

    /// The attributes of the request, sorted.
    pub fn carried(&self) -> Vec<&Seen> {
        let mut carried: Vec<_> = self.attributes.iter().filter(|seen| seen.source == "request").collect();
        carried.sort();
        carried
    }

    pub fn carried_text(&self, id: &str) -> Option<&str> {
        Some(self.carried().into_iter().find(|seen| seen.id == id)?.values.first()?)
    }

    /// The values that are listed for `key`, from the request or a finder.
    pub fn values(&self, key: Key) -> Vec<Value> {
        let is_meant = |seen: &&Seen| {
            (&*seen.category, &*seen.id, &*seen.data_type) == (key.category.uri(), key.id, key.data_type.uri())
        };
        self.attributes.iter().filter(is_meant).flat_map(|seen| seen.attribute().values).collect()
    }

    pub fn decision_of(&self, rule: &str) -> Option<&str> {
        Some(&self.steps.iter().find(|step| step.id == rule)?.decision)
    }
}

impl Seen {
    pub fn attribute(&self) -> Attribute {
        let key = read::key(&self.category, &self.id, &self.data_type);
        Attribute {
            key,
            issuer: None,
            values: self.values.iter().map(|text| read::value(key.data_type, text)).collect(),
        }
    }
}
