//! What a write adds and removes, for policies that care what is being set.

use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Term};

use super::{Answer, Finder, Inquiry, Reply, names, triple};
use crate::repository::vocabulary::{ACL, AUTHZ};
use crate::xacml::{AttributeKey, DataType, Values, action, category, id};

/// The effect of a write on one resource. The subjects of its triples do not matter.
#[derive(Debug, Clone, Default)]
pub struct Change {
    pub added: Statements,
    pub removed: Statements,
    /// Whether it replaces bytes or triples, be the new ones the same or not.
    pub overwrites: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Statements {
    /// `None` for a value that cannot be known beforehand.
    pub known: Vec<(NamedNode, Option<Term>)>,
    /// Why there may be others, of any predicate.
    pub doubt: Option<String>,
}

impl Change {
    /// One that is taken to touch everything.
    pub fn unknown(cause: impl Into<String>) -> Self {
        let any = Statements { known: Vec::new(), doubt: Some(cause.into()) };
        Self { added: any.clone(), removed: any, overwrites: true }
    }

    /// Why the effect cannot be known, if so.
    pub fn doubt(&self) -> Option<&str> {
        self.added.doubt.as_deref().or(self.removed.doubt.as_deref())
    }

    pub fn statements(&self) -> impl Iterator<Item = &(NamedNode, Option<Term>)> {
        self.added.known.iter().chain(&self.removed.known)
    }

    /// Whether it may touch a policy link, roles, or Fedora 4's link to an ACL. A value counts too,
    /// since Fedora 4 keeps roles under a mixin, and a container can make a predicate of a value.
    pub fn controls_access(&self) -> bool {
        let controls = |iri: &str| iri.starts_with(AUTHZ) || iri.strip_prefix(ACL) == Some("accessControl");
        let is_controlling = |(predicate, value): &(NamedNode, Option<Term>)| match value {
            _ if controls(predicate.as_str()) => true,
            Some(Term::NamedNode(value)) => controls(value.as_str()),
            Some(_) => false,
            None => *predicate == rdf::TYPE,
        };
        self.doubt().is_some() || self.statements().any(is_controlling)
    }
}

impl Statements {
    pub fn is_empty(&self) -> bool {
        self.known.is_empty() && self.doubt.is_none()
    }

    pub fn values<'a>(&'a self, predicate: &'a str) -> impl Iterator<Item = Option<&'a Term>> {
        self.known.iter().filter(move |(own, _)| *own == predicate).map(|(_, value)| value.as_ref())
    }

    fn predicates(&self, data_type: DataType) -> Answer {
        let mut predicates: Vec<_> = self.known.iter().map(|(predicate, _)| predicate.as_str()).collect();
        predicates.sort_unstable();
        predicates.dedup();
        Answer::parsed(predicates, data_type)
    }

    fn converted(&self, key: &AttributeKey) -> Answer {
        let convert = |value: Option<&Term>| {
            triple::convert(value.ok_or("the value depends on what the repository holds")?, key.data_type())
        };
        let own = [key.id()];
        let values = triple::spellings(&own).iter().flat_map(|predicate| self.values(predicate)).map(convert);
        values.collect::<Result<Values, _>>().map_or_else(Answer::failed, |values| Answer(Reply::Values(values)))
    }
}

pub struct Changes;

impl Finder for Changes {
    fn name(&self) -> &'static str {
        "change"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        is_about_a_change(key)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let Some(change) = inquiry.change else { return untold(key, inquiry) };
        let is_added = key.category() == names::ADDED || key.id() == names::ADDED_PREDICATE;
        let statements = if is_added { &change.added } else { &change.removed };
        match (key.category(), key.id(), &statements.doubt) {
            (category::ACTION, names::ONLY_ADDS, _) => Answer::parsed(
                [if change.removed.is_empty() && !change.overwrites { "true" } else { "false" }],
                key.data_type(),
            ),
            (.., Some(cause)) => Answer::failed(cause),
            (category::ACTION, ..) => statements.predicates(key.data_type()),
            _ => statements.converted(key),
        }
    }
}

fn is_about_a_change(key: &AttributeKey) -> bool {
    match key.category() {
        category::ACTION => [names::ADDED_PREDICATE, names::REMOVED_PREDICATE, names::ONLY_ADDS].contains(&key.id()),
        other => [names::ADDED, names::REMOVED].contains(&other),
    }
}

/// A caller that describes any of its change describes all of it. One that does not may be setting anything.
fn untold(key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
    let request = inquiry.request();
    let mut actions = request.values(category::ACTION, id::ACTION_ID);
    let sets = actions.any(|own| matches!(own.text(), Some(action::ADD_NODE | action::SET_PROPERTY)));
    let is_described =
        request.attributes().iter().any(|own| is_about_a_change(&own.key) && own.key.id() != names::ONLY_ADDS);
    if sets && !is_described && key.id() != names::ONLY_ADDS {
        return Answer::failed("the caller has not said what it sets");
    }
    Answer::none()
}
