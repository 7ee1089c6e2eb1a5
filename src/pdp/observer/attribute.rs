//! An attribute as the decision log has it.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::xacml::request::{Attribute, Label};
use crate::xacml::{DataType, Request, Value, ValueType};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LoggedAttribute<'a> {
    pub category: Cow<'a, str>,
    pub id: Cow<'a, str>,
    pub values: Vec<Cow<'a, str>>,
    data_type: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    issuer: Option<Cow<'a, str>>,
    /// Its sender could name no data type.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    untyped: bool,
}

impl<'a> LoggedAttribute<'a> {
    pub fn all_of(request: &'a Request) -> Vec<Self> {
        let logged = |own: &'a Attribute| Self {
            category: own.key.category().into(),
            id: own.key.id().into(),
            values: own.values.iter().map(Value::written).collect(),
            data_type: own.values.first().map(Value::type_uri).unwrap_or_default().into(),
            issuer: own.issuer.as_deref().map(Cow::from),
            untyped: own.is_untyped,
        };
        request.attributes().iter().map(logged).collect()
    }

    /// An XPath's category and namespaces are not logged.
    pub fn is_whole(&self) -> bool {
        self.data_type != DataType::XPathExpression.uri()
    }

    pub fn add_to(&self, request: &mut Request) -> Result<(), String> {
        let Self { category, id, values, data_type, issuer, untyped } = self;
        if *untyped {
            request.push(Attribute::untyped(category, id, values.iter().map(|text| Value::from(&**text)).collect()));
            return Ok(());
        }
        let data_type = match DataType::from_uri(data_type) {
            Some(known) => ValueType::Known(known),
            None => ValueType::unknown(data_type)?,
        };
        let label = Label { category, id, issuer: issuer.as_deref(), include_in_result: false };
        for text in values {
            request.add(label, data_type.parse(text)?);
        }
        Ok(())
    }
}
