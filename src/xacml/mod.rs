//! The XACML language: one model for versions 1.x, 2.0 and 3.0.
//!
//! Section numbers (§) refer to the XACML 3.0 core specification unless they say otherwise.

pub(crate) mod action;
mod algorithm;
mod attribute;
pub mod category;
pub(crate) mod content;
mod data_type;
mod directory;
pub(crate) mod explanation;
pub(crate) mod id;
pub(crate) mod policy;
pub(crate) mod request;
mod response;
mod status;
pub(crate) mod value;
mod version;

pub(crate) use algorithm::{Algorithm, Combines};
pub use attribute::AttributeKey;
pub(crate) use attribute::{Meaning, Slot};
pub use data_type::DataType;
pub use explanation::Explanation;
pub use request::Request;
pub use response::{Assignment, Decision, Directive, Outcome, Response};
pub(crate) use response::{Details, Echo, PolicyIdentifier};
pub(crate) use status::MissingAttribute;
pub use status::{Status, StatusCode};
pub(crate) use value::Values;
pub use value::{Value, ValueError};
pub(crate) use version::{PolicyVersion, VersionPattern, XacmlVersion};

/// Strips the four characters that XML counts as white space.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    if matches!(text.as_bytes(), [b'!'..=255, .., b'!'..=255]) {
        return text;
    }
    text.trim_matches([' ', '\t', '\r', '\n'])
}

/// Quotes a user's text for a message: escaped, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 160;
    if text.len() <= LONGEST && text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~')) {
        return ["`", text, "`"].concat();
    }
    let mut shown = String::from('`');
    for character in text.chars().take(LONGEST) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown.push('`');
    shown
}
