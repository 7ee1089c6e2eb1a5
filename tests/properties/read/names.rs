//! What identifiers stand for.

use crate::model::{Algorithm, Category, Function, HigherOrder, Key, Type, Version};

/// The model's names are static, which keeps a key `Copy`, so the few that are read are leaked.
pub fn key(category_uri: &str, id: &str, type_uri: &str) -> Key {
    Key { category: category(category_uri), id: id.to_owned().leak(), data_type: data_type(type_uri) }
}

pub fn category(uri: &str) -> Category {
    Category::ALL.into_iter().find(|own| own.uri() == uri).unwrap_or_else(|| Category::Other(uri.to_owned().leak()))
}

pub fn data_type(uri: &str) -> Type {
    Type::ALL.into_iter().find(|own| own.uri() == uri).unwrap_or_else(|| unknown(uri))
}

pub fn function(uri: &str) -> Function {
    use Function::*;
    let families =
        [Equal, Less, LessOrEqual, Greater, GreaterOrEqual, OneAndOnly, IsIn, Bag, AtLeastOneMemberOf, Subset];
    let typed = families.into_iter().flat_map(|family| Type::ALL.map(family));
    let mut all = typed.chain([And, Or, Not, AccessPermitted, IpAddressInRange]);
    all.find(|own| own.uri(Version::V3) == uri).unwrap_or_else(|| unknown(uri))
}

pub fn higher_order(uri: &str) -> HigherOrder {
    use HigherOrder::*;
    let mut all = [AnyOf, AllOf, AnyOfAny, AllOfAny, AnyOfAll, AllOfAll, Map].into_iter();
    all.find(|own| own.uri(Version::V3) == uri).unwrap_or_else(|| unknown(uri))
}

/// §B.9. The flag says whether it goes by its `ordered-` name.
pub fn algorithm(uri: &str) -> (Algorithm, bool) {
    let [.., since, _, name] = uri.split(':').collect::<Vec<_>>()[..] else { unknown(uri) };
    let algorithm = match (since, name.trim_start_matches("ordered-")) {
        ("3.0", "deny-overrides") => Algorithm::DenyOverrides,
        ("3.0", "permit-overrides") => Algorithm::PermitOverrides,
        ("3.0", "deny-unless-permit") => Algorithm::DenyUnlessPermit,
        ("3.0", "permit-unless-deny") => Algorithm::PermitUnlessDeny,
        ("1.0", "first-applicable") => Algorithm::FirstApplicable,
        ("1.0", "only-one-applicable") => Algorithm::OnlyOneApplicable,
        ("1.0" | "1.1", "deny-overrides") => Algorithm::LegacyDenyOverrides,
        ("1.0" | "1.1", "permit-overrides") => Algorithm::LegacyPermitOverrides,
        _ => unknown(uri),
    };
    (algorithm, name.starts_with("ordered-"))
}

fn unknown(uri: &str) -> ! {
    panic!("the interpreter's reader does not know `{uri}`")
}
