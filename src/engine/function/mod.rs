//! The functions (§A.3): their identifiers, their signatures, and what they compute.
//!
//! Each family declares its functions for all the types that it covers.

mod arithmetic;
mod bags;
mod comparison;
mod matching;
mod special;
mod strings;

use std::fmt;
use std::sync::LazyLock;

use foldhash::HashMap;

pub use self::bags::{SetTest, intersection, union};
pub use self::comparison::Relation;
pub use self::matching::{Matcher, Syntax};
use crate::xacml::{DataType, Value};

#[derive(Debug)]
pub struct Function {
    /// The last part of its identifier.
    pub name: String,
    pub parameters: Vec<Type>,
    /// The type of any further arguments.
    pub repeated: Option<Type>,
    pub returns: Type,
    pub body: Body,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    One(DataType),
    Bag(DataType),
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(data_type) => write!(f, "one {data_type}"),
            Self::Bag(data_type) => write!(f, "a bag of {data_type}"),
        }
    }
}

/// The values that a function is applied to. They have the types that it declared.
pub type Arguments<'s, 'v> = &'s [&'v Value];

#[derive(Debug, Clone, Copy)]
pub enum Body {
    Equal,
    Order(Relation),
    Predicate(fn(&Value, &Value) -> bool),
    /// The first argument is a pattern in this syntax, which the second must match.
    Matching(Syntax),
    /// Gives `None` where it is undefined; the text says when that is.
    Compute(fn(Arguments<'_, '_>) -> Option<Value>, &'static str),
    FromString(DataType),
    And,
    Or,
    Not,
    NOf,
    OneAndOnly,
    BagSize,
    MakeBag,
    Intersection,
    Union,
    Sets(SetTest),
    HigherOrder(HigherOrder),
    XPath(NodeTest),
    AccessPermitted,
}

/// A function whose first argument is a function (§A.3.12). Its signature follows from that one's.
#[derive(Debug, Clone, Copy)]
pub struct HigherOrder {
    /// `None` for `map`.
    pub quantifier: Option<Quantifier>,
    pub bags: BagRule,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    /// True for some choice of a value from each bag.
    Any,
    /// True for every choice.
    All,
    /// Each value of the first bag goes with some value of the second.
    EachOfFirst,
    /// Each value of the second bag goes with some value of the first.
    EachOfSecond,
}

/// Which of the remaining arguments are bags.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BagRule {
    ExactlyOne,
    BothOfTwo,
    Any,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NodeTest {
    Count,
    Equal,
    Match,
}

impl Function {
    pub fn named(id: &str) -> Option<&'static Self> {
        TABLE.functions.get(*TABLE.positions.get(id)?)
    }

    pub fn identifiers() -> impl Iterator<Item = &'static str> {
        TABLE.positions.keys().map(String::as_str)
    }

    /// Whether its result depends on nothing but its arguments.
    pub fn is_pure(&self) -> bool {
        !matches!(self.body, Body::XPath(_) | Body::AccessPermitted)
    }
}

/// A misspelling in the 2.0 core text that policies have copied, and what it means.
pub const MISSPELLING: (&str, &str) = (
    "urn:oasis:names:tc:xacml:2.0:function:url-string-concatenate",
    "urn:oasis:names:tc:xacml:2.0:function:uri-string-concatenate",
);

/// The part of an identifier before the name.
type Prefix = &'static str;
const V1: Prefix = "urn:oasis:names:tc:xacml:1.0:function:";
const V2: Prefix = "urn:oasis:names:tc:xacml:2.0:function:";
const V3: Prefix = "urn:oasis:names:tc:xacml:3.0:function:";
const TRILBY: Prefix = "urn:trilby:function:";

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for declare in
        [arithmetic::declare, bags::declare, comparison::declare, matching::declare, special::declare, strings::declare]
    {
        declare(&mut table);
    }
    table
});

#[derive(Default)]
struct Table {
    functions: Vec<Function>,
    positions: HashMap<String, usize>,
}

/// The types that a function takes and gives.
struct Signature {
    parameters: Vec<Type>,
    repeated: Option<Type>,
    returns: Type,
}

impl Signature {
    fn new<const N: usize>(parameters: [Type; N], returns: Type) -> Self {
        Self { parameters: parameters.into(), repeated: None, returns }
    }

    /// From single values to a single value.
    fn of<const N: usize>(parameters: [DataType; N], returns: DataType) -> Self {
        Self::new(parameters.map(Type::One), Type::One(returns))
    }

    fn and_more(self, repeated: Type) -> Self {
        Self { repeated: Some(repeated), ..self }
    }
}

impl Table {
    /// Declares one function under each of `prefixes`.
    fn add(&mut self, prefixes: &[Prefix], name: impl Into<String>, signature: Signature, body: Body) {
        let (name, Signature { parameters, repeated, returns }) = (name.into(), signature);
        self.positions.extend(prefixes.iter().map(|prefix| (format!("{prefix}{name}"), self.functions.len())));
        self.functions.push(Function { name, parameters, repeated, returns, body });
    }
}

/// The prefixes of a type's equality, bag and set functions. The durations' were renamed in 3.0.
fn prefixes_of(data_type: DataType) -> &'static [Prefix] {
    match data_type {
        DataType::DayTimeDuration | DataType::YearMonthDuration => &[V1, V3],
        DataType::IpAddress | DataType::DnsName => &[V2],
        _ => &[V1],
    }
}

/// The types that have those functions.
fn comparable_types() -> impl Iterator<Item = DataType> {
    DataType::ALL.iter().copied().filter(|data_type| *data_type != DataType::XPathExpression)
}
