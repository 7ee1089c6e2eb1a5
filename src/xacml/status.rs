//! Why a decision could not be made (§5.54 to §5.58).

use std::fmt;

use super::Slot;

/// The kinds of error that XACML tells apart (XACML 3.0 §B.8).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StatusCode {
    /// An attribute that must be present was not.
    MissingAttribute,
    /// The request, or a value in it, was malformed.
    SyntaxError,
    /// Evaluation failed, or something that it needed could not be had.
    ProcessingError,
}

impl StatusCode {
    pub(crate) const OK_URI: &str = "urn:oasis:names:tc:xacml:1.0:status:ok";

    /// The code's identifier in XACML.
    pub fn uri(self) -> &'static str {
        match self {
            Self::MissingAttribute => "urn:oasis:names:tc:xacml:1.0:status:missing-attribute",
            Self::SyntaxError => "urn:oasis:names:tc:xacml:1.0:status:syntax-error",
            Self::ProcessingError => "urn:oasis:names:tc:xacml:1.0:status:processing-error",
        }
    }

    pub(crate) fn from_uri(uri: &str) -> Option<Self> {
        [Self::MissingAttribute, Self::SyntaxError, Self::ProcessingError].into_iter().find(|code| code.uri() == uri)
    }
}

/// The cause of an Indeterminate decision.
#[derive(Debug, Clone)]
pub struct Status {
    pub(crate) code: StatusCode,
    pub(crate) message: String,
    pub(crate) missing: Option<MissingAttribute>,
}

#[derive(Debug, Clone)]
pub(crate) struct MissingAttribute {
    pub key: Slot,
    pub issuer: Option<Box<str>>,
}

impl Status {
    pub(crate) fn new(code: StatusCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), missing: None }
    }

    pub(crate) fn syntax_error(message: impl Into<String>) -> Self {
        Self::new(StatusCode::SyntaxError, message)
    }

    pub(crate) fn processing_error(message: impl Into<String>) -> Self {
        Self::new(StatusCode::ProcessingError, message)
    }

    /// The kind of error.
    pub fn code(&self) -> StatusCode {
        self.code
    }

    /// The cause, for a person. Its wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // It may hold the words of a finder or of a remote server.
        f.write_str(&super::printable(&self.message))
    }
}

impl std::error::Error for Status {}
