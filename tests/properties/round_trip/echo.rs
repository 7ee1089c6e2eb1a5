//! Attributes with `IncludeInResult` come back as they were sent (§5.46), as another parser reads them.

use fastrand::Rng;
use serde_json::Value as Json;
use trilby::{DataType, Value, category};

use crate::engine::{self, wait};
use crate::generate::text::{self, DATA_TYPES};
use crate::generate::{chance, pick};
use crate::seeds;
use crate::write::request::{Dialect, Written};

#[test]
fn an_xml_response_returns_the_attributes_unchanged() {
    assert_echoes(Dialect::Xml3, read_xml);
}

#[test]
fn a_json_response_returns_the_attributes_unchanged() {
    assert_echoes(Dialect::Json, read_json);
}

fn assert_echoes(dialect: Dialect, read: fn(&str) -> Vec<Echo>) {
    let pdp = engine::permitting_all();
    seeds::check(10, |rng| {
        let attributes: Vec<Written> = (0..rng.usize(1..8)).map(|_| attribute(rng)).collect();
        let request = dialect.write(&attributes);
        let response = wait(pdp.decide_document(request.as_bytes()));
        let included = attributes.iter().filter(|attribute| attribute.include_in_result);
        let (mut sent, mut returned) = (included.flat_map(echoes_of).collect::<Vec<_>>(), read(&response));
        sent.sort();
        returned.sort();
        assert_eq!(returned, sent, "\nrequest:\n{request}\nresponse:\n{response}");
    });
}

fn attribute(rng: &mut Rng) -> Written {
    let data_type = if rng.bool() { DataType::String } else { pick(rng, &DATA_TYPES) };
    let is_unknown = data_type == DataType::String && chance(rng, 10);
    Written {
        category: if chance(rng, 70) {
            pick(rng, &[category::SUBJECT, category::RESOURCE]).into()
        } else {
            text::uri(rng)
        },
        id: if rng.bool() { "urn:test:repeated".into() } else { text::uri(rng) },
        issuer: rng.bool().then(|| text::awkward(rng)),
        data_type: if is_unknown { "urn:test:shelf-mark" } else { data_type.uri() }.into(),
        values: (0..rng.usize(1..4)).map(|_| text::spelling(rng, data_type)).collect(),
        include_in_result: chance(rng, 80),
    }
}

/// One value with its labels. How values are grouped into attributes is up to the writer.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Echo {
    category: String,
    id: String,
    issuer: Option<String>,
    data_type: String,
    text: String,
}

impl Echo {
    /// Text must come back to the letter. A number or a date may be spelt another way.
    fn new(category: &str, id: &str, issuer: Option<&str>, data_type: &str, text: &str) -> Self {
        let text = match DataType::from_uri(data_type) {
            None | Some(DataType::String | DataType::AnyUri) => text.into(),
            Some(known) => Value::parse(known, text).unwrap().to_string(),
        };
        Self {
            category: category.into(),
            id: id.into(),
            issuer: issuer.map(String::from),
            data_type: data_type.into(),
            text,
        }
    }
}

fn echoes_of(Written { category, id, issuer, data_type, values, .. }: &Written) -> Vec<Echo> {
    values.iter().map(|text| Echo::new(category, id, issuer.as_deref(), data_type, text)).collect()
}

fn read_xml(response: &str) -> Vec<Echo> {
    let document = roxmltree::Document::parse(response).unwrap_or_else(|error| panic!("{error}\n{response}"));
    let values = document.descendants().filter(|node| node.has_tag_name("AttributeValue"));
    let echoes = values.map(|value| {
        let inherited = |name| value.ancestors().find_map(|node| node.attribute(name));
        let required = |name| inherited(name).unwrap_or_else(|| panic!("a value has no `{name}`\n{response}"));
        let text = value.text().unwrap_or_default();
        Echo::new(required("Category"), required("AttributeId"), inherited("Issuer"), required("DataType"), text)
    });
    echoes.collect()
}

fn read_json(response: &str) -> Vec<Echo> {
    let json: Json = serde_json::from_str(response).unwrap_or_else(|error| panic!("{error}\n{response}"));
    let text = |json: &Json| json.as_str().map_or_else(|| json.to_string(), String::from);
    let mut echoes = Vec::new();
    for group in items(&json["Response"][0]["Category"]) {
        for attribute in items(&group["Attribute"]) {
            echoes.extend(echoes_of(&Written {
                category: text(&group["CategoryId"]),
                id: text(&attribute["AttributeId"]),
                issuer: attribute.get("Issuer").map(text),
                data_type: text(&attribute["DataType"]),
                values: items(&attribute["Value"]).iter().map(text).collect(),
                include_in_result: true,
            }));
        }
    }
    echoes
}

fn items(json: &Json) -> &[Json] {
    match json {
        Json::Null => &[],
        Json::Array(items) => items,
        one => std::slice::from_ref(one),
    }
}
