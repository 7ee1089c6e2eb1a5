//! Evaluates expressions (§7.4).

use std::borrow::Cow;
use std::ops::Deref;

use smallvec::SmallVec;

use super::Scope;
use crate::engine::Failure;
use crate::engine::expression::{Bag, Call, Callee, Scalar, Test};
use crate::engine::function::{self, Quantifier, SetTest};
use crate::engine::logic::{self, Truth};
use crate::xacml::{Value, Values};

/// Bags from a request can be large, and a higher-order function multiplies them.
const MOST_APPLICATIONS: usize = 10_000_000;

type Bags<'a> = SmallVec<[Held<'a>; 2]>;

/// The values of a bag, borrowed where they already exist.
pub enum Held<'a> {
    Borrowed(&'a [Value]),
    Owned(Values),
}

impl Deref for Held<'_> {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        match self {
            Self::Borrowed(values) => values,
            Self::Owned(values) => values,
        }
    }
}

impl AsRef<[Value]> for Held<'_> {
    fn as_ref(&self) -> &[Value] {
        self
    }
}

impl<'a> Scope<'a> {
    /// The two commonest kinds are decided here, without a call.
    #[inline]
    pub fn test(&self, test: &'a Test) -> Truth {
        match test {
            Test::Constant(truth) => Ok(*truth),
            Test::Among(among) => Ok(self
                .attribute(among.slot, None, among.must_be_present)?
                .iter()
                .any(|value| among.values.contains(value))),
            _ => self.compound_test(test),
        }
    }

    fn compound_test(&self, test: &'a Test) -> Truth {
        let each = |tests: &'a [Test]| tests.iter().map(|test| self.test(test));
        match test {
            Test::Constant(_) | Test::Among(_) => self.test(test),
            Test::All(operands) => logic::all(each(operands)),
            Test::Any(operands) => logic::any(each(operands)),
            Test::AllStrictly(operands) => logic::all_strictly(each(operands)),
            Test::Not(operand) => self.test(operand).map(|truth| !truth),
            Test::AtLeast(count, operands) => {
                logic::at_least(self.value(count)?.integer().unwrap_or(-1), each(operands))
            }
            Test::Compare(comparison) => self.compare(&comparison.0, &comparison.1),
            Test::Sets(set_test, bags) => self.sets(*set_test, bags),
            Test::Quantified(quantifier, call) => self.quantified(*quantifier, call),
            Test::Boolean(scalar) => Ok(self.value(scalar)?.is_true()),
        }
    }

    #[inline]
    pub fn value(&self, scalar: &'a Scalar) -> Result<Cow<'a, Value>, Failure> {
        match scalar {
            Scalar::Constant(value) => Ok(Cow::Borrowed(value)),
            _ => self.computed_value(scalar),
        }
    }

    fn computed_value(&self, scalar: &'a Scalar) -> Result<Cow<'a, Value>, Failure> {
        Ok(match scalar {
            Scalar::Constant(value) => Cow::Borrowed(value),
            Scalar::OneAndOnly(bag) => one_and_only(self.bag(bag)?, Some(bag))?,
            Scalar::Variable(number) => one_and_only(Held::Borrowed(self.variable(*number)?), None)?,
            Scalar::BagSize(bag) => Cow::Owned(Value::from(self.bag(bag)?.len() as i64)),
            Scalar::Test(test) => Cow::Owned(self.test(test)?.into()),
            Scalar::Call(call) => Cow::Owned(match &*call.arguments {
                [only] => self.apply(&call.callee, &[self.value(only)?])?,
                [first, second] => self.apply(&call.callee, &both(self.value(first), || self.value(second))?)?,
                arguments => self
                    .apply(&call.callee, &every::<_, Vec<_>>(arguments.iter().map(|argument| self.value(argument)))?)?,
            }),
            Scalar::Failed(failure) => return Err(failure.clone()),
        })
    }

    #[inline]
    pub fn bag(&self, bag: &'a Bag) -> Result<Held<'a>, Failure> {
        match bag {
            Bag::Constant(constants) => Ok(Held::Borrowed(constants.values())),
            Bag::Designator(designator) => {
                self.attribute(designator.slot, designator.issuer.as_deref(), designator.must_be_present)
            }
            _ => self.computed_bag(bag),
        }
    }

    fn computed_bag(&self, bag: &'a Bag) -> Result<Held<'a>, Failure> {
        Ok(Held::Owned(match bag {
            Bag::Constant(_) | Bag::Designator(_) => return self.bag(bag),
            Bag::Variable(number) => return self.variable(*number).map(Held::Borrowed),
            Bag::Single(scalar) => match self.value(scalar)? {
                Cow::Borrowed(value) => return Ok(Held::Borrowed(std::slice::from_ref(value))),
                Cow::Owned(value) => Values::from_buf([value]),
            },
            Bag::Selector(selector) => self.select(selector)?,
            Bag::Of(scalars) => every(scalars.iter().map(|scalar| self.value(scalar).map(Cow::into_owned)))?,
            Bag::Intersection(bags) => {
                let [first, second] = self.pair(bags)?;
                function::intersection(&first, &second)
            }
            Bag::Union(bags) => function::union(&self.bags(bags)?),
            Bag::Map(call) => match &*call.arguments {
                [only] => self
                    .bag(only)?
                    .iter()
                    .map(|value| self.apply(&call.callee, &[Cow::Borrowed(value)]))
                    .collect::<Result<_, _>>()?,
                arguments => tuples(&self.bags(arguments)?)?
                    .map(|tuple| self.apply(&call.callee, &tuple))
                    .collect::<Result<_, _>>()?,
            },
            Bag::Failed(failure) => return Err(failure.clone()),
        }))
    }

    pub(super) fn values_of(&self, bag: &'a Bag) -> Result<Values, Failure> {
        Ok(match self.bag(bag)? {
            Held::Borrowed(values) => values.iter().cloned().collect(),
            Held::Owned(values) => values,
        })
    }

    #[inline]
    fn pair(&self, [first, second]: &'a [Bag; 2]) -> Result<[Held<'a>; 2], Failure> {
        both(self.bag(first), || self.bag(second))
    }

    fn bags(&self, bags: &'a [Bag]) -> Result<Bags<'a>, Failure> {
        every(bags.iter().map(|bag| self.bag(bag)))
    }

    #[inline(never)]
    fn compare(&self, callee: &'a Callee, [first, second]: &'a [Scalar; 2]) -> Truth {
        let [first, second] = &both(self.value(first), || self.value(second))?;
        self.holds(callee, first, second)
    }

    #[inline(never)]
    fn sets(&self, set_test: SetTest, bags: &'a [Bag; 2]) -> Truth {
        match (set_test, bags) {
            (SetTest::Overlap, [bag, Bag::Constant(constants)]) => {
                Ok(self.bag(bag)?.iter().any(|value| constants.contains(value)))
            }
            (SetTest::Subset, [bag, Bag::Constant(constants)]) => {
                Ok(self.bag(bag)?.iter().all(|value| constants.contains(value)))
            }
            _ => self.pair(bags).map(|[first, second]| set_test.holds(&first, &second)),
        }
    }

    /// §A.3.12
    #[inline(never)]
    fn quantified(&self, quantifier: Quantifier, Call { callee, arguments }: &'a Call<Bag>) -> Truth {
        let Ok(two) = <&[Bag; 2]>::try_from(&**arguments) else {
            let bags = self.bags(arguments)?;
            let results = tuples(&bags)?.map(|tuple| Ok(self.apply(callee, &tuple)?.is_true()));
            return if quantifier == Quantifier::Any { logic::any(results) } else { logic::all(results) };
        };
        let bags = self.pair(two)?;
        count_tuples(&bags)?;
        let [first, second] = &bags;
        let with_some_second = |a| logic::any(second.iter().map(|b| self.holds(callee, a, b)));
        match quantifier {
            Quantifier::Any => logic::any(first.iter().map(with_some_second)),
            Quantifier::EachOfFirst => logic::all(first.iter().map(with_some_second)),
            Quantifier::All => {
                logic::all(first.iter().map(|a| logic::all(second.iter().map(|b| self.holds(callee, a, b)))))
            }
            Quantifier::EachOfSecond => {
                logic::all(second.iter().map(|b| logic::any(first.iter().map(|a| self.holds(callee, a, b)))))
            }
        }
    }
}

/// The arguments of a strict function. All are needed, so one that is pending does not stop the
/// others being asked for, and they are fetched together.
fn every<T, All: FromIterator<T>>(mut arguments: impl Iterator<Item = Result<T, Failure>>) -> Result<All, Failure> {
    let all: Result<All, Failure> = arguments.by_ref().collect();
    if all.as_ref().is_err_and(Failure::is_pending) {
        arguments.for_each(drop);
    }
    all
}

/// As [`every`], for two.
#[inline]
fn both<T>(first: Result<T, Failure>, second: impl FnOnce() -> Result<T, Failure>) -> Result<[T; 2], Failure> {
    match first {
        Ok(first) => Ok([first, second()?]),
        Err(failure) => {
            failure.is_pending().then(second);
            Err(failure)
        }
    }
}

#[inline]
fn one_and_only<'a>(values: Held<'a>, source: Option<&Bag>) -> Result<Cow<'a, Value>, Failure> {
    match (&values, &*values) {
        (Held::Borrowed([only]), _) => Ok(Cow::Borrowed(only)),
        (_, [only]) => Ok(Cow::Owned(only.clone())),
        (_, values) => Err(not_one(values.len(), source)),
    }
}

#[cold]
fn not_one(count: usize, source: Option<&Bag>) -> Failure {
    let what = if let Some(Bag::Designator(designator)) = source {
        format!("the attribute {}", *designator.slot)
    } else {
        "a bag".to_owned()
    };
    Failure::processing(format!("{what} has {count} values where `one-and-only` needs one"))
}

#[inline]
fn count_tuples(bags: &[Held<'_>]) -> Result<usize, Failure> {
    let count = bags.iter().map(|bag| bag.len()).fold(1, usize::saturating_mul);
    if count <= MOST_APPLICATIONS {
        return Ok(count);
    }
    Err(Failure::fault(format!("a higher-order function exceeds the limit of {MOST_APPLICATIONS} applications")))
}

/// Every choice of one value from each bag, with the last bag varying fastest.
fn tuples<'b>(bags: &'b [Held<'_>]) -> Result<impl Iterator<Item = SmallVec<[Cow<'b, Value>; 3]>>, Failure> {
    let count = count_tuples(bags)?;
    Ok((0..count).map(move |number| {
        let mut stride = count;
        let choose = |bag: &'b Held<'_>| {
            stride /= bag.len();
            bag.get(number / stride % bag.len()).map(Cow::Borrowed)
        };
        bags.iter().filter_map(choose).collect()
    }))
}
