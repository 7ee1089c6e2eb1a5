//! Strings, and conversions to and from them (§A.3.3, §A.3.9).

use compact_str::CompactString;

use super::{Arguments, Body, Signature, Table, Type, V1, V2, V3, comparable_types};
use crate::xacml::DataType::{AnyUri, Base64Binary, Boolean, HexBinary, Integer, String};
use crate::xacml::{Value, trim};

/// Variables can double a string at each step.
const LONGEST_RESULT: usize = 16 << 20;
const TOO_LONG: &str = "the result exceeds the limit of 16 MiB";
const ALWAYS_DEFINED: &str = "";

pub fn declare(table: &mut Table) {
    let mut unary =
        |name, compute| table.add(&[V1], name, Signature::of([String], String), Body::Compute(compute, ALWAYS_DEFINED));
    unary("string-normalize-space", (|all| Some(trim(all.first()?.text()?).into())) as fn(Arguments<'_, '_>) -> _);
    unary("string-normalize-to-lower-case", |all| Some(lower_case(all.first()?.text()?)));

    let more = Type::One(String);
    let strings = Body::Compute(|all| concatenated(all).map(Value::string), TOO_LONG);
    table.add(&[V2], "string-concatenate", Signature::of([String, String], String).and_more(more), strings);
    let uri = Body::Compute(|all| concatenated(all).map(Value::any_uri), TOO_LONG);
    table.add(&[V2], "uri-string-concatenate", Signature::of([AnyUri, String], AnyUri).and_more(more), uri);

    for data_type in comparable_types().filter(|data_type| ![String, HexBinary, Base64Binary].contains(data_type)) {
        table.add(
            &[V3],
            format!("{data_type}-from-string"),
            Signature::of([String], data_type),
            Body::FromString(data_type),
        );
        let canonical = Body::Compute(|all| Some(all.first()?.canonical().into()), ALWAYS_DEFINED);
        table.add(&[V3], format!("string-from-{data_type}"), Signature::of([data_type], String), canonical);
    }

    for whole in [String, AnyUri] {
        let mut search = |name, test| {
            table.add(&[V3], format!("{whole}-{name}"), Signature::of([String, whole], Boolean), Body::Predicate(test))
        };
        search(
            "starts-with",
            (|part, whole| found(part, whole, |part, whole| whole.starts_with(part))) as fn(&Value, &Value) -> bool,
        );
        search("ends-with", |part, whole| found(part, whole, |part, whole| whole.ends_with(part)));
        search("contains", |part, whole| found(part, whole, |part, whole| whole.contains(part)));
        let signature = Signature::of([whole, Integer, Integer], String);
        table.add(
            &[V3],
            format!("{whole}-substring"),
            signature,
            Body::Compute(substring, "a position is out of bounds"),
        );
    }
}

fn lower_case(text: &str) -> Value {
    if !text.is_ascii() {
        return text.to_lowercase().into();
    }
    let mut lower = CompactString::new(text);
    lower.make_ascii_lowercase();
    Value::string(lower)
}

#[inline]
fn found(part: &Value, whole: &Value, test: impl Fn(&str, &str) -> bool) -> bool {
    part.text().zip(whole.text()).is_some_and(|(part, whole)| test(part, whole))
}

fn concatenated(arguments: Arguments<'_, '_>) -> Option<CompactString> {
    let texts = || arguments.iter().filter_map(|argument| argument.text());
    (texts().map(str::len).sum::<usize>() <= LONGEST_RESULT).then(|| texts().collect())
}

/// Positions count characters from zero, and an end of -1 means the end of the string.
fn substring(arguments: Arguments<'_, '_>) -> Option<Value> {
    let [text, start, end] = arguments else { return None };
    let text = text.text()?;
    let offset = |position: i64| {
        text.char_indices().map(|(offset, _)| offset).chain([text.len()]).nth(position.try_into().ok()?)
    };
    let end = if end.integer()? == -1 { text.len() } else { offset(end.integer()?)? };
    text.get(offset(start.integer()?)?..end).map(Value::from)
}
