//! Requests as XML of each version, and in the JSON profile.

use serde_json::{Value as Json, json};

use super::Xml;
use crate::model::{Category, Situation, Value};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dialect {
    Xml1,
    Xml2,
    Xml3,
    Json,
}

impl Dialect {
    pub const ALL: [Self; 4] = [Self::Xml1, Self::Xml2, Self::Xml3, Self::Json];

    /// That of both the request and the response.
    pub fn namespace(self) -> Option<&'static str> {
        match self {
            Self::Xml1 => Some("urn:oasis:names:tc:xacml:1.0:context"),
            Self::Xml2 => Some("urn:oasis:names:tc:xacml:2.0:context:schema:os"),
            Self::Xml3 => Some("urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"),
            Self::Json => None,
        }
    }

    pub fn write(self, attributes: &[Written]) -> String {
        match self {
            Self::Xml1 | Self::Xml2 => legacy_xml(self, attributes),
            Self::Xml3 => current_xml(attributes),
            Self::Json => json(attributes),
        }
    }
}

/// An attribute as text.
#[derive(Debug, Clone)]
pub struct Written {
    pub category: String,
    pub id: String,
    pub issuer: Option<String>,
    pub data_type: String,
    pub values: Vec<String>,
    pub include_in_result: bool,
}

pub fn written(situation: &Situation) -> Vec<Written> {
    let attributes = situation.attributes.iter().map(|attribute| Written {
        category: attribute.key.category.uri().into(),
        id: attribute.key.id.into(),
        issuer: attribute.issuer.map(String::from),
        data_type: attribute.key.data_type.uri().into(),
        values: attribute.values.iter().map(Value::other_text).collect(),
        include_in_result: false,
    });
    attributes.collect()
}

/// A category that came twice would ask for two decisions.
fn by_category(attributes: &[Written]) -> Vec<Vec<&Written>> {
    let mut sorted: Vec<&Written> = attributes.iter().collect();
    sorted.sort_by_key(|attribute| &attribute.category);
    sorted.chunk_by(|one, next| one.category == next.category).map(Vec::from).collect()
}

fn current_xml(attributes: &[Written]) -> String {
    let mut xml = Xml::default();
    let namespace = Dialect::Xml3.namespace();
    xml.start(
        "Request",
        &[("xmlns", namespace), ("ReturnPolicyIdList", Some("false")), ("CombinedDecision", Some("false"))],
    );
    for group in by_category(attributes) {
        xml.start("Attributes", &[("Category", Some(&group[0].category))]);
        for Written { id, issuer, data_type, values, include_in_result, .. } in group {
            let include = include_in_result.to_string();
            xml.start(
                "Attribute",
                &[("AttributeId", Some(id)), ("Issuer", issuer.as_deref()), ("IncludeInResult", Some(&include))],
            );
            values.iter().for_each(|value| xml.leaf("AttributeValue", &[("DataType", Some(data_type))], value));
            xml.end();
        }
        xml.end();
    }
    xml.end();
    xml.text
}

fn legacy_xml(dialect: Dialect, attributes: &[Written]) -> String {
    // In 1.x an `Attribute` holds one value.
    let most_values = if dialect == Dialect::Xml1 { 1 } else { usize::MAX };
    let mut xml = Xml::default();
    xml.start("Request", &[("xmlns", dialect.namespace())]);
    for category in Category::ALL {
        xml.start(&format!("{category:?}"), &[]);
        for Written { id, issuer, data_type, values, .. } in
            attributes.iter().filter(|one| one.category == category.uri())
        {
            for values in values.chunks(most_values) {
                xml.start(
                    "Attribute",
                    &[("AttributeId", Some(id)), ("DataType", Some(data_type)), ("Issuer", issuer.as_deref())],
                );
                values.iter().for_each(|value| xml.leaf("AttributeValue", &[], value));
                xml.end();
            }
        }
        xml.end();
    }
    xml.end();
    xml.text
}

fn json(attributes: &[Written]) -> String {
    let categories = by_category(attributes).into_iter().map(|group| {
        json!({"CategoryId": group[0].category, "Attribute": group.iter().copied().map(json_attribute).collect::<Json>()})
    });
    json!({"Request": {"Category": categories.collect::<Json>()}}).to_string()
}

fn json_attribute(attribute: &Written) -> Json {
    let mut values: Vec<Json> = attribute.values.iter().map(|text| json_value(&attribute.data_type, text)).collect();
    let mut object = json!({
        "AttributeId": attribute.id,
        "DataType": attribute.data_type,
        "Value": if values.len() == 1 { values.remove(0) } else { values.into() },
        "IncludeInResult": attribute.include_in_result,
    });
    if let Some(issuer) = &attribute.issuer {
        object["Issuer"] = json!(issuer);
    }
    object
}

/// JSON's own booleans and numbers, where they can hold the value (JSON profile §3.3.1).
fn json_value(data_type: &str, text: &str) -> Json {
    let native = match data_type.strip_prefix("http://www.w3.org/2001/XMLSchema#") {
        Some("boolean") => Some(json!(matches!(text, "true" | "1"))),
        Some("integer") => text.parse::<i64>().ok().map(Json::from),
        Some("double") => text.parse::<f64>().ok().filter(|number| number.is_finite()).map(Json::from),
        _ => None,
    };
    native.unwrap_or_else(|| json!(text))
}
