//! Converts an object by its text, whatever its RDF data type, as the finder of triples does.

use std::cmp::Ordering;

use super::path::Base;
use super::syntax::{UNSURE, among, matches, matches_whole, replace, string, xsd};
use super::text;
use crate::filter::ValueTest;
use crate::xacml::value::Typed;
use crate::xacml::{DataType, Value};

const TEXT: &str = "?trilby_text";

const BOOLEAN: &str = "true|false|1|0";
/// Eighteen digits are sure to fit in 64 bits.
const INTEGER: &str = "[+-]?0*[0-9]{1,18}|9223372036854775807|-9223372036854775808";
const DOUBLE: &str = "[+-]?([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][+-]?[0-9]{1,3})?|-?INF|NaN";
const DAY: &str = "([1-9][0-9]{3}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])-(0[1-9]|1[0-2])-[0-3][0-9]";
const TIME: &str = "T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,18})?";
const ZONE: &str = "Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00)";

pub fn text(term: &str, data_type: DataType, base: &Base) -> String {
    let text = base.text_of(term);
    if data_type == DataType::String { text } else { replace(&text, "^[ \t\r\n]+|[ \t\r\n]+$", "") }
}

/// Binds `?trilby_value`, unless there is any doubt that `term` converts.
pub fn conversion(term: &str, data_type: DataType, base: &Base) -> String {
    let text = text(term, data_type, base);
    let cast = |name, text: &str| format!("{}({text})", xsd(name));
    let moment = || format!("{DAY}({TIME})?({ZONE})?");
    // A date is the moment at which it begins, and no zone is UTC.
    let instant = |time: &str| {
        let zone =
            format!("IF({}, {}, \"Z\")", matches(TEXT, "(Z|[+-]..:..)$"), replace(TEXT, "^.{10}(T[0-9:.]+)?", ""));
        cast("dateTime", &format!("CONCAT(SUBSTR({TEXT}, 1, 10), {time}, {zone})"))
    };
    let midnight = "\"T00:00:00\"";
    let (shape, value) = match data_type {
        DataType::Boolean => (BOOLEAN.into(), among(TEXT, ["true", "1"].map(string))),
        DataType::Integer => (INTEGER.into(), cast("integer", TEXT)),
        DataType::Double => (DOUBLE.into(), cast("double", TEXT)),
        DataType::Date => (moment(), instant(midnight)),
        DataType::DateTime => {
            let time = replace(TEXT, "^.{10}(T[0-9:.]+).*", "$1");
            (moment(), instant(&format!("IF(CONTAINS({TEXT}, \"T\"), {time}, {midnight})")))
        }
        _ => return format!("BIND({text} AS ?trilby_value)"),
    };
    format!("BIND({text} AS {TEXT}) BIND(IF({}, {value}, {UNSURE}) AS ?trilby_value)", matches_whole(TEXT, &shape))
}

/// It goes with [`conversion`].
pub fn is_surely_malformed(term: &str, data_type: DataType) -> String {
    let widest = match data_type {
        DataType::Boolean => BOOLEAN,
        DataType::Integer => "[+-]?[0-9]+",
        DataType::Double => "[0-9.eE+-]+|[+-]?INF|NaN",
        DataType::Date | DataType::DateTime => "-?[0-9]{4,}-[0-9]{2}-[0-9]{2}[0-9TZ:.+-]*",
        _ => return format!("isBlank({term})"),
    };
    format!("isBlank({term}) || !{}", matches_whole(TEXT, widest))
}

/// It may be an error; see [`text::passes`].
pub fn passes(value: &str, data_type: DataType, test: &ValueTest, must_pass: bool) -> String {
    let is_nan = |constant: &Value| constant.double().is_some_and(f64::is_nan);
    // Engines differ on NaN and on the sign of zero, so neither is left to them.
    let (is_number, number) = match data_type {
        DataType::Double => (format!("{TEXT} != \"NaN\" && "), format!("({value} + 0e0)")),
        _ => (String::new(), value.to_owned()),
    };
    match (data_type, test) {
        (DataType::String, _) => text::passes(value, test, must_pass),
        (DataType::AnyUri, _) => text::passes_as_written(value, test),
        (_, ValueTest::Among(constants)) => {
            let equal = among(&number, constants.iter().filter(|own| !is_nan(own)).map(literal));
            let or_nan = if constants.iter().any(is_nan) { format!(" || {TEXT} = \"NaN\"") } else { String::new() };
            format!("IF(BOUND({value}), {is_number}{equal}{or_nan}, {UNSURE})")
        }
        (_, ValueTest::Compare { bound, .. }) if is_nan(bound) => false.to_string(),
        (_, ValueTest::Compare { side, or_equal, bound }) => {
            format!("{is_number}{number} {} {}", operator(*side, *or_equal), literal(bound))
        }
        _ => UNSURE.into(),
    }
}

pub fn operator(side: Ordering, or_equal: bool) -> &'static str {
    match (side, or_equal) {
        (Ordering::Less, false) => "<",
        (Ordering::Less, true) => "<=",
        (_, false) => ">",
        (_, true) => ">=",
    }
}

fn literal(constant: &Value) -> String {
    let constant = match constant.0 {
        Typed::Date(moment) | Typed::DateTime(moment) => Value(Typed::DateTime(moment.zoned_utc())),
        Typed::Double(number) => (number + 0.0).into(),
        _ => constant.clone(),
    };
    format!("\"{constant}\"^^{}", xsd(constant.data_type().name()))
}
