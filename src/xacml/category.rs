//! The standard attribute categories (XACML 3.0 §B.2). Any other text is a category too.

/// Who asks for access.
pub const SUBJECT: &str = "urn:oasis:names:tc:xacml:1.0:subject-category:access-subject";
/// What access is asked to.
pub const RESOURCE: &str = "urn:oasis:names:tc:xacml:3.0:attribute-category:resource";
/// What the subject wants to do.
pub const ACTION: &str = "urn:oasis:names:tc:xacml:3.0:attribute-category:action";
/// The circumstances: time, network and the like.
pub const ENVIRONMENT: &str = "urn:oasis:names:tc:xacml:3.0:attribute-category:environment";

/// The JSON profile's short names (its §4.2.2.1).
pub(crate) const SHORT_NAMES: [(&str, &str); 8] = [
    ("AccessSubject", SUBJECT),
    ("Resource", RESOURCE),
    ("Action", ACTION),
    ("Environment", ENVIRONMENT),
    ("RecipientSubject", "urn:oasis:names:tc:xacml:1.0:subject-category:recipient-subject"),
    ("IntermediarySubject", "urn:oasis:names:tc:xacml:1.0:subject-category:intermediary-subject"),
    ("Codebase", "urn:oasis:names:tc:xacml:1.0:subject-category:codebase"),
    ("RequestingMachine", "urn:oasis:names:tc:xacml:1.0:subject-category:requesting-machine"),
];

/// The category that `name` stands for: itself, unless it is a short name.
pub(crate) fn expand(name: &str) -> &str {
    SHORT_NAMES.iter().find(|(short, _)| *short == name).map_or(name, |(_, category)| category)
}

/// The standard category that `name` looks like a slip for: `Subject`, or a short name in XML.
pub(crate) fn meant_by(name: &str) -> Option<&'static str> {
    let names = SHORT_NAMES.iter().chain(&[("Subject", SUBJECT), ("access-subject", SUBJECT)]);
    names.into_iter().find(|(short, _)| short.eq_ignore_ascii_case(name)).map(|(_, category)| *category)
}

/// What no policy can see could switch off a Deny, so a slip is refused unless some policy has the same.
pub(crate) fn check(name: &str) -> Result<&str, String> {
    super::name::check_length("category", name)?;
    match meant_by(name) {
        Some(meant) if !super::Slot::has_category(name) => {
            Err(format!("no policy reads the category {}; did you mean `{meant}`?", super::quoted(name)))
        }
        _ if name.is_empty() => Err("the category is empty".into()),
        _ => Ok(name),
    }
}
