//! Bags (§A.3.10) and sets (§A.3.11).

use std::collections::HashSet;

use super::Type::{Bag, One};
use super::{Body, Signature, Table, comparable_types, prefixes_of};
use crate::xacml::DataType::{Boolean, Integer};
use crate::xacml::{Value, Values};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SetTest {
    /// `at-least-one-member-of`, and `is-in` with its one value taken as a bag.
    Overlap,
    Subset,
    Equal,
}

pub fn declare(table: &mut Table) {
    for data_type in comparable_types() {
        let (one, bag, truth) = (One(data_type), Bag(data_type), One(Boolean));
        let mut add =
            |name, signature, body| table.add(prefixes_of(data_type), format!("{data_type}-{name}"), signature, body);
        add("one-and-only", Signature::new([bag], one), Body::OneAndOnly);
        add("bag-size", Signature::new([bag], One(Integer)), Body::BagSize);
        add("is-in", Signature::new([one, bag], truth), Body::Sets(SetTest::Overlap));
        add("bag", Signature::new([], bag).and_more(one), Body::MakeBag);
        add("intersection", Signature::new([bag, bag], bag), Body::Intersection);
        add("union", Signature::new([bag, bag], bag).and_more(bag), Body::Union);
        add("at-least-one-member-of", Signature::new([bag, bag], truth), Body::Sets(SetTest::Overlap));
        add("subset", Signature::new([bag, bag], truth), Body::Sets(SetTest::Subset));
        add("set-equals", Signature::new([bag, bag], truth), Body::Sets(SetTest::Equal));
    }
}

impl SetTest {
    #[inline]
    pub fn holds(self, first: &[Value], second: &[Value]) -> bool {
        match self {
            Self::Overlap => first.iter().any(member_of(second, first.len())),
            Self::Subset => first.iter().all(member_of(second, first.len())),
            Self::Equal => {
                first.iter().all(member_of(second, first.len())) && second.iter().all(member_of(first, second.len()))
            }
        }
    }
}

pub fn intersection(first: &[Value], second: &[Value]) -> Values {
    let is_in_second = member_of(second, first.len());
    distinct(first.iter().filter(|value| is_in_second(value)), first.len())
}

pub fn union<B: AsRef<[Value]>>(bags: &[B]) -> Values {
    distinct(bags.iter().flat_map(B::as_ref), bags.iter().map(|bag| bag.as_ref().len()).sum())
}

/// Beyond this many values on each side, comparing all pairs costs more than hashing.
const FEW: usize = 16;

#[inline]
fn member_of(bag: &[Value], questions: usize) -> impl Fn(&Value) -> bool {
    let set = (bag.len().min(questions) > FEW).then(|| bag.iter().collect::<HashSet<_>>());
    move |value| set.as_ref().map_or_else(|| bag.contains(value), |set| set.contains(value))
}

fn distinct<'a>(values: impl Iterator<Item = &'a Value>, at_most: usize) -> Values {
    let mut seen = (at_most > FEW).then(HashSet::new);
    let mut kept = Values::new();
    for value in values {
        if seen.as_mut().map_or_else(|| !kept.contains(value), |seen| seen.insert(value)) {
            kept.push(value.clone());
        }
    }
    kept
}
