//! The values that policies look for in an attribute.

use std::collections::HashSet;

use super::expression::{Bag, Fingerprint, Scalar, Test};
use super::node::{Children, Node};
use crate::xacml::{Slot, Value};

/// The constants that `root`, and all that it refers to, compare directly with the attribute.
pub fn mentions(root: &Node, slot: Slot) -> Vec<&Value> {
    let mut search = Search { slot, found: Vec::new(), variables: HashSet::new() };
    let (mut waiting, mut seen) = (vec![root], HashSet::new());
    while let Some(node) = waiting.pop() {
        search.test(&node.head.target);
        match &node.children {
            Children::Rules(rules) => {
                rules.iter().flat_map(|rule| [&rule.target, &rule.condition]).for_each(|test| search.test(test));
            }
            Children::Policies(nodes) => {
                waiting
                    .extend(nodes.iter().map(|child| &**child).filter(|child| seen.insert(std::ptr::from_ref(*child))));
            }
        }
    }
    search.found
}

struct Search<'n> {
    slot: Slot,
    found: Vec<&'n Value>,
    variables: HashSet<Fingerprint>,
}

impl<'n> Search<'n> {
    fn test(&mut self, test: &'n Test) {
        match test {
            Test::Among(among) if among.slot == self.slot => self.found.extend(among.values.values()),
            Test::All(tests) | Test::Any(tests) | Test::AllStrictly(tests) => {
                tests.iter().for_each(|own| self.test(own))
            }
            Test::AtLeast(_, tests) => tests.iter().for_each(|own| self.test(own)),
            Test::Not(operand) => self.test(operand),
            Test::Sets(_, bags) => self.among(&**bags),
            Test::Quantified(_, call) => self.among(&call.arguments),
            Test::Compare(comparison) if comparison.1.iter().any(|scalar| self.is_one_of_it(scalar)) => {
                let constant = |scalar: &'n _| if let Scalar::Constant(value) = scalar { Some(value) } else { None };
                self.found.extend(comparison.1.iter().filter_map(constant));
            }
            Test::Boolean(scalar) => {
                if let Scalar::Variable(variable) = &**scalar
                    && let Bag::Single(definition) = &variable.definition
                    && let Scalar::Test(test) = &**definition
                    && self.variables.insert(variable.fingerprint)
                {
                    self.test(test);
                }
            }
            Test::Constant(_) | Test::Among(_) | Test::Compare(_) => {}
        }
    }

    fn among(&mut self, bags: &'n [Bag]) {
        if bags.iter().any(|bag| self.is_it(bag)) {
            let constants = |bag: &'n _| if let Bag::Constant(constants) = bag { constants.values() } else { &[] };
            self.found.extend(bags.iter().flat_map(constants));
        }
    }

    fn is_it(&self, bag: &Bag) -> bool {
        match bag {
            Bag::Designator(designator) => designator.slot == self.slot,
            Bag::Single(scalar) => self.is_one_of_it(scalar),
            _ => false,
        }
    }

    fn is_one_of_it(&self, scalar: &Scalar) -> bool {
        match scalar {
            Scalar::OneAndOnly(bag) => self.is_it(bag),
            Scalar::Variable(variable) => self.is_it(&variable.definition),
            _ => false,
        }
    }
}
