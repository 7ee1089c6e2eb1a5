//! Guesses what an expression costs to evaluate, with the look-up of an attribute as the unit.

use super::expression::{Bag, Call, Callee, Scalar, Test};
use super::function::Body;

/// How many values a bag is taken to have.
const USUAL_BAG: u64 = 3;

/// The positions of `tests`, with the cheapest first.
pub fn cheapest_first(tests: &[Test]) -> Vec<usize> {
    let mut positions: Vec<_> = (0..tests.len()).collect();
    positions.sort_by_cached_key(|position| tests.get(*position).map(of_test));
    positions
}

fn of_test(test: &Test) -> u64 {
    match test {
        Test::Constant(_) => 0,
        Test::Among(_) => 1,
        Test::All(operands) | Test::Any(operands) | Test::AllStrictly(operands) => sum(operands, of_test),
        Test::Not(operand) => of_test(operand),
        Test::AtLeast(count, operands) => of_scalar(count) + sum(operands, of_test),
        Test::Compare(comparison) => of_callee(&comparison.0) + sum(&comparison.1, of_scalar),
        Test::Sets(_, bags) => USUAL_BAG + sum(&**bags, of_bag),
        Test::Quantified(_, call) => of_lifted(call),
        Test::Boolean(scalar) => of_scalar(scalar),
    }
}

/// A variable is evaluated once for all its uses, so it counts as a look-up.
fn of_scalar(scalar: &Scalar) -> u64 {
    match scalar {
        Scalar::Constant(_) | Scalar::Failed(_) => 0,
        Scalar::Variable(_) => 1,
        Scalar::OneAndOnly(bag) | Scalar::BagSize(bag) => of_bag(bag),
        Scalar::Call(call) => of_callee(&call.callee) + sum(&call.arguments, of_scalar),
        Scalar::Test(test) => of_test(test),
    }
}

fn of_bag(bag: &Bag) -> u64 {
    match bag {
        Bag::Constant(_) | Bag::Failed(_) => 0,
        Bag::Designator(_) | Bag::Variable(_) => 1,
        Bag::Selector(_) => 1_000,
        Bag::Single(scalar) => of_scalar(scalar),
        Bag::Of(scalars) => 10 + sum(scalars, of_scalar),
        Bag::Intersection(bags) => 10 + sum(&**bags, of_bag),
        Bag::Union(bags) => 10 + sum(bags, of_bag),
        Bag::Map(call) => 10 + of_lifted(call),
    }
}

fn of_lifted(call: &Call<Bag>) -> u64 {
    USUAL_BAG * (1 + of_callee(&call.callee)) + sum(&call.arguments, of_bag)
}

fn of_callee(callee: &Callee) -> u64 {
    match callee.function.body {
        Body::Equal | Body::Order(_) => 1,
        Body::Matching(_) if !callee.matchers.is_empty() => 10,
        Body::Compute(..) if callee.function.name.ends_with("yearMonthDuration") => 8,
        Body::FromString(_) => 20,
        Body::Matching(_) | Body::XPath(_) | Body::AccessPermitted => 1_000,
        _ => 4,
    }
}

fn sum<T>(parts: &[T], cost: fn(&T) -> u64) -> u64 {
    parts.iter().map(cost).sum()
}
