//! Works out from a child's tests when it is sure not to apply.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use crate::engine::expression::{Bag, Test};
use crate::engine::node::{Children, Node, Rule};
use crate::xacml::{Slot, Value, XacmlVersion};

/// An attribute to watch. A child is NotApplicable if, for every one of its clues, the attribute
/// can be read without a failure and has none of the values.
#[derive(Debug, Clone, Copy)]
pub struct Clue<'a> {
    pub slot: Slot,
    pub must_be_present: bool,
    pub values: &'a [Value],
}

pub type Clues<'a> = SmallVec<[Clue<'a>; 2]>;

/// A rule or a policy, as the index sees it.
pub trait Indexed {
    /// Visits each test that a clue may come from.
    fn each_test<'a>(&'a self, visit: &mut dyn FnMut(&'a Test));

    /// The most telling clues, if there are any. With `looks_inside` false, only the target counts.
    fn clues<'a>(&'a self, census: &Census<'a>, looks_inside: bool) -> Option<Clues<'a>>;

    fn has_clues(&self) -> bool;
}

impl Indexed for Rule {
    fn each_test<'a>(&'a self, visit: &mut dyn FnMut(&'a Test)) {
        visit(&self.target);
        visit(&self.condition);
    }

    fn clues<'a>(&'a self, census: &Census<'a>, _: bool) -> Option<Clues<'a>> {
        // A target that fails makes the rule Indeterminate even if the condition is false (§7.11).
        let by_condition =
            census.when_false(&self.condition).and_then(|clues| joined([Some(clues), when_sound(&self.target)]));
        census.best([census.when_false(&self.target), by_condition])
    }

    fn has_clues(&self) -> bool {
        self.clues(&Census::default(), true).is_some()
    }
}

impl Indexed for Arc<Node> {
    fn each_test<'a>(&'a self, visit: &mut dyn FnMut(&'a Test)) {
        visit(&self.head.target);
        match &self.children {
            _ if !self.measure.is_told_by_children => {}
            Children::Rules(rules) => rules.iter().for_each(|rule| rule.each_test(visit)),
            Children::Policies(nodes) => nodes.iter().for_each(|node| node.each_test(visit)),
        }
    }

    fn clues<'a>(&'a self, census: &Census<'a>, looks_inside: bool) -> Option<Clues<'a>> {
        let by_children =
            (looks_inside && self.measure.is_told_by_children).then(|| self.children.clues(census)).flatten();
        // Before 3.0, a target that fails makes the policy Indeterminate even if no child applies.
        let by_children = by_children.and_then(|clues| match self.head.xacml {
            XacmlVersion::V3 => Some(clues),
            _ => joined([Some(clues), when_sound(&self.head.target)]),
        });
        census.best([census.when_false(&self.head.target), by_children])
    }

    fn has_clues(&self) -> bool {
        self.measure.is_told_by_children || Census::default().when_false(&self.head.target).is_some()
    }
}

impl Children {
    /// Clues under which none of them applies.
    fn clues<'a>(&'a self, census: &Census<'a>) -> Option<Clues<'a>> {
        match self {
            Self::Rules(rules) => joined(rules.iter().map(|rule| rule.clues(census, true))),
            Self::Policies(nodes) => joined(nodes.iter().map(|node| node.clues(census, true))),
        }
    }
}

/// How many tests among the siblings name each value. The rarer a value, the better a clue it is.
#[derive(Default)]
pub struct Census<'a>(HashMap<(Slot, &'a Value), usize>);

impl<'a> Census<'a> {
    pub fn of(children: &'a [impl Indexed]) -> Self {
        let mut census = Self::default();
        census.0.reserve(children.len());
        children.iter().for_each(|child| child.each_test(&mut |test| census.count(test)));
        census
    }

    fn count(&mut self, test: &'a Test) {
        match test {
            Test::Among(among) => {
                among.values.values().iter().for_each(|value| *self.0.entry((among.slot, value)).or_default() += 1)
            }
            Test::All(operands) | Test::Any(operands) | Test::AllStrictly(operands) => {
                operands.iter().for_each(|operand| self.count(operand))
            }
            _ => {}
        }
    }

    fn best(&self, choices: impl IntoIterator<Item = Option<Clues<'a>>>) -> Option<Clues<'a>> {
        let commonness = |clues: &Clues<'a>| -> usize {
            let counts = clues.iter().flat_map(|clue| clue.values.iter().map(|value| self.0.get(&(clue.slot, value))));
            counts.flatten().sum()
        };
        choices
            .into_iter()
            .flatten()
            .reduce(|best, next| if commonness(&next) < commonness(&best) { next } else { best })
    }

    /// Clues under which `test` is false.
    fn when_false(&self, test: &'a Test) -> Option<Clues<'a>> {
        match test {
            Test::Constant(false) => Some(Clues::new()),
            Test::Among(among) => Some(smallvec![Clue {
                slot: among.slot,
                must_be_present: among.must_be_present,
                values: among.values.values()
            }]),
            Test::All(operands) => self.best(operands.iter().map(|operand| self.when_false(operand))),
            Test::Any(operands) => joined(operands.iter().map(|operand| self.when_false(operand))),
            Test::AllStrictly(operands) => {
                joined([self.best(operands.iter().map(|operand| self.when_false(operand))), when_sound(test)])
            }
            _ => None,
        }
    }
}

/// Clues under which `test` does not fail.
fn when_sound(test: &Test) -> Option<Clues<'_>> {
    match test {
        Test::Constant(_) => Some(Clues::new()),
        Test::Among(among) => {
            Some(smallvec![Clue { slot: among.slot, must_be_present: among.must_be_present, values: &[] }])
        }
        Test::All(operands) | Test::Any(operands) | Test::AllStrictly(operands) => {
            joined(operands.iter().map(when_sound))
        }
        Test::Quantified(_, call) if call.callee.never_fails() => match &*call.arguments {
            [Bag::Constant(_), Bag::Designator(designator)] if designator.issuer.is_none() => Some(smallvec![Clue {
                slot: designator.slot,
                must_be_present: designator.must_be_present,
                values: &[]
            }]),
            _ => None,
        },
        _ => None,
    }
}

fn joined<'a>(parts: impl IntoIterator<Item = Option<Clues<'a>>>) -> Option<Clues<'a>> {
    parts.into_iter().try_fold(Clues::new(), |mut all, part| {
        all.extend(part?);
        Some(all)
    })
}
