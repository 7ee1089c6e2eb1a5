//! Reads a response document with parsers that are not Trilby's.

use serde_json::Value as Json;

/// The parts of the results that every dialect has.
#[derive(Debug)]
pub struct Summary {
    /// `None` for JSON.
    pub namespace: Option<String>,
    pub decisions: Vec<String>,
    pub codes: Vec<String>,
    pub messages: Vec<String>,
}

impl Summary {
    /// Panics unless the response is well-formed.
    pub fn read(response: &str) -> Self {
        if response.starts_with('{') { Self::from_json(response) } else { Self::from_xml(response) }
    }

    fn from_json(response: &str) -> Self {
        let json: Json = serde_json::from_str(response).unwrap_or_else(|error| panic!("{error}\n{response}"));
        let results = json["Response"].as_array().unwrap_or_else(|| panic!("there is no list of results\n{response}"));
        let each =
            |pointer| results.iter().filter_map(|result| result.pointer(pointer)?.as_str()).map(String::from).collect();
        Self {
            namespace: None,
            decisions: each("/Decision"),
            codes: each("/Status/StatusCode/Value"),
            messages: each("/Status/StatusMessage"),
        }
    }

    fn from_xml(response: &str) -> Self {
        let document = roxmltree::Document::parse(response).unwrap_or_else(|error| panic!("{error}\n{response}"));
        let named = |name: &'static str| document.descendants().filter(move |node| node.has_tag_name(name));
        Self {
            namespace: document.root_element().tag_name().namespace().map(String::from),
            decisions: named("Decision").filter_map(|node| node.text()).map(String::from).collect(),
            codes: named("StatusCode").filter_map(|node| node.attribute("Value")).map(String::from).collect(),
            messages: named("StatusMessage").filter_map(|node| node.text()).map(String::from).collect(),
        }
    }
}
