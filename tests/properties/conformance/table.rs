//! The decisions behind each row of an `Access.txt`.

use std::fs;
use std::path::Path;

use trilby::{AccessRequest, Authorization, DataType, Decision, Request, Value, category};

use super::account::{ACTION_ID, Account, RESOURCE_ID};
use super::case::Case;
use super::{Comparison, Ruling};
use crate::engine::wait;

const CURRENT_DATE_TIME: &str = "urn:oasis:names:tc:xacml:1.0:environment:current-dateTime";
const REQUEST_TIME: &str = "urn:oasis:names:tc:xacml:1.0:subject:request-time";
const SCOPE: &str = "urn:oasis:names:tc:xacml:1.0:resource:scope";

/// Each row by name. Nothing if there is no such file.
pub fn compare(case: &Case, file: &Path) -> Vec<(String, Vec<Comparison>)> {
    let mut rows = Vec::new();
    for (number, line) in (1..).zip(fs::read_to_string(file).unwrap_or_default().lines()) {
        if let [who, actions, path, outcome, options @ ..] = &shlex::split(line).unwrap()[..] {
            let name = format!("{}:{number}: {line}", file.display());
            let row = Row { case, name: &name, who, options };
            let comparisons = row.compare(&actions.split(',').collect::<Vec<_>>(), path, outcome);
            rows.push((name, comparisons));
        }
    }
    rows
}

struct Row<'a> {
    case: &'a Case,
    name: &'a str,
    who: &'a str,
    options: &'a [String],
}

impl Row<'_> {
    fn compare(&self, actions: &[&str], path: &str, outcome: &str) -> Vec<Comparison> {
        let Ok(answer) = wait(self.case.pdp.authorize(&self.request(actions, path))) else {
            // The refusal is an error, which has no explanation.
            assert_eq!(outcome, "invalid", "{}", self.name);
            let ruling = Ruling { decision: Decision::Indeterminate, decided_by: None };
            return vec![Comparison::without_policy(ruling, Decision::Indeterminate)];
        };
        assert_eq!(outcome, if answer.is_allowed() { "allow" } else { "deny" }, "{}", self.name);
        let mut comparisons = self.explained(actions, path);
        // An answer explains neither what came before a refusal or after it, nor the descendants that may go.
        for action in actions.iter().filter(|_| actions.len() > 1) {
            comparisons.extend(self.explained(&[action], path));
        }
        for descendant in if actions.contains(&"remove") { self.descendants(path) } else { Vec::new() } {
            comparisons.extend(self.explained(&["remove"], &descendant));
        }
        comparisons
    }

    /// One comparison for each explanation in the answer.
    fn explained(&self, actions: &[&str], path: &str) -> Vec<Comparison> {
        let answer = wait(self.case.pdp.authorize(&self.request(actions, path))).unwrap();
        let is_administrator = self.options.iter().any(|option| option == "container-role=fedoraAdmin");
        let fewest = if answer.is_allowed() && !is_administrator { actions.len() } else { 1 };
        assert!(answer.explanations().len() >= fewest, "{}: an explanation is missing", self.name);
        let compare = |explained: Account| {
            if is_administrator {
                Comparison::without_policy(explained.ruling(answer.decision()), Decision::Permit)
            } else if self.case.effective_policy(answer.blocking_path()).is_none() {
                Comparison::without_policy(explained.ruling(answer.decision()), Decision::Indeterminate)
            } else {
                self.case.compare(answer.decision(), &explained, &self.probe_like(&explained, path))
            }
        };
        answer.explanations().iter().map(Account::of).map(compare).collect()
    }

    /// What is explained may be another action than was asked for, or a descendant of `path`.
    fn probe_like(&self, explained: &Account, path: &str) -> Account {
        let action = explained.carried_text(ACTION_ID).unwrap_or_else(|| panic!("{}: no policy was asked", self.name));
        let resource = explained.carried_text(RESOURCE_ID).unwrap();
        // Only the path as it was written tells which part of the resource is meant.
        let mut answer = self.probe(action, path);
        if answer.blocking_path() != Some(resource) {
            answer = self.probe(action, resource);
        }
        Account::of(&answer.explanations()[0])
    }

    fn probe(&self, action: &str, path: &str) -> Authorization {
        wait(self.case.probing.authorize(&self.request(&[action], path))).unwrap()
    }

    fn descendants(&self, path: &str) -> Vec<String> {
        let request = Request::new().with(category::RESOURCE, RESOURCE_ID, path);
        let response = wait(self.case.probing.decide(&request.with(category::RESOURCE, SCOPE, "Descendants")));
        response.outcomes()[1..].iter().map(|outcome| outcome.resource_id().unwrap().into()).collect()
    }

    fn request(&self, actions: &[&str], path: &str) -> AccessRequest {
        let first = AccessRequest::new(actions[0], path).explain();
        let request = actions[1..].iter().copied().fold(first, AccessRequest::action);
        let request = if self.who == "-" { request } else { request.user(self.who) };
        self.options.iter().fold(request, |request, option| with_option(request, option))
    }
}

fn with_option(request: AccessRequest, option: &str) -> AccessRequest {
    match option.split_once('=').unwrap() {
        ("group", group) => request.group(group),
        ("container-role", role) => request.container_role(role),
        ("fulfils", obligation) => request.fulfils(obligation),
        ("ip", address) => request.client_ip(address.parse().unwrap()),
        ("at", moment) => {
            let moment = Value::parse(DataType::DateTime, moment).unwrap();
            let request = request.attribute(category::ENVIRONMENT, CURRENT_DATE_TIME, moment.clone());
            request.attribute(category::SUBJECT, REQUEST_TIME, moment)
        }
        ("blocked-by" | "policy", _) => request,
        _ => panic!("`{option}` would be left out"),
    }
}
