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
        let mut order = |name, holds| {
            table.add(&[V1], format!("{data_type}-{name}"), Signature::of([data_type; 2], Boolean), Body::Order(holds))
        };
        order("less-than", Ordering::is_lt as fn(Ordering) -> bool);
        order("less-than-or-equal", Ordering::is_le);
        order("greater-than", Ordering::is_gt);
        order("greater-than-or-equal", Ordering::is_ge);
    }
    table.add(
        &[V2],
        "time-in-range",
        Signature::of([Time; 3], Boolean),
        Body::Compute(time_in_range, "a time is out of range"),
    );
}

/// `None` if either is NaN, which makes every comparison false.
#[inline]
pub fn compare(a: &Value, b: &Value) -> Option<Ordering> {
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
