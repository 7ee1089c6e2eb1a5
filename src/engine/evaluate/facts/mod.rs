//! Says in words which comparisons made a test true or false.
//!
//! It goes through the operands in written order and stops where evaluation did, so it asks for nothing new.

mod naming;
mod wording;

use std::cell::Cell;

use self::naming::Names;
use self::wording::{Operand, applied, compared, quantified, related};
use super::Scope;
use crate::engine::expression::{Among, Bag, Scalar, Test};
use crate::engine::function::SetTest;
use crate::engine::logic;
use crate::xacml::Value;

/// Variables can make a test far larger than its text, so only this many of its parts are looked at.
const MOST_PARTS: usize = 200;
const MOST_FACTS: usize = 6;

impl Scope<'_> {
    pub(super) fn facts(&self, test: &Test) -> String {
        if let Test::Constant(truth) = test {
            return format!("it is always {truth}");
        }
        self.facts_of_all(&[test])
    }

    pub(super) fn facts_of_all(&self, tests: &[&Test]) -> String {
        let (mut facts, parts) = (Vec::new(), Cell::new(MOST_PARTS));
        tests.iter().for_each(|test| self.gather(test, &mut facts, &parts));
        let is_cut_short = facts.len() > MOST_FACTS || (parts.get() == 0 && !facts.is_empty());
        let more = if is_cut_short { "; and more" } else { "" };
        facts.truncate(MOST_FACTS);
        facts.join("; ") + more
    }

    fn gather(&self, test: &Test, facts: &mut Vec<String>, parts: &Cell<usize>) {
        if facts.len() > MOST_FACTS {
            return;
        }
        let (Some(left), Ok(truth)) = (parts.get().checked_sub(1), self.test(test)) else { return };
        parts.set(left);
        let mut junction = |operands: &[Test], decisive: bool| {
            let agreeing = operands.iter().filter(|operand| self.test(operand).is_ok_and(|own| own == truth));
            let count = if truth == decisive { 1 } else { parts.get() };
            agreeing.take(count).for_each(|operand| self.gather(operand, facts, parts));
        };
        let fact = match test {
            Test::All(operands) | Test::AllStrictly(operands) => return junction(operands, false),
            Test::Any(operands) => return junction(operands, true),
            Test::Not(operand) => return self.gather(operand, facts, parts),
            Test::Boolean(scalar) if let Some(inner) = defined_test(scalar) => return self.gather(inner, facts, parts),
            Test::Constant(_) => format!("a part of it is always {truth}"),
            Test::AtLeast(count, operands) => return self.gather_n_of(count, operands, truth, facts, parts),
            Test::Among(among) => self.among(among, truth),
            Test::Compare(comparison) => {
                let (callee, scalars) = &**comparison;
                compared(callee, &scalars.each_ref().map(|scalar| self.one(scalar)), truth)
            }
            Test::Quantified(quantifier, call) => {
                let operands: Vec<_> = call.arguments.iter().map(|bag| self.several(bag)).collect();
                quantified(*quantifier, &call.callee, &operands, truth)
            }
            Test::Sets(set_test, bags) => related(*set_test, &bags.each_ref().map(|bag| self.several(bag)), truth),
            Test::Boolean(scalar) => match &**scalar {
                Scalar::Call(call) => {
                    applied(&call.callee, &call.arguments.iter().map(|own| self.one(own)).collect::<Vec<_>>(), truth)
                }
                other => self.one(other).stated(),
            },
        };
        if !facts.contains(&fact) {
            facts.push(fact);
        }
    }

    fn gather_n_of(
        &self,
        count: &Scalar,
        operands: &[Test],
        truth: bool,
        facts: &mut Vec<String>,
        parts: &Cell<usize>,
    ) {
        let Some(count) = self.value(count, &mut None).ok().and_then(Value::integer) else { return };
        let bound = if truth { "at least" } else { "fewer than" };
        facts.push(format!("{bound} {count} of the {} operands of n-of hold", operands.len()));
        let mut agreeing = Vec::new();
        let truths = operands
            .iter()
            .map(|operand| self.test(operand).inspect(|own| agreeing.extend((*own == truth).then_some(operand))));
        // Counting again finds where evaluation stopped.
        logic::at_least(count, truths).ok();
        agreeing.into_iter().for_each(|operand| self.gather(operand, facts, parts));
    }

    fn among(&self, Among { slot, values: constants, .. }: &Among, truth: bool) -> String {
        let values = self.attribute(*slot, None, false, &mut None).map(<[Value]>::to_vec).unwrap_or_default();
        let attribute = Operand { name: Some(Names(self.request).of_attribute(*slot, None)), values, moment: None };
        let constants = Operand { name: None, values: constants.values().into(), moment: None };
        related(SetTest::Overlap, &[attribute, constants], truth)
    }

    fn one(&self, scalar: &Scalar) -> Operand {
        let (names, values) = (Names(self.request), self.value(scalar, &mut None).cloned().into_iter().collect());
        Operand { name: names.of_value(scalar), values, moment: names.moment_of_value(scalar) }
    }

    fn several(&self, bag: &Bag) -> Operand {
        let (names, values) = (Names(self.request), self.values_of(bag).map(|own| own.to_vec()).unwrap_or_default());
        Operand { name: names.of_bag(bag), values, moment: names.moment_of_bag(bag) }
    }
}

/// The test that a boolean variable stands for.
fn defined_test(scalar: &Scalar) -> Option<&Test> {
    match scalar {
        Scalar::Test(test) => Some(test),
        Scalar::Variable(variable) if let Bag::Single(inner) = &variable.definition => defined_test(inner),
        _ => None,
    }
}
