//! Rewrites that make an expression cheaper and leave its value, and its failures, as they were.

use super::Failure;
use super::evaluate::Scope;
use super::expression::{Among, Bag, Call, Constants, Operands, Scalar, Test};
use super::function::{Body, Quantifier, SetTest};
use crate::xacml::policy::Designator;

/// Simplifies the top of `test`, whose operands have been simplified already.
pub fn simplified(test: Test) -> Test {
    match test {
        Test::All(operands) => junction(operands.into_vec(), true, |all| Test::All(all.with_cheapest_first())),
        Test::AllStrictly(operands) => junction(operands.into_vec(), true, Test::AllStrictly),
        Test::Any(operands) => junction(merged(operands), false, |any| Test::Any(any.with_cheapest_first())),
        Test::Quantified(Quantifier::Any, call) if matches!(call.callee.function.body, Body::Equal) => {
            match Box::<[Bag; 2]>::try_from(call.arguments) {
                Ok(bags) => simplified(Test::Sets(SetTest::Overlap, bags)),
                Err(arguments) => Test::Quantified(Quantifier::Any, Box::new(Call { arguments, callee: call.callee })),
            }
        }
        Test::Sets(SetTest::Overlap, bags) => match *bags {
            [Bag::Constant(values), Bag::Designator(Designator { slot, issuer: None, must_be_present })]
            | [Bag::Designator(Designator { slot, issuer: None, must_be_present }), Bag::Constant(values)] => {
                Test::Among(Among { slot, must_be_present, values })
            }
            // A constant cannot fail, so it may go second, where its set is used.
            [constant @ Bag::Constant(_), other] => Test::Sets(SetTest::Overlap, Box::new([other, constant])),
            others => Test::Sets(SetTest::Overlap, Box::new(others)),
        },
        other => other,
    }
}

fn junction(mut operands: Vec<Test>, neutral: bool, join: fn(Operands) -> Test) -> Test {
    operands.retain(|operand| !matches!(operand, Test::Constant(truth) if *truth == neutral));
    match operands.len() {
        0 | 1 => operands.pop().unwrap_or(Test::Constant(neutral)),
        _ => join(operands.into_iter().collect()),
    }
}

/// Makes one look-up of neighbouring alternatives that ask about the same attribute.
fn merged(alternatives: Operands) -> Vec<Test> {
    let mut merged = Vec::with_capacity(alternatives.len());
    let mut alternatives = alternatives.into_vec().into_iter().peekable();
    while let Some(mut alternative) = alternatives.next() {
        if let Test::Among(among) = &mut alternative {
            let is_alike = |next: &Test| matches!(next, Test::Among(next) if (next.slot, next.must_be_present) == (among.slot, among.must_be_present));
            let mut more = Vec::new();
            while let Some(Test::Among(next)) = alternatives.next_if(is_alike) {
                more.extend_from_slice(next.values.values());
            }
            if !more.is_empty() {
                among.values = Constants::new([among.values.values(), &more].concat());
            }
        }
        merged.push(alternative);
    }
    merged
}

/// Evaluates an expression that reads nothing from the request.
pub fn folded_scalar(scalar: &Scalar) -> Result<Scalar, Failure> {
    Scope::without_request(|scope| Ok(Scalar::Constant(scope.value(scalar, &mut None)?.clone())))
}

/// As [`folded_scalar`], for a bag.
pub fn folded_bag(bag: &Bag) -> Result<Bag, Failure> {
    Scope::without_request(|scope| Ok(Bag::Constant(Constants::new(scope.bag(bag, &mut None)?.to_vec()))))
}
