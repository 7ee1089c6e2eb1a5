//! Comparisons of one attribute of the resource with values that are known.

use std::cmp::Ordering;

use super::operand::{Open, Operand, View};
use super::truth::Truth;
use super::{Partial, Translation};
use crate::engine::expression::{Among, Bag, Call, Callee, Scalar};
use crate::engine::function::{Body, Function, Quantifier, Relation, SetTest, Syntax};
use crate::engine::pattern::Pattern;
use crate::filter::{Condition, ValueTest};
use crate::xacml::policy::Designator;
use crate::xacml::{DataType, Value, Values, quoted};

/// An attribute and known values, in either order.
struct Pair {
    open: Open,
    known: Values,
    is_open_first: bool,
    /// `None` for equality.
    function: Option<&'static Function>,
}

impl Partial<'_> {
    pub(super) fn among(&self, Among { slot, must_be_present, values }: &Among) -> Translation<Truth> {
        let designator = Bag::Designator(Designator { slot: *slot, issuer: None, must_be_present: *must_be_present });
        paired(None, self.bag(&designator)?, Operand::Known(Ok(values.values().into())), Pair::some_with_some)
    }

    pub(super) fn is_true(&self, scalar: &Scalar) -> Translation<Truth> {
        paired(None, self.scalar(scalar)?, self.scalar(&Scalar::Constant(true.into()))?, Pair::some_with_some)
    }

    pub(super) fn compare(&self, callee: &Callee, [first, second]: &[Scalar; 2]) -> Translation<Truth> {
        paired(Some(callee.function), self.scalar(first)?, self.scalar(second)?, Pair::some_with_some)
    }

    /// §A.3.11
    pub(super) fn sets(&self, set_test: SetTest, [first, second]: &[Bag; 2]) -> Translation<Truth> {
        paired(None, self.bag(first)?, self.bag(second)?, |pair| match set_test {
            SetTest::Overlap => pair.some_with_some(),
            SetTest::Subset => pair.each_with_some(pair.is_open_first),
            SetTest::Equal => Ok(&pair.each_with_some(true)? & &pair.each_with_some(false)?),
        })
    }

    /// §A.3.12
    pub(super) fn quantified(&self, quantifier: Quantifier, call: &Call<Bag>) -> Translation<Truth> {
        let [first, second] = &*call.arguments else { return Err(unsupported(call.callee.function)) };
        if !call.callee.function.is_pure() {
            return Err(unsupported(call.callee.function));
        }
        paired(Some(call.callee.function), self.bag(first)?, self.bag(second)?, |pair| match quantifier {
            Quantifier::Any => pair.some_with_some(),
            Quantifier::All => pair.each_with_each(),
            Quantifier::EachOfFirst => pair.each_with_some(pair.is_open_first),
            Quantifier::EachOfSecond => pair.each_with_some(!pair.is_open_first),
        })
    }
}

fn paired(
    function: Option<&'static Function>,
    first: Operand,
    second: Operand,
    holds: impl FnOnce(&Pair) -> Translation<Condition>,
) -> Translation<Truth> {
    let soundness = first.soundness()?.then(&second.soundness()?);
    let (open, other, is_open_first) = match (first, second) {
        (Operand::Open(open), other) => (open, other, true),
        (other, Operand::Open(open)) => (open, other, false),
        _ => return Err("it compares what cannot be known".into()),
    };
    let known = match other {
        Operand::Open(_) => return Err("it compares two attributes of the resource".into()),
        Operand::Known(Err(_)) => return Ok(Truth::of(&false.into(), soundness)),
        Operand::Known(Ok(values)) => values,
        Operand::Assumed { .. } if open.view == View::Size => return Err(COUNTING.into()),
        Operand::Assumed { is_single } => samples(open.data_type, if is_single { 1 } else { 2 }),
    };
    let function = function.filter(|function| !matches!(function.body, Body::Equal));
    Ok(Truth::of(&holds(&Pair { open, known, is_open_first, function })?, soundness))
}

const COUNTING: &str = "it counts the resource's values, and a filter can tell only none, one and several";

impl Pair {
    fn some_with_some(&self) -> Translation<Condition> {
        match self.function {
            None => self.has_value(ValueTest::Among(self.known.to_vec()), true),
            Some(_) => Ok(Condition::any(self.for_each_known(true)?)),
        }
    }

    fn each_with_each(&self) -> Translation<Condition> {
        Ok(!&Condition::any(self.for_each_known(false)?))
    }

    /// Whether each value of one side goes with some value of the other.
    fn each_with_some(&self, each_of_open: bool) -> Translation<Condition> {
        match (self.function, &*self.known) {
            _ if !each_of_open => Ok(Condition::all(self.for_each_known(true)?)),
            _ if self.open.view != View::Values => self.some_with_some(),
            (_, []) => Ok(!&self.open.attribute.is_present()?),
            (None, known) => Ok(!&self.has_value(ValueTest::Among(known.to_vec()), false)?),
            (Some(_), [_]) => self.each_with_each(),
            (Some(function), _) => Err(format!("it pairs each of the resource's values by `{}`", function.name)),
        }
    }

    fn for_each_known(&self, passes: bool) -> Translation<Vec<Condition>> {
        self.known.iter().map(|known| self.has_value(self.test_against(known)?, passes)).collect()
    }

    fn has_value(&self, test: ValueTest, passes: bool) -> Translation<Condition> {
        let passing = match self.open.view {
            View::Values => return self.open.attribute.has_value(test, passes),
            View::OneAndOnly => self.open.attribute.has_value(test, true)?,
            View::Size => self.size_passes(&test)?,
        };
        Ok(if passes { passing } else { !&passing })
    }

    fn size_passes(&self, test: &ValueTest) -> Translation<Condition> {
        let passes = |size: i64| match test {
            ValueTest::Among(sizes) => sizes.contains(&size.into()),
            ValueTest::Compare { side, or_equal, bound } => {
                Relation { side: *side, or_equal: *or_equal }.holds(&size.into(), bound)
            }
            _ => false,
        };
        let mut larger = self.known.iter().filter_map(Value::integer).filter(|size| *size > 2).chain([3, i64::MAX]);
        if larger.any(|size| passes(size) != passes(2)) {
            return Err(COUNTING.into());
        }
        let [none, one, several] = [0, 1, 2].map(|size| Condition::from(passes(size)));
        let some = if one == several { one } else { self.open.attribute.has_several()?.choose(&several, &one) };
        Ok(self.open.attribute.is_present()?.choose(&some, &none))
    }

    fn test_against(&self, known: &Value) -> Translation<ValueTest> {
        let Some(function) = self.function else { return Ok(ValueTest::Among(vec![known.clone()])) };
        let text = || known.text().unwrap_or_default().to_owned();
        match function.body {
            Body::Order(Relation { side, or_equal }) => {
                let side = if self.is_open_first { side } else { Ordering::reverse(side) };
                Ok(ValueTest::Compare { side, or_equal, bound: known.clone() })
            }
            Body::Predicate(_) | Body::Matching(_) if self.is_open_first => {
                Err(format!("it gives the resource's value to `{}` as the first argument", function.name))
            }
            Body::Predicate(_) if function.name.ends_with("-starts-with") => Ok(ValueTest::StartsWith(text())),
            Body::Predicate(_) if function.name.ends_with("-ends-with") => Ok(ValueTest::EndsWith(text())),
            Body::Predicate(_) if function.name.ends_with("-contains") => Ok(ValueTest::Contains(text())),
            Body::Matching(Syntax::Regexp) => matching(&text()),
            _ => Err(unsupported(function)),
        }
    }
}

fn matching(source: &str) -> Translation<ValueTest> {
    let refusal = |cause| format!("the pattern {} {cause}", quoted(source));
    // One that is no constant has the tighter limits, so beyond those it may or may not be Indeterminate.
    let pattern = Pattern::for_one_use(source).map_err(|error| refusal(format!("is refused: {error}")))?;
    let test = pattern.as_prefix().map(ValueTest::StartsWith).or_else(|| pattern.portable().map(ValueTest::Matches));
    test.ok_or_else(|| refusal(r"has a `\b`, or a `^` or `$` that is not at an end".into()))
}

fn unsupported(function: &Function) -> String {
    format!("it applies `{}` to the resource's values", function.name)
}

/// Stand-ins for what a caller might bring.
fn samples(data_type: DataType, count: usize) -> Values {
    let texts = ["1", "0", "2001-01-01", "2002-01-01", "2001-01-01T00:00:00", "2002-01-01T00:00:00"];
    texts.iter().filter_map(|text| Value::parse(data_type, text).ok()).take(count).collect()
}
