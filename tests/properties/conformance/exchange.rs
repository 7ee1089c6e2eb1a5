//! The individual decisions of a case's XACML request.

use std::fs;
use std::path::Path;

use serde_json::Value as Json;
use trilby::{Decision, Outcome, Request, StatusCode, category};

use super::account::{Account, RESOURCE_ID};
use super::case::Case;
use super::{Comparison, Ruling, file_name, trilby};
use crate::engine::wait;
use crate::response::Summary;

pub fn compare(case: &Case, file: &Path) -> Vec<Comparison> {
    let document = fs::read_to_string(file).unwrap();
    let response = file.with_file_name(file_name(file).replacen("Request", "Response", 1));
    let expected = Summary::read(&fs::read_to_string(response).unwrap());
    let is_invalid = expected.codes == [StatusCode::SyntaxError.uri()];
    let Ok(request) = Request::parse(document.as_bytes()).map(Request::explain) else {
        assert!(is_invalid, "{file:?} is refused");
        return vec![unreadable(file)];
    };

    let response = wait(case.pdp.decide(&request));
    assert_eq!(response.outcomes().len(), expected.decisions.len(), "the results of {file:?}");
    let first = &response.outcomes()[0];
    let as_a_whole = |due| Comparison::without_policy(account(first).ruling(first.decision()), due);
    let resource_id = request.values(category::RESOURCE, RESOURCE_ID).next().map(ToString::to_string);
    if is_invalid || case.effective_policy(resource_id.as_deref()).is_none() {
        vec![as_a_whole(Decision::Indeterminate)]
    } else if let Some(apart) = uncombined(&document) {
        // No one rule stands behind a combined decision.
        assert_eq!(first.decision().to_string(), expected.decisions[0], "{file:?}");
        individually(case, &apart).into_iter().chain([as_a_whole(first.decision())]).collect()
    } else {
        individually(case, &request)
    }
}

fn individually(case: &Case, request: &Request) -> Vec<Comparison> {
    let (response, probed) = (wait(case.pdp.decide(request)), wait(case.probing.decide(request)));
    assert_eq!(response.outcomes().len(), probed.outcomes().len());
    let pairs = response.outcomes().iter().zip(probed.outcomes());
    pairs.map(|(outcome, probed)| case.compare(outcome.decision(), &account(outcome), &account(probed))).collect()
}

/// The same request for its decisions apart, if it is for a combined one.
fn uncombined(document: &str) -> Option<Request> {
    let mut json: Json = serde_json::from_str(document).ok()?;
    let combined = json["Request"].as_object_mut()?.remove("CombinedDecision")?;
    (combined == true).then(|| Request::parse(json.to_string().as_bytes()).unwrap().explain())
}

/// The library takes no such request, so the program is asked why.
fn unreadable(file: &Path) -> Comparison {
    let output = trilby(&["decide", "--explain", file.to_str().unwrap()]);
    let (response, explanation) = output.split_once("\n\n").expect("an explanation follows the response");
    assert_eq!(Summary::read(response).decisions, ["Indeterminate"], "{file:?}");
    let decided_by = explanation.find("by rule ").map(|start| explanation[start..].into());
    Comparison::without_policy(Ruling { decision: Decision::Indeterminate, decided_by }, Decision::Indeterminate)
}

fn account(outcome: &Outcome) -> Account {
    Account::of(outcome.explanation().expect("it was asked for"))
}
