//! Compiled expressions. There is one kind for each kind of result, so that none needs checking.
//!
//! `repr(u8)` gives the commonest a tag of their own, which is quicker to read than one hidden in a field.

use std::ops::Deref;
use std::sync::Arc;

use foldhash::HashSet;

use super::Failure;
use super::function::{Body, Function, Matcher, Quantifier, SetTest};
use super::plan::Plan;
use crate::xacml::content::XPath;
use crate::xacml::policy::{Designator, StringPathScope, XPathDocument};
use crate::xacml::value::Sketch;
use crate::xacml::{DataType, Slot, Value};

/// Gives true or false. Targets are tests too: §7.7 joins matches as `and` and `or` would.
#[derive(Debug, Clone)]
#[repr(u8)]
pub enum Test {
    Constant(bool),
    Among(Among),
    All(Operands),
    Any(Operands),
    /// The sections of a 2.0 target.
    AllStrictly(Operands),
    Not(Box<Test>),
    AtLeast(Box<Scalar>, Box<[Test]>),
    Compare(Box<(Callee, [Scalar; 2])>),
    Sets(SetTest, Box<[Bag; 2]>),
    Quantified(Quantifier, Box<Call<Bag>>),
    Boolean(Box<Scalar>),
}

/// Gives one value.
#[derive(Debug, Clone)]
#[repr(u8)]
pub enum Scalar {
    Constant(Value),
    OneAndOnly(Box<Bag>),
    BagSize(Box<Bag>),
    Call(Box<Call<Scalar>>),
    Test(Box<Test>),
    Variable(Arc<Variable>),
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
    Variable(Arc<Variable>),
    Failed(Failure),
}

/// The operands of `and` or `or`, in written order.
#[derive(Debug, Clone)]
pub struct Operands {
    tests: Box<[Test]>,
    pub plan: Option<Box<Plan>>,
}

impl Operands {
    pub fn with_cheapest_first(self) -> Self {
        Self { plan: Plan::cheapest_first(&self.tests).map(Box::new), ..self }
    }

    pub fn into_vec(self) -> Vec<Test> {
        self.tests.into()
    }
}

impl FromIterator<Test> for Operands {
    fn from_iter<Tests: IntoIterator<Item = Test>>(tests: Tests) -> Self {
        Self { tests: tests.into_iter().collect(), plan: None }
    }
}

impl Deref for Operands {
    type Target = [Test];

    fn deref(&self) -> &[Test] {
        &self.tests
    }
}

#[derive(Debug)]
pub struct Variable {
    pub fingerprint: Fingerprint,
    pub definition: Bag,
}

/// Variables with one fingerprint have one value, even in different policies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(pub u128);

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
    sketch: Sketch,
    /// Only where there are too many to go through.
    set: Option<Arc<HashSet<Value>>>,
}

impl Constants {
    /// Up to about here, comparing each is quicker than hashing.
    const FEW: usize = 8;

    pub fn new(values: Vec<Value>) -> Self {
        let set = (values.len() > Self::FEW).then(|| Arc::new(values.iter().cloned().collect()));
        Self { sketch: Sketch::of(&values), values: values.into(), set }
    }

    pub fn values(&self) -> &[Value] {
        &self.values
    }

    pub fn sketch(&self) -> Sketch {
        self.sketch
    }

    #[inline]
    pub fn contains(&self, value: &Value) -> bool {
        self.overlap(std::slice::from_ref(value))
    }

    #[inline(always)]
    pub fn overlap(&self, values: &[Value]) -> bool {
        match &self.set {
            None => Self::overlap_few(&self.values, values),
            Some(set) => self.overlap_many(set, values),
        }
    }

    #[inline(never)]
    fn overlap_few(few: &[Value], values: &[Value]) -> bool {
        values.iter().any(|value| few.iter().any(|own| value == own))
    }

    #[inline(never)]
    fn overlap_many(&self, set: &HashSet<Value>, values: &[Value]) -> bool {
        values.iter().any(|value| self.sketch.may_hold(value) && set.contains(value))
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
