//! Arithmetic on numbers (§A.3.2, §A.3.4) and on dates (§A.3.7).

use super::{Arguments, Body, Signature, Table, Type, V1, V3};
use crate::xacml::DataType::{Date, DateTime, DayTimeDuration, Double, Integer, YearMonthDuration};
use crate::xacml::Value;
use crate::xacml::value::Typed;

type Compute = fn(Arguments<'_, '_>) -> Option<Value>;

const OVERFLOW: &str = "the result is out of range";
const DIVISION: &str = "the divisor is zero, or the result is out of range";

pub fn declare(table: &mut Table) {
    let operations: [(&str, bool, Compute, Compute, &str); 4] = [
        ("add", true, |all| integers(all, i64::checked_add), |all| doubles(all, |a, b| Some(a + b)), OVERFLOW),
        ("multiply", true, |all| integers(all, i64::checked_mul), |all| doubles(all, |a, b| Some(a * b)), OVERFLOW),
        ("subtract", false, |all| integers(all, i64::checked_sub), |all| doubles(all, |a, b| Some(a - b)), OVERFLOW),
        (
            "divide",
            false,
            |all| integers(all, i64::checked_div),
            |all| doubles(all, |a, b| (b != 0.0).then(|| a / b)),
            DIVISION,
        ),
    ];
    for (name, takes_more, on_integers, on_doubles, undefined) in operations {
        for (number, compute) in [(Integer, on_integers), (Double, on_doubles)] {
            let signature = Signature {
                repeated: takes_more.then_some(Type::One(number)),
                ..Signature::of([number, number], number)
            };
            table.add(&[V1], format!("{number}-{name}"), signature, Body::Compute(compute, undefined));
        }
    }
    let remainder: Compute = |all| integers(all, |a, b| (b != 0).then(|| a.wrapping_rem(b)));
    table.add(&[V1], "integer-mod", Signature::of([Integer, Integer], Integer), Body::Compute(remainder, DIVISION));

    let unary: [(&str, _, _, Compute); 6] = [
        ("integer-abs", Integer, Integer, |all| Some(all.first()?.integer()?.checked_abs()?.into())),
        ("double-abs", Double, Double, |all| Some(all.first()?.double()?.abs().into())),
        // §7.5 sets the rounding mode to half-even.
        ("round", Double, Double, |all| Some(all.first()?.double()?.round_ties_even().into())),
        ("floor", Double, Double, |all| Some(all.first()?.double()?.floor().into())),
        ("integer-to-double", Integer, Double, |all| Some((all.first()?.integer()? as f64).into())),
        ("double-to-integer", Double, Integer, |all| truncated(all.first()?.double()?)),
    ];
    for (name, takes, gives, compute) in unary {
        table.add(&[V1], name, Signature::of([takes], gives), Body::Compute(compute, OVERFLOW));
    }

    let directions: [(&str, Compute); 2] = [("add", |all| shifted(all, false)), ("subtract", |all| shifted(all, true))];
    for (moment, duration) in [(DateTime, DayTimeDuration), (DateTime, YearMonthDuration), (Date, YearMonthDuration)] {
        for (name, compute) in directions {
            table.add(
                &[V1, V3],
                format!("{moment}-{name}-{duration}"),
                Signature::of([moment, duration], moment),
                Body::Compute(compute, OVERFLOW),
            );
        }
    }
}

#[inline]
fn integers(arguments: Arguments<'_, '_>, operation: fn(i64, i64) -> Option<i64>) -> Option<Value> {
    let (first, rest) = arguments.split_first()?;
    rest.iter().try_fold(first.integer()?, |result, next| operation(result, next.integer()?)).map(Value::from)
}

#[inline]
fn doubles(arguments: Arguments<'_, '_>, operation: fn(f64, f64) -> Option<f64>) -> Option<Value> {
    let (first, rest) = arguments.split_first()?;
    rest.iter().try_fold(first.double()?, |result, next| operation(result, next.double()?)).map(Value::from)
}

fn truncated(number: f64) -> Option<Value> {
    let bound = -(i64::MIN as f64);
    (-bound..bound).contains(&number).then(|| Value::from(number as i64))
}

fn shifted(arguments: Arguments<'_, '_>, backwards: bool) -> Option<Value> {
    let [start, duration] = arguments else { return None };
    let (Typed::Date(moment) | Typed::DateTime(moment)) = start.0 else { return None };
    let moment = match duration.0 {
        Typed::DayTimeDuration(seconds) => moment.plus(if backwards { seconds.negated() } else { seconds }),
        Typed::YearMonthDuration(months) => moment.plus_months(if backwards { -months } else { months }),
        _ => None,
    }?;
    Some(Value(if start.data_type() == Date { Typed::Date(moment) } else { Typed::DateTime(moment) }))
}
