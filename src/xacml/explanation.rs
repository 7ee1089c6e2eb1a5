//! Why a decision came out as it did.

use std::fmt;
use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use super::{AttributeKey, Value, printable, quoted};

/// How many of an attribute's values are shown in a sentence.
const SHOWN_VALUES: usize = 8;

/// The account of one decision. `Display` gives all of it, in words that may change between releases.
///
/// It serializes as one of the `explanations` that `POST /explain` gives.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Explanation {
    pub(crate) summary: String,
    pub(crate) decided_by: Option<Source>,
    pub(crate) policy_id: Option<String>,
    /// The paths of the resources that the link, the roles and the effective ACL are on.
    pub(crate) linked_from: Option<String>,
    pub(crate) roles_from: Option<String>,
    pub(crate) acl_from: Option<String>,
    pub(crate) attributes: Vec<SeenAttribute>,
    pub(crate) steps: Vec<Step>,
    /// How many steps there were beyond those that are kept.
    pub(crate) omitted_steps: usize,
}

/// A rule, a policy or a policy set, and where it is written.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Source {
    pub kind: SourceKind,
    pub id: CompactString,
    /// `None` for a set that Trilby made.
    pub file: Option<Arc<str>>,
    pub line: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SourceKind {
    Rule,
    Policy,
    PolicySet,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Step {
    /// How many policies and sets are around it.
    pub depth: usize,
    #[serde(flatten)]
    pub source: Source,
    pub decision: &'static str,
    /// Empty for a policy that only passes on what its children say.
    pub reason: String,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct SeenAttribute {
    pub category: String,
    pub id: String,
    pub data_type: &'static str,
    pub values: Vec<String>,
    /// `request`, or a finder's name.
    pub source: &'static str,
    pub error: Option<String>,
}

impl Explanation {
    /// For a decision that no policy was asked for. `reason` is a sentence without its capital and full stop.
    pub(crate) fn bare(reason: impl fmt::Display) -> Self {
        let reason = reason.to_string();
        let mut letters = reason.chars();
        let capital = letters.next().into_iter().flat_map(char::to_uppercase);
        Self { summary: capital.chain(letters).chain(['.']).collect(), ..Self::default() }
    }

    /// One sentence: which rule decided, where it is written, and on what facts.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// The id of the rule that decided, or of the policy whose own target, algorithm or obligation did.
    /// `None` if nothing applied, or no policy was asked.
    pub fn decided_by(&self) -> Option<&str> {
        self.decided_by.as_ref().map(|source| source.id.as_str())
    }
}

impl SeenAttribute {
    pub fn new(key: &AttributeKey, source: &'static str, values: Result<&[Value], String>) -> Self {
        Self {
            category: key.category().to_owned(),
            id: key.id().to_owned(),
            data_type: key.data_type().uri(),
            values: values.iter().copied().flatten().map(ToString::to_string).collect(),
            source,
            error: values.err(),
        }
    }

    pub fn shown(&self) -> String {
        match &self.error {
            Some(error) => format!("could not be had: {}", printable(error)),
            None if self.values.is_empty() => "no value".into(),
            None => listed(self.values.iter().map(|value| quoted(value))),
        }
    }
}

/// The first few, with commas between.
pub(crate) fn listed(values: impl ExactSizeIterator<Item = String>) -> String {
    let more = values.len().checked_sub(SHOWN_VALUES).filter(|more| *more > 0);
    let shown = values.take(SHOWN_VALUES).collect::<Vec<_>>().join(", ");
    more.map_or_else(|| shown.clone(), |more| format!("{shown} and {more} more"))
}

/// What a URI ends in, which is how people speak of an attribute or a category.
pub(crate) fn short_name(uri: &str) -> String {
    last_part(uri).escape_debug().to_string()
}

pub(crate) fn last_part(uri: &str) -> &str {
    uri.rsplit([':', '/', '#']).find(|name| !name.is_empty()).unwrap_or(uri)
}

impl SourceKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rule => "rule",
            Self::Policy => "policy",
            Self::PolicySet => "policy set",
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind.name(), self.id.escape_debug())?;
        self.file.iter().try_for_each(|file| write!(f, " ({}:{})", printable(file), self.line))
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)?;
        let Some(policy_id) = &self.policy_id else { return Ok(()) };
        let linked = self.linked_from.as_deref().map(|path| format!("linked from {}", quoted(path)));
        write!(f, "\n\nPolicy: {}, {}", quoted(policy_id), linked.as_deref().unwrap_or("the default"))?;
        for (what, path) in [("Roles", &self.roles_from), ("ACL", &self.acl_from)] {
            path.iter().try_for_each(|path| write!(f, "\n{what}: from {}", quoted(path)))?;
        }
        f.write_str("\n\nAttributes:")?;
        for attribute @ SeenAttribute { category, id, source, .. } in &self.attributes {
            write!(f, "\n  {} {}: {} ({source})", short_name(category), id.escape_debug(), attribute.shown())?;
        }
        f.write_str("\n\nRules:")?;
        for Step { depth, source, decision, reason } in &self.steps {
            let colon = if reason.is_empty() { "" } else { ": " };
            write!(f, "\n  {decision:13} {:indent$}{source}{colon}{reason}", "", indent = 2 * depth)?;
        }
        if self.omitted_steps > 0 { write!(f, "\n  and {} more", self.omitted_steps) } else { Ok(()) }
    }
}
