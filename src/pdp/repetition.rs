//! Each of a call's decisions may repeat much of its request, so a small call could have an enormous answer or log.

use crate::limits::{self, Limits};
use crate::xacml::request::Attribute;
use crate::xacml::value::Typed;
use crate::xacml::{Details, Explanation, Outcome, Request, Status, Value};

/// How many requests' worth may be logged in all.
const MOST_LOGGED_REQUESTS: usize = 64;
/// Results are held until the last is made, and then once more in writing.
const MOST_RETURNED_REQUESTS: usize = 32;
/// Explanations are held in several forms on their way out.
const MOST_EXPLAINING_REQUESTS: usize = 8;
/// So much of each line in the log is free, or a large scope could not be logged.
const USUAL_LINE_BYTES: usize = 2 << 10;
/// About what an item of an answer takes besides its texts.
const ITEM_BYTES: usize = 128;
/// What escaping adds to a character at most, as in `&quot;` and `\u0001`.
const ESCAPE_BYTES: usize = 5;

#[derive(Default)]
pub struct Repetition {
    logged_bytes: usize,
    returned_bytes: usize,
    explaining_bytes: usize,
}

impl Repetition {
    pub fn add_outcome(&mut self, outcome: &Outcome, limits: &Limits) -> Result<(), Status> {
        let details = outcome.details();
        self.explaining_bytes += details.explanations.iter().map(size_of_explanation).sum::<usize>();
        check("the size of the explanations", self.explaining_bytes, MOST_EXPLAINING_REQUESTS, limits)?;
        self.returned_bytes += size_of_result(details);
        check("the size of the results", self.returned_bytes, MOST_RETURNED_REQUESTS, limits)
    }

    pub fn add_line(&mut self, request: &Request, limits: &Limits) -> Result<(), Status> {
        let bytes: usize = request.attributes().iter().map(size_in_log).sum();
        self.logged_bytes += bytes.saturating_sub(USUAL_LINE_BYTES);
        check("the size of the logged attributes", self.logged_bytes, MOST_LOGGED_REQUESTS, limits)
    }
}

fn check(what: &str, bytes: usize, requests: usize, limits: &Limits) -> Result<(), Status> {
    let most = limits.worth_of_requests(requests);
    if bytes > most {
        return Err(Status::processing_error(limits::exceeded(what, "a multiple of max-request-bytes", most)));
    }
    Ok(())
}

fn size_of_text(text: &str) -> usize {
    let is_escaped = |byte: &u8| matches!(byte, ..b' ' | b'"' | b'&' | b'<' | b'>' | b'\\');
    text.len() + ESCAPE_BYTES * text.bytes().filter(is_escaped).count()
}

fn size_of_item<'t>(texts: impl IntoIterator<Item = &'t str>) -> usize {
    ITEM_BYTES + texts.into_iter().map(size_of_text).sum::<usize>()
}

fn size_of_value(value: &Value) -> usize {
    let context = match &value.0 {
        Typed::XPath(own) => {
            size_of_item(own.path.namespaces().iter().flat_map(<[&str; 2]>::from).chain([&*own.category]))
        }
        _ => 0,
    };
    context + size_of_item([value.type_uri(), &value.written()])
}

fn size_in_log(Attribute { key, issuer, values, .. }: &Attribute) -> usize {
    let names = [key.category(), key.id()].into_iter().chain(issuer.as_deref());
    let values_size: usize = values.iter().map(|value| size_of_text(&value.written()) + r#""","#.len()).sum();
    let names_size: usize = names.chain(values.first().map(Value::type_uri)).map(size_of_text).sum();
    r#"{"category":"","id":"","values":[],"data_type":""}"#.len() + names_size + values_size
}

fn size_of_result(details: &Details) -> usize {
    let Details { status, obligations, advice, echoes, policies, resource_id, decided_by: _, explanations: _ } =
        details;
    let texts = status.iter().map(Status::message).chain(resource_id.as_deref()).map(size_of_text);
    let echoes = echoes.iter().map(|own| {
        let names = [&*own.category, &own.id].into_iter().chain(own.issuer.as_deref());
        size_of_item(names) + own.values.iter().map(size_of_value).sum::<usize>()
    });
    let directives = obligations.iter().chain(advice).map(|own| {
        let assignments = own.assignments().iter().map(|part| part.id().len() + size_of_value(part.value()));
        size_of_item([own.id()]) + assignments.sum::<usize>()
    });
    let policies = policies.iter().flatten().map(|own| size_of_item([&*own.id]));
    texts.chain(echoes).chain(directives).chain(policies).sum()
}

fn size_of_explanation(explanation: &Explanation) -> usize {
    let attributes = explanation.attributes.iter();
    let texts = attributes.flat_map(|own| [&own.category, &own.id].into_iter().chain(&own.values));
    texts.chain(explanation.steps.iter().map(|step| &step.reason)).map(|text| size_of_item([&**text])).sum()
}
