//! Compiled expressions. There is one kind for each kind of result, so that none needs checking.

use std::sync::Arc;

use foldhash::HashSet;

use super::Failure;
use super::function::{Body, Function, Matcher, Quantifier, SetTest};
use crate::xacml::content::XPath;
use crate::xacml::policy::{Designator, StringPathScope, XPathDocument};
use crate::xacml::{DataType, Slot, Value};

/// Gives true or false. Targets are tests too: §7.7 joins matches as `and` and `or` would.
#[derive(Debug, Clone)]
pub enum Test {
    Constant(bool),
    Among(Among),
    All(Box<[Test]>),
    Any(Box<[Test]>),
    /// The sections of a 2.0 target.
    AllStrictly(Box<[Test]>),
    Not(Box<Test>),
    AtLeast(Box<Scalar>, Box<[Test]>),
    Compare(Box<(Callee, [Scalar; 2])>),
    Sets(SetTest, Box<[Bag; 2]>),
    Quantified(Quantifier, Box<Call<Bag>>),
    Boolean(Box<Scalar>),
}

/// Gives one value.
#[derive(Debug, Clone)]
pub enum Scalar {
    Constant(Value),
    OneAndOnly(Box<Bag>),
    BagSize(Box<Bag>),
    Call(Box<Call<Scalar>>),
    Test(Box<Test>),
    /// The policy's variable with this number.
    Variable(usize),
    Failed(Failure),
}

/// Gives any number of values.
#[derive(Debug, Clone)]
pub enum Bag {
    Constant(Constants),
    Designator(Designator),
    Selector(Box<Selector>),
    /// One value where a bag may stand, as among the arguments of `any-of`.
    Single(Box<Scalar>),
    Of(Box<[Scalar]>),
    Intersection(Box<[Bag; 2]>),
    Union(Box<[Bag]>),
    Map(Box<Call<Bag>>),
    Variable(usize),
    Failed(Failure),
}

/// Whether an attribute has one of some values: the commonest test, and the one that is indexed.
#[derive(Debug, Clone)]
pub struct Among {
    pub slot: Slot,
    pub must_be_present: bool,
    pub values: Constants,
}

#[derive(Debug, Clone)]
pub struct Call<Argument> {
    pub callee: Callee,
    pub arguments: Box<[Argument]>,
}

/// A function, with what could be prepared for it beforehand.
#[derive(Debug, Clone)]
pub struct Callee {
    pub function: &'static Function,
    /// The constants among its first argument, if that is a pattern or a range.
    pub matchers: Box<[Arc<Matcher>]>,
    pub xpath: Option<Arc<StringPathScope>>,
}

#[derive(Debug, Clone)]
pub struct Selector {
    pub document: XPathDocument,
    pub context: Option<Slot>,
    pub path: Arc<XPath>,
    pub data_type: DataType,
    pub must_be_present: bool,
}

#[derive(Debug, Clone)]
pub struct Constants {
    values: Box<[Value]>,
    /// Only where there are too many to go through.
    set: Option<Arc<HashSet<Value>>>,
}

impl Constants {
    /// Up to about here, comparing each is quicker than hashing.
    const FEW: usize = 8;

    pub fn new(values: Vec<Value>) -> Self {
        let set = (values.len() > Self::FEW).then(|| Arc::new(values.iter().cloned().collect()));
        Self { values: values.into(), set }
    }

    pub fn values(&self) -> &[Value] {
        &self.values
    }

    #[inline]
    pub fn contains(&self, value: &Value) -> bool {
        self.set.as_ref().map_or_else(|| self.values.contains(value), |set| set.contains(value))
    }
}

impl From<Test> for Scalar {
    fn from(test: Test) -> Self {
        match test {
            Test::Constant(truth) => Self::Constant(truth.into()),
            Test::Boolean(scalar) => *scalar,
            other => Self::Test(Box::new(other)),
        }
    }
}

impl From<Scalar> for Test {
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Constant(value) => Self::Constant(value.is_true()),
            Scalar::Test(test) => *test,
            other => Self::Boolean(Box::new(other)),
        }
    }
}

impl From<Scalar> for Bag {
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Constant(value) => Self::Constant(Constants::new(vec![value])),
            other => Self::Single(Box::new(other)),
        }
    }
}

impl Callee {
    /// Whether it is a comparison that has an answer for a constant and any value.
    pub fn never_fails(&self) -> bool {
        matches!(self.function.body, Body::Equal | Body::Order(_) | Body::Predicate(_)) || !self.matchers.is_empty()
    }
}
