//! Asks Trilby's finders for every attribute that a case's policies mention.
//!
//! An explanation lists only what the engine happened to need. If the interpreter took the rest to
//! be absent, it would follow the engine past a policy that was wrongly skipped.

use trilby::{Pdp, Repository};

use super::account::Account;
use crate::model::{
    Algorithm, Body, Designator, Document, Effect, Expression, Finding, Function, Key, Policy, Rule, Type, Value,
    Version,
};
use crate::write;

const DEFAULT_ID: &str = "urn:test:probe";

/// A decision point that has the probe for its default policy, and in the place of each that is linked to.
pub fn pdp<'a>(keys: &[Key], repository: Repository, linked: impl Iterator<Item = &'a str>) -> Pdp {
    let mut ids: Vec<_> = linked.chain([DEFAULT_ID]).collect();
    ids.sort_unstable();
    ids.dedup();
    let builder = Pdp::builder().repository(repository).root(DEFAULT_ID);
    ids.into_iter().fold(builder, |builder, id| builder.policy_xml(id, xml(id, keys))).build().unwrap()
}

/// A bag is taken to be empty only if the rule that tests for that has applied.
pub fn findings(keys: &[Key], probed: &Account) -> Vec<Finding> {
    let finding = |&key: &Key| {
        let values = probed.values(key);
        let values = match (probed.decision_of(&rule_id(key)), values.is_empty()) {
            (Some("Deny"), true) | (Some("NotApplicable"), false) => Some(values),
            (Some("Indeterminate"), true) => None,
            (decision, _) => panic!("the probe for {key:?} gave {decision:?} and {values:?}"),
        };
        Finding { key, values, comes_later: false }
    };
    keys.iter().map(finding).collect()
}

/// No rule permits, so permit-overrides has to evaluate them all.
fn xml(id: &str, keys: &[Key]) -> String {
    let policy = Policy {
        id: id.into(),
        target: Vec::new(),
        algorithm: Algorithm::PermitOverrides,
        ordered: true,
        body: Body::Rules { variables: Vec::new(), rules: keys.iter().copied().map(deny_if_empty).collect() },
        directives: Vec::new(),
    };
    write::policy::xml(&Document::new(Version::V3, policy))
}

fn deny_if_empty(key: Key) -> Rule {
    let bag = Expression::Designator(Designator { key, issuer: None, must_be_present: false });
    let size = Expression::Apply(Function::BagSize(key.data_type), vec![bag]);
    let is_empty = Expression::Apply(Function::Equal(Type::Integer), vec![size, Expression::Value(Value::Integer(0))]);
    Rule {
        id: rule_id(key),
        effect: Effect::Deny,
        target: Vec::new(),
        condition: Some(is_empty),
        directives: Vec::new(),
    }
}

fn rule_id(key: Key) -> String {
    format!("{}/{}/{}", key.category.uri(), key.id, key.data_type.name())
}
