//! The simple things that can be said of a resource.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::xacml::{DataType, Value};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Fact {
    /// It stands so to one of these canonical paths.
    Located(Position, BTreeSet<String>),
    /// It has a value.
    Present(Attribute),
    /// It has more than one.
    Several(Attribute),
    /// It has one that does not convert to the type.
    Malformed(Attribute),
    /// It has a value that passes the test or, if not `passes`, one that fails it.
    Value { attribute: Attribute, test: ValueTest, passes: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Position {
    At,
    /// At the path or anywhere below it.
    Within,
    /// Anywhere below it.
    Below,
    ChildOf,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Attribute {
    pub source: Source,
    pub data_type: DataType,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Source {
    /// The canonical path.
    Path,
    /// Its `info:fedora` URI.
    Uri,
    /// The objects of a predicate. With another name for it, the distinct values under both.
    Property { predicate: Box<str>, other_name: Option<&'static str> },
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum ValueTest {
    Among(Vec<Value>),
    /// The value is on that side of the bound or, with `or_equal`, on it. NaN is nowhere.
    Compare {
        side: Ordering,
        or_equal: bool,
        bound: Value,
    },
    StartsWith(String),
    EndsWith(String),
    Contains(String),
    /// A regular expression for the whole text, in what Lucene's and XPath's syntaxes share.
    /// A `.` is any character, a line end too.
    Matches(String),
}

impl Attribute {
    /// The types that every writer can compare.
    pub const TYPES: [DataType; 7] = [
        DataType::String,
        DataType::AnyUri,
        DataType::Boolean,
        DataType::Integer,
        DataType::Double,
        DataType::Date,
        DataType::DateTime,
    ];

    pub fn is_text(&self) -> bool {
        matches!(self.data_type, DataType::String | DataType::AnyUri)
    }
}

impl Source {
    /// A predicate has a colon, so none can be mistaken for the other two.
    pub fn name(&self) -> &str {
        match self {
            Self::Path => "path",
            Self::Uri => "uri",
            Self::Property { predicate, .. } => predicate,
        }
    }
}

impl ValueTest {
    /// Whether an index of sorted terms can find the values that fail it.
    pub fn has_complement(&self) -> bool {
        matches!(self, Self::Among(_) | Self::Compare { .. } | Self::StartsWith(_))
    }
}

/// Those of a canonical path, from the root down to its parent.
pub fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').filter_map(|(end, _)| path.get(..end.max(1))).filter(move |ancestor| *ancestor != path)
}

/// Whether no other string is equal to `text` in normalization form C.
///
/// Of ASCII, three characters have twins: the Kelvin sign, the Greek question mark and the varia.
pub fn has_one_spelling(text: &str) -> bool {
    text.is_ascii() && !text.contains(['K', ';', '`'])
}
