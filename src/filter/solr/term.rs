//! The terms of the properties field, which documents and queries must spell alike.
//!
//! Solr's own types would round a time to a millisecond, and would refuse a document for one malformed
//! date. So every value is text, which sorts as the value does.

use crate::filter::Attribute;
use crate::xacml::Value;
use crate::xacml::value::Typed;

/// Every document has it. If terms are ever spelt in another way, an old index will match nothing.
pub const FORMAT: &str = "trilby-1";

/// It sorts after every number's key.
pub const NAN: &str = "nan";

/// Lucene refuses a document with a longer term.
const LONGEST: usize = 32_766;

#[derive(Clone, Copy)]
pub enum Mark {
    /// The attribute has one value, and that converts.
    One,
    /// It has more, and all of them convert.
    Several,
    /// It has a value that is left out.
    TooLong,
}

impl Mark {
    pub fn of(self, Attribute { source, data_type }: &Attribute) -> String {
        let word = match self {
            Self::One => "one",
            Self::Several => "several",
            Self::TooLong => "long",
        };
        format!("{}|{data_type}#{word}", source.name())
    }
}

pub fn parent(path: &str) -> String {
    format!("parent|{path}")
}

/// No IRI has a `|`, so one attribute's terms are never among another's.
pub fn start_of_values(Attribute { source, data_type }: &Attribute) -> String {
    format!("{}|{data_type}|", source.name())
}

/// `None` if it is too long.
pub fn value(attribute: &Attribute, value: &Value) -> Option<String> {
    Some(start_of_values(attribute) + &key(value)).filter(|term| term.len() <= LONGEST)
}

/// Equal for equal values, and in their order.
pub fn key(value: &Value) -> String {
    const SIGN: u64 = 1 << 63;
    let ordered = |number: i64| number.cast_unsigned() ^ SIGN;
    match &value.0 {
        Typed::Integer(number) => format!("{:016x}", ordered(*number)),
        Typed::Double(number) if number.is_nan() => NAN.into(),
        // Both zeros are one value.
        Typed::Double(number) if *number >= 0.0 => format!("{:016x}", number.abs().to_bits() | SIGN),
        Typed::Double(number) => format!("{:016x}", !number.to_bits()),
        Typed::Date(moment) | Typed::DateTime(moment) => {
            let (seconds, attoseconds) = moment.instant().parts();
            format!("{:016x}.{attoseconds:015x}", ordered(seconds))
        }
        _ => value.text().map_or_else(|| value.to_string(), str::to_owned),
    }
}
