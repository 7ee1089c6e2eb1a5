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
pub(crate) mod name;
pub(crate) mod policy;
mod quoting;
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
pub(crate) use quoting::{is_unprintable, printable, quoted, with_quotes};
pub use request::Request;
pub use response::{Assignment, Decision, Directive, Outcome, Response};
pub(crate) use response::{Details, Echo, PolicyIdentifier};
pub(crate) use status::MissingAttribute;
pub use status::{Status, StatusCode};
pub use value::{Value, ValueError};
pub(crate) use value::{ValueType, Values};
pub(crate) use version::{PolicyVersion, VersionPattern, XacmlVersion};

/// Strips the four characters that XML counts as white space.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    if matches!(text.as_bytes(), [b'!'..=255, .., b'!'..=255]) {
        return text;
    }
    text.trim_matches([' ', '\t', '\r', '\n'])
}
