//! Any RDF property of the resource, with the predicate as the attribute's id.

use oxrdf::Term;

use super::{Answer, Finder, Inquiry, Reply};
use crate::repository::vocabulary::MIME_TYPES;
use crate::repository::{Resource, text_of};
use crate::xacml::{AttributeKey, DataType, Value, Values, category};

pub struct Triples;

impl Finder for Triples {
    fn name(&self) -> &'static str {
        "triple"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        key.category() == category::RESOURCE
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let own = [key.id()];
        let predicates = spellings(&own);
        if let Some(carried) = super::aliases::carried(key, predicates, inquiry) {
            return carried;
        }
        let Some(place) = inquiry.place() else { return Answer::none() };
        // Leaving out a value that does not convert could switch off a Deny.
        match values(&place.resource, key.id(), key.data_type()) {
            (values, None) => Answer(Reply::Values(values)),
            (_, Some(cause)) => Answer::failed(format!("on {}, {cause}", place.path)),
        }
    }
}

/// The values that convert and, if any does not, why the first does not.
pub fn values(resource: &Resource, predicate: &str, data_type: DataType) -> (Values, Option<String>) {
    let (own, mut values, mut failure) = ([predicate], Values::new(), None);
    let predicates = spellings(&own);
    for object in predicates.iter().flat_map(|predicate| resource.objects(predicate)) {
        match convert(object, data_type) {
            // The MIME type may be there under both names.
            Ok(value) if predicates.len() > 1 && values.contains(&value) => {}
            Ok(value) => values.push(value),
            Err(cause) => failure = failure.or(Some(cause)),
        }
    }
    (values, failure)
}

/// The predicates that mean the same as the given one, itself among them.
pub fn spellings<'a>(own @ [predicate]: &'a [&'a str; 1]) -> &'a [&'a str] {
    if MIME_TYPES.contains(predicate) { &MIME_TYPES } else { own }
}

pub fn convert(object: &Term, data_type: DataType) -> Result<Value, String> {
    parse(text_of(object).ok_or("the value is a blank node")?, data_type)
}

pub fn parse(text: &str, data_type: DataType) -> Result<Value, String> {
    Value::parse(data_type, text).or_else(|error| {
        // A date is the dateTime at which it begins, and a dateTime has a date.
        let other = match data_type {
            DataType::DateTime => Value::parse(DataType::Date, text),
            DataType::Date => Value::parse(DataType::DateTime, text),
            _ => return Err(error.to_string()),
        };
        other.and_then(|other| other.convert(data_type)).map_err(|_| error.to_string())
    })
}
