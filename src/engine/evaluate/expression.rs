//! Evaluates expressions (§7.4).

use smallvec::SmallVec;

use super::Scope;
use super::out_of_turn::Turn;
use crate::engine::Failure;
use crate::engine::expression::{Bag, Call, Callee, Operands, Scalar, Test};
use crate::engine::function::{self, Quantifier, SetTest};
use crate::engine::logic::{self, Truth};
use crate::xacml::policy::Designator;
use crate::xacml::request::Carried;
use crate::xacml::{Value, Values};

/// Bags from a request can be large, and a higher-order function multiplies them.
const MOST_APPLICATIONS: usize = 10_000_000;

impl Scope<'_> {
    /// The commonest kinds are told apart here, without a call.
    #[inline(always)]
    pub fn test(&self, test: &Test) -> Truth {
        // With `?` on each call, the truth stays in a register.
        Ok(match test {
            Test::Among(among) => self.is_among(among)?,
            Test::Constant(truth) => *truth,
            Test::All(operands) => self.junction(operands, false)?,
            _ => self.compound_test(test)?,
        })
    }

    #[inline(never)]
    fn compound_test(&self, test: &Test) -> Truth {
        self.test_in_place(test)
    }

    #[inline(always)]
    pub(super) fn test_in_place(&self, test: &Test) -> Truth {
        match test {
            Test::Constant(truth) => Ok(*truth),
            Test::Among(among) => self.is_among(among),
            Test::All(operands) => self.junction(operands, false),
            Test::Any(operands) => self.junction(operands, true),
            Test::AllStrictly(operands) => self.all_strictly(operands),
            Test::Not(operand) => self.test(operand).map(|truth| !truth),
            Test::AtLeast(count, operands) => self.at_least(count, operands),
            Test::Compare(comparison) => self.compare(&comparison.0, &comparison.1),
            Test::Sets(set_test, bags) => self.sets(*set_test, bags),
            Test::Quantified(quantifier, call) => self.quantified(*quantifier, call),
            Test::Boolean(scalar) => self.boolean(scalar),
        }
    }

    #[inline(always)]
    fn junction(&self, operands: &Operands, decisive: bool) -> Truth {
        match &operands.plan {
            Some(plan) if self.turn.get() != Turn::Strict => self.out_of_turn(operands, plan, decisive),
            _ => self.in_turn(operands, decisive),
        }
    }

    #[inline(never)]
    fn in_turn(&self, operands: &[Test], decisive: bool) -> Truth {
        logic::until(decisive, operands.iter().map(|test| self.test_in_place(test)))
    }

    #[inline(never)]
    fn all_strictly(&self, operands: &[Test]) -> Truth {
        logic::all_strictly(operands.iter().map(|test| self.test(test)))
    }

    #[inline(never)]
    fn at_least(&self, count: &Scalar, operands: &[Test]) -> Truth {
        let count = self.value(count, &mut None)?.integer().unwrap_or(-1);
        logic::at_least(count, operands.iter().map(|test| self.test(test)))
    }

    #[inline(never)]
    fn boolean(&self, scalar: &Scalar) -> Truth {
        Ok(self.value(scalar, &mut None)?.is_true())
    }

    #[inline(always)]
    pub fn value<'s>(&'s self, scalar: &'s Scalar, spare: &'s mut Option<Value>) -> Result<&'s Value, Failure> {
        if let Some(value) = self.ready_value(scalar) { Ok(value) } else { self.computed_value(scalar, spare) }
    }

    /// A value that takes no evaluating.
    #[inline(always)]
    fn ready_value<'s>(&'s self, scalar: &'s Scalar) -> Option<&'s Value> {
        match scalar {
            Scalar::Constant(value) => Some(value),
            Scalar::OneAndOnly(bag) if let Some([only]) = self.ready(bag) => Some(only),
            Scalar::Variable(variable) if let Some([only]) = self.memo.known(variable.fingerprint) => Some(only),
            _ => None,
        }
    }

    #[inline(never)]
    fn computed_value<'s>(&'s self, scalar: &'s Scalar, spare: &'s mut Option<Value>) -> Result<&'s Value, Failure> {
        Ok(spare.insert(match scalar {
            Scalar::Constant(value) => return Ok(value),
            Scalar::Variable(variable) => return one_and_only(self.variable(variable)?, &variable.definition),
            Scalar::OneAndOnly(bag) => one_and_only(self.bag(bag, &mut None)?, bag)?.clone(),
            Scalar::BagSize(bag) => Value::from(self.bag(bag, &mut None)?.len() as i64),
            Scalar::Test(test) => self.compound_test(test)?.into(),
            Scalar::Call(call) => self.call(call)?,
            Scalar::Failed(failure) => return Err(failure.clone()),
        }))
    }

    #[inline]
    fn call(&self, Call { callee, arguments }: &Call<Scalar>) -> Result<Value, Failure> {
        match &**arguments {
            [only] => self.apply(callee, &[self.value(only, &mut None)?]),
            [first, second] => {
                let mut spare = None;
                let first = self.value(first, &mut spare).inspect_err(|failure| self.also_ask(failure, second))?;
                self.apply(callee, &[first, self.value(second, &mut None)?])
            }
            arguments => self.apply(callee, &self.values(arguments)?.iter().collect::<Vec<_>>()),
        }
    }

    fn values(&self, scalars: &[Scalar]) -> Result<Values, Failure> {
        every(scalars.iter().map(|scalar| self.value(scalar, &mut None).cloned()))
    }

    /// As [`every`] does, for the second of two values.
    #[cold]
    fn also_ask(&self, failure: &Failure, second: &Scalar) {
        if failure.is_pending() {
            self.value(second, &mut None).ok();
        }
    }

    /// The values of a bag that takes no evaluating.
    #[inline(always)]
    fn ready<'s>(&'s self, bag: &'s Bag) -> Option<&'s [Value]> {
        match bag {
            Bag::Constant(constants) => Some(constants.values()),
            Bag::Designator(Designator { slot, issuer: None, .. })
                if let Carried::Once(attribute) = self.request.carried(*slot) =>
            {
                Some(&attribute.values)
            }
            Bag::Variable(variable) => self.memo.known(variable.fingerprint),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn bag<'s>(&'s self, bag: &'s Bag, spare: &'s mut Option<Values>) -> Result<&'s [Value], Failure> {
        if let Some(values) = self.ready(bag) { Ok(values) } else { self.computed_bag(bag, spare) }
    }

    #[inline(never)]
    fn computed_bag<'s>(&'s self, bag: &'s Bag, spare: &'s mut Option<Values>) -> Result<&'s [Value], Failure> {
        let values = match bag {
            Bag::Constant(constants) => return Ok(constants.values()),
            Bag::Designator(Designator { slot, issuer, must_be_present }) => {
                return self.attribute(*slot, issuer.as_deref(), *must_be_present, spare);
            }
            Bag::Variable(variable) => return self.variable(variable),
            Bag::Single(scalar) => Values::from_buf([self.value(scalar, &mut None)?.clone()]),
            Bag::Selector(selector) => self.select(selector)?,
            Bag::Of(scalars) => self.values(scalars)?,
            Bag::Intersection(bags) => {
                self.with_pair(bags, |first, second| Ok(function::intersection(first, second)))?
            }
            Bag::Union(bags) => function::union(&self.bags(bags)?),
            Bag::Map(call) => self.map(call)?,
            Bag::Failed(failure) => return Err(failure.clone()),
        };
        Ok(spare.insert(values))
    }

    fn map(&self, Call { callee, arguments }: &Call<Bag>) -> Result<Values, Failure> {
        let [only] = &**arguments else {
            return tuples(&self.bags(arguments)?)?.map(|tuple| self.apply(callee, &tuple)).collect();
        };
        let mut spare = None;
        let values = self.bag(only, &mut spare)?;
        let mut results = Values::with_capacity(values.len());
        for value in values {
            results.push(self.apply(callee, &[value])?);
        }
        Ok(results)
    }

    #[inline(never)]
    pub(super) fn values_of(&self, bag: &Bag) -> Result<Values, Failure> {
        let mut spare = None;
        self.bag(bag, &mut spare)?;
        // A bag that was not made here costs nothing to have again.
        spare.map_or_else(|| Ok(self.bag(bag, &mut None)?.into()), Ok)
    }

    #[inline]
    fn with_pair<T>(
        &self,
        [first, second]: &[Bag; 2],
        work: impl FnOnce(&[Value], &[Value]) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let mut spare = None;
        let first = self.bag(first, &mut spare).inspect_err(|failure| {
            // See `every`.
            failure.is_pending().then(|| self.values_of(second));
        })?;
        work(first, self.bag(second, &mut None)?)
    }

    fn bags(&self, bags: &[Bag]) -> Result<Vec<Values>, Failure> {
        every(bags.iter().map(|bag| self.values_of(bag)))
    }

    #[inline(never)]
    fn compare(&self, callee: &Callee, both @ [first, second]: &[Scalar; 2]) -> Truth {
        if let Some(first) = self.ready_value(first)
            && let Some(second) = self.ready_value(second)
        {
            return self.holds(callee, first, second);
        }
        self.compare_computed(callee, both)
    }

    #[inline(never)]
    fn compare_computed(&self, callee: &Callee, [first, second]: &[Scalar; 2]) -> Truth {
        let mut spare = None;
        let first = self.value(first, &mut spare).inspect_err(|failure| self.also_ask(failure, second))?;
        self.holds(callee, first, self.value(second, &mut None)?)
    }

    #[inline(never)]
    fn sets(&self, set_test: SetTest, bags: &[Bag; 2]) -> Truth {
        match (set_test, bags) {
            (SetTest::Overlap, [bag, Bag::Constant(constants)]) => Ok(constants.overlap(self.bag(bag, &mut None)?)),
            (SetTest::Subset, [bag, Bag::Constant(constants)]) => {
                Ok(self.bag(bag, &mut None)?.iter().all(|value| constants.contains(value)))
            }
            _ => self.with_pair(bags, |first, second| Ok(set_test.holds(first, second))),
        }
    }

    /// §A.3.12
    #[inline(never)]
    fn quantified(&self, quantifier: Quantifier, Call { callee, arguments }: &Call<Bag>) -> Truth {
        let Ok(two) = <&[Bag; 2]>::try_from(&**arguments) else {
            let bags = self.bags(arguments)?;
            let results = tuples(&bags)?.map(|tuple| Ok(self.apply(callee, &tuple)?.is_true()));
            return if quantifier == Quantifier::Any { logic::any(results) } else { logic::all(results) };
        };
        self.with_pair(two, |first, second| {
            count_tuples([first.len(), second.len()])?;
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
        })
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

#[inline]
fn one_and_only<'v>(values: &'v [Value], source: &Bag) -> Result<&'v Value, Failure> {
    if let [only] = values { Ok(only) } else { Err(not_one(values.len(), source)) }
}

#[cold]
fn not_one(count: usize, source: &Bag) -> Failure {
    let what = if let Bag::Designator(designator) = source {
        format!("the attribute {}", *designator.slot)
    } else {
        "a bag".to_owned()
    };
    Failure::processing(format!("{what} has {count} values where `one-and-only` needs one"))
}

#[inline]
fn count_tuples(sizes: impl IntoIterator<Item = usize>) -> Result<usize, Failure> {
    let count = sizes.into_iter().fold(1, usize::saturating_mul);
    if count <= MOST_APPLICATIONS {
        return Ok(count);
    }
    Err(Failure::fault(format!("a higher-order function exceeds the limit of {MOST_APPLICATIONS} applications")))
}

/// Every choice of one value from each bag, with the last bag varying fastest.
fn tuples(bags: &[Values]) -> Result<impl Iterator<Item = SmallVec<[&Value; 3]>>, Failure> {
    let count = count_tuples(bags.iter().map(Values::len))?;
    Ok((0..count).map(move |number| {
        let mut stride = count;
        bags.iter()
            .filter_map(|bag| {
                stride /= bag.len();
                bag.get(number / stride % bag.len())
            })
            .collect()
    }))
}
