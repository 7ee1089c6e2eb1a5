//! Under `permit-unless-deny`, a Deny that does not apply and one that fails both give Permit.

use std::collections::HashSet;

use crate::engine::evaluate::Scope;
use crate::engine::expression::{Bag, Fingerprint, Scalar, Test};
use crate::engine::node::Rule;
use crate::format::Diagnostic;
use crate::xacml::policy::Effect;
use crate::xacml::{Slot, id, quoted};

/// `above` is what the targets between the rule and the algorithm depend on, if anything.
pub fn deny_that_can_lapse(rule: &Rule, above: Option<&str>) -> Option<Diagnostic> {
    if rule.effect != Effect::Deny {
        return None;
    }
    let attribute = needed_by(&rule.target).or_else(|| needed_by(&rule.condition)).or(above.map(str::to_owned))?;
    let message = format!(
        "under permit-unless-deny, the Deny rule {} is switched off when {attribute} is missing",
        quoted(&rule.id)
    );
    let hint = "also deny when the bag's size is 0, or use deny-overrides with MustBePresent=\"true\"";
    Some(Diagnostic::warning(rule.position, "deny-can-lapse", message).hint(hint))
}

/// An attribute that a request may well lack, and without which `test` may cease to be true.
pub fn needed_by(test: &Test) -> Option<String> {
    needed(test, true, &[])
}

/// If one of `covered` is missing, some other test gives what is `wanted`.
fn needed(test: &Test, wanted: bool, covered: &[String]) -> Option<String> {
    let is_wanted_without = |test: &Test| Scope::without_request(|scope| scope.test(test).ok() == Some(wanted));
    match (test, wanted) {
        (Test::Not(operand), _) => needed(operand, !wanted, covered),
        (Test::Any(operands), true) | (Test::All(operands), false) => {
            let covering = operands.iter().filter(|operand| is_wanted_without(operand)).flat_map(read_by);
            let covered: Vec<_> = covering.chain(covered.iter().cloned()).collect();
            operands.iter().find_map(|operand| needed(operand, wanted, &covered))
        }
        (Test::Any(operands) | Test::All(operands) | Test::AllStrictly(operands), _) => {
            operands.iter().find_map(|operand| needed(operand, wanted, covered))
        }
        _ if is_wanted_without(test) => None,
        _ => read_by(test).into_iter().find(|attribute| !covered.contains(attribute)),
    }
}

/// The attributes in `test` that a request may well lack.
fn read_by(test: &Test) -> Vec<String> {
    let mut search = Search::default();
    search.in_test(test);
    search.found
}

#[derive(Default)]
struct Search {
    found: Vec<String>,
    visited: HashSet<Fingerprint>,
}

impl Search {
    fn note(&mut self, slot: Slot) {
        let always_there = [
            id::ACTION_ID,
            id::RESOURCE_ID,
            id::ANCESTOR_OR_SELF,
            id::CURRENT_TIME,
            id::CURRENT_DATE,
            id::CURRENT_DATE_TIME,
        ];
        self.found.extend((!always_there.contains(&slot.id())).then(|| format!("the attribute {}", quoted(slot.id()))));
    }

    fn in_test(&mut self, test: &Test) {
        match test {
            Test::Constant(_) => {}
            Test::Among(among) => self.note(among.slot),
            Test::All(tests) | Test::Any(tests) | Test::AllStrictly(tests) => {
                tests.iter().for_each(|test| self.in_test(test))
            }
            Test::AtLeast(_, tests) => tests.iter().for_each(|test| self.in_test(test)),
            Test::Not(test) => self.in_test(test),
            Test::Compare(comparison) => comparison.1.iter().for_each(|scalar| self.in_scalar(scalar)),
            Test::Sets(_, bags) => bags.iter().for_each(|bag| self.in_bag(bag)),
            Test::Quantified(_, call) => call.arguments.iter().for_each(|bag| self.in_bag(bag)),
            Test::Boolean(scalar) => self.in_scalar(scalar),
        }
    }

    fn in_scalar(&mut self, scalar: &Scalar) {
        match scalar {
            Scalar::OneAndOnly(bag) | Scalar::BagSize(bag) => self.in_bag(bag),
            Scalar::Call(call) => call.arguments.iter().for_each(|scalar| self.in_scalar(scalar)),
            Scalar::Test(test) => self.in_test(test),
            Scalar::Variable(variable) if self.visited.insert(variable.fingerprint) => {
                self.in_bag(&variable.definition)
            }
            Scalar::Constant(_) | Scalar::Failed(_) | Scalar::Variable(_) => {}
        }
    }

    fn in_bag(&mut self, bag: &Bag) {
        match bag {
            Bag::Designator(designator) => self.note(designator.slot),
            Bag::Selector(selector) => self.found.push(format!("the content at {}", quoted(selector.path.written()))),
            Bag::Single(scalar) => self.in_scalar(scalar),
            Bag::Of(scalars) => scalars.iter().for_each(|scalar| self.in_scalar(scalar)),
            Bag::Intersection(bags) => bags.iter().for_each(|bag| self.in_bag(bag)),
            Bag::Union(bags) => bags.iter().for_each(|bag| self.in_bag(bag)),
            Bag::Map(call) => call.arguments.iter().for_each(|bag| self.in_bag(bag)),
            Bag::Variable(variable) if self.visited.insert(variable.fingerprint) => self.in_bag(&variable.definition),
            Bag::Constant(_) | Bag::Failed(_) | Bag::Variable(_) => {}
        }
    }
}
