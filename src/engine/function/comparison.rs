//! Equality (§A.3.1) and order (§A.3.6, §A.3.8).

use std::cmp::Ordering;

use super::{Arguments, Body, Signature, Table, V1, V2, V3, comparable_types, prefixes_of};
use crate::xacml::DataType::{Boolean, Date, DateTime, Double, Integer, String, Time};
use crate::xacml::Value;
use crate::xacml::value::Typed;

pub fn declare(table: &mut Table) {
    for data_type in comparable_types() {
        table.add(
            prefixes_of(data_type),
            format!("{data_type}-equal"),
            Signature::of([data_type; 2], Boolean),
            Body::Equal,
        );
    }
    let ignoring_case = |a: &Value, b: &Value| a.text().map(str::to_lowercase) == b.text().map(str::to_lowercase);
    table.add(&[V3], "string-equal-ignore-case", Signature::of([String; 2], Boolean), Body::Predicate(ignoring_case));

    for data_type in [Integer, Double, String, Time, Date, DateTime] {
        for (name, side, or_equal) in [
            ("less-than", Ordering::Less, false),
            ("less-than-or-equal", Ordering::Less, true),
            ("greater-than", Ordering::Greater, false),
            ("greater-than-or-equal", Ordering::Greater, true),
        ] {
            let body = Body::Order(Relation { side, or_equal });
            table.add(&[V1], format!("{data_type}-{name}"), Signature::of([data_type; 2], Boolean), body);
        }
    }
    table.add(
        &[V2],
        "time-in-range",
        Signature::of([Time; 3], Boolean),
        Body::Compute(time_in_range, "a time is out of range"),
    );
}

#[derive(Debug, Clone, Copy)]
pub struct Relation {
    pub side: Ordering,
    pub or_equal: bool,
}

impl Relation {
    #[inline(always)]
    pub fn holds(self, a: &Value, b: &Value) -> bool {
        compare(a, b).is_some_and(|order| (order == self.side) | (self.or_equal & order.is_eq()))
    }
}

/// `None` if either is NaN, which makes every comparison false.
#[inline(always)]
fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    use Typed::{Date, DateTime, Double, Integer, Time};
    match (&a.0, &b.0) {
        (Integer(a), Integer(b)) => Some(a.cmp(b)),
        (Double(a), Double(b)) => a.partial_cmp(b),
        (Time(a), Time(b)) | (Date(a), Date(b)) | (DateTime(a), DateTime(b)) => Some(a.instant().cmp(&b.instant())),
        // UTF-8 sorts by code point.
        _ => Some(a.text()?.cmp(b.text()?)),
    }
}

fn time_in_range(arguments: Arguments<'_, '_>) -> Option<Value> {
    let [time, start, end] = arguments else { return None };
    let (Typed::Time(time), Typed::Time(start), Typed::Time(end)) = (&time.0, &start.0, &end.0) else { return None };
    time.is_between(*start, *end).map(Value::from)
}
