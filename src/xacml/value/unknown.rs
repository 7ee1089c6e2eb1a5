//! Values of a type that Trilby does not know, kept so that they can be echoed.

use std::sync::Arc;

use super::{Typed, Value};
use crate::xacml::name::check_length;
use crate::xacml::{DataType, quoted};

/// The type that a request gives its values.
pub enum ValueType {
    Known(DataType),
    /// Its values share the URI.
    Unknown(Arc<str>),
}

#[derive(Debug, PartialEq)]
pub struct Other {
    pub(super) type_uri: Arc<str>,
    pub(super) text: Box<str>,
}

impl ValueType {
    /// No policy can see its values, so a slip for a known type is refused: it could switch off a Deny.
    pub fn unknown(uri: &str) -> Result<Self, String> {
        check_length("data type", uri)?;
        let name = uri.rsplit([':', '#']).next().unwrap_or(uri);
        match DataType::ALL.iter().find(|known| known.name().eq_ignore_ascii_case(name)) {
            Some(known) => Err(format!("unknown data type {}; did you mean `{}`?", quoted(uri), known.uri())),
            None if !uri.contains(':') => Err(format!("unknown data type {}", quoted(uri))),
            None => Ok(Self::Unknown(uri.into())),
        }
    }

    pub fn parse(&self, text: &str) -> Result<Value, String> {
        match self {
            Self::Known(data_type) => Value::parse(*data_type, text).map_err(|error| error.to_string()),
            Self::Unknown(uri) => Ok(Value(Typed::Other(Arc::new(Other { type_uri: uri.clone(), text: text.into() })))),
        }
    }
}
