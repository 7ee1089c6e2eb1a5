//! The functions that generated policies and the conformance cases use, and their identifiers (§10.2.8).

use super::{Type, Version};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Function {
    Equal(Type),
    Less(Type),
    LessOrEqual(Type),
    Greater(Type),
    GreaterOrEqual(Type),
    Add(Type),
    Subtract(Type),
    Multiply(Type),
    Divide(Type),
    Abs(Type),
    Mod,
    Floor,
    Round,
    IntegerToDouble,
    DoubleToInteger,
    AddMonths,
    And,
    Or,
    NOf,
    Not,
    EqualIgnoreCase,
    StartsWith,
    EndsWith,
    Contains,
    RegexpMatch,
    LowerCase,
    Concatenate,
    IntegerFromString,
    StringFromInteger,
    OneAndOnly(Type),
    BagSize(Type),
    IsIn(Type),
    Bag(Type),
    Intersection(Type),
    Union(Type),
    AtLeastOneMemberOf(Type),
    Subset(Type),
    SetEquals(Type),
    AccessPermitted,
    IpAddressInRange,
}

impl Function {
    pub fn uri(self, version: Version) -> String {
        let typed = |data_type: Type, name| {
            (if data_type == Type::IpAddress { "2.0" } else { "1.0" }, format!("{}-{name}", data_type.name()))
        };
        let named = |since, name: &str| (since, name.to_owned());
        let (since, name) = match self {
            Self::Equal(data_type) => typed(data_type, "equal"),
            Self::Less(data_type) => typed(data_type, "less-than"),
            Self::LessOrEqual(data_type) => typed(data_type, "less-than-or-equal"),
            Self::Greater(data_type) => typed(data_type, "greater-than"),
            Self::GreaterOrEqual(data_type) => typed(data_type, "greater-than-or-equal"),
            Self::Add(data_type) => typed(data_type, "add"),
            Self::Subtract(data_type) => typed(data_type, "subtract"),
            Self::Multiply(data_type) => typed(data_type, "multiply"),
            Self::Divide(data_type) => typed(data_type, "divide"),
            Self::Abs(data_type) => typed(data_type, "abs"),
            Self::Mod => named("1.0", "integer-mod"),
            Self::Floor => named("1.0", "floor"),
            Self::Round => named("1.0", "round"),
            Self::IntegerToDouble => named("1.0", "integer-to-double"),
            Self::DoubleToInteger => named("1.0", "double-to-integer"),
            Self::AddMonths => named(renamed_in_3_0(version), "date-add-yearMonthDuration"),
            Self::And => named("1.0", "and"),
            Self::Or => named("1.0", "or"),
            Self::NOf => named("1.0", "n-of"),
            Self::Not => named("1.0", "not"),
            Self::EqualIgnoreCase => named("3.0", "string-equal-ignore-case"),
            Self::StartsWith => named("3.0", "string-starts-with"),
            Self::EndsWith => named("3.0", "string-ends-with"),
            Self::Contains => named("3.0", "string-contains"),
            Self::RegexpMatch => named("1.0", "string-regexp-match"),
            Self::LowerCase => named("1.0", "string-normalize-to-lower-case"),
            Self::Concatenate => named("2.0", "string-concatenate"),
            Self::IntegerFromString => named("3.0", "integer-from-string"),
            Self::StringFromInteger => named("3.0", "string-from-integer"),
            Self::OneAndOnly(data_type) => typed(data_type, "one-and-only"),
            Self::BagSize(data_type) => typed(data_type, "bag-size"),
            Self::IsIn(data_type) => typed(data_type, "is-in"),
            Self::Bag(data_type) => typed(data_type, "bag"),
            Self::Intersection(data_type) => typed(data_type, "intersection"),
            Self::Union(data_type) => typed(data_type, "union"),
            Self::AtLeastOneMemberOf(data_type) => typed(data_type, "at-least-one-member-of"),
            Self::Subset(data_type) => typed(data_type, "subset"),
            Self::SetEquals(data_type) => typed(data_type, "set-equals"),
            Self::AccessPermitted => named("3.0", "access-permitted"),
            Self::IpAddressInRange => return "urn:trilby:function:ipAddress-in-range".into(),
        };
        format!("urn:oasis:names:tc:xacml:{since}:function:{name}")
    }
}

/// §A.3.12
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum HigherOrder {
    AnyOf,
    AllOf,
    AnyOfAny,
    AllOfAny,
    AnyOfAll,
    AllOfAll,
    Map,
}

impl HigherOrder {
    pub fn uri(self, version: Version) -> String {
        let (since, name) = match self {
            Self::AnyOf => (renamed_in_3_0(version), "any-of"),
            Self::AllOf => (renamed_in_3_0(version), "all-of"),
            Self::AnyOfAny => (renamed_in_3_0(version), "any-of-any"),
            Self::AllOfAny => ("1.0", "all-of-any"),
            Self::AnyOfAll => ("1.0", "any-of-all"),
            Self::AllOfAll => ("1.0", "all-of-all"),
            Self::Map => (renamed_in_3_0(version), "map"),
        };
        format!("urn:oasis:names:tc:xacml:{since}:function:{name}")
    }
}

/// §10.2.9
fn renamed_in_3_0(version: Version) -> &'static str {
    match version {
        Version::V2 => "1.0",
        Version::V3 => "3.0",
    }
}
