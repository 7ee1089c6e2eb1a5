//! `AttributeValue` and its kin, which policies, requests and responses share (§5.31).

use super::{Problem, required};
use crate::xacml::content::{Node, XPathExpression};
use crate::xacml::name::check_length;
use crate::xacml::{DataType, Value, ValueType, trim};

/// Reads `element` as a value of a known type. Comments and CDATA inside it make no difference.
pub fn read(element: Node<'_>, data_type: DataType) -> Result<Value, Problem> {
    if data_type == DataType::XPathExpression {
        let category = trim(required(element, "XPathCategory")?);
        check_length("category", category).map_err(|message| Problem::at(element, "limit", message))?;
        return Ok(XPathExpression::value(category, &element.text(), element.bindings()));
    }
    Value::parse(data_type, &element.text())
        .map_err(|error| Problem::at(element, "invalid-value", error.cause()).hint(error.expected()))
}

/// Reads a value in a request or a response, where a type need not be known.
pub fn read_any(element: Node<'_>, type_uri: &str) -> Result<Value, Problem> {
    match DataType::from_uri(trim(type_uri)) {
        Some(_) if let Some(child) = element.elements().next() => Err(super::unexpected(child, element)),
        Some(data_type) => read(element, data_type),
        None => ValueType::unknown(trim(type_uri))
            .and_then(|unknown| unknown.parse(&element.text()))
            .map_err(|message| Problem::at(element, "unknown-type", message)),
    }
}
