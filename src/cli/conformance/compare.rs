//! Whether a response is the expected one.
//!
//! The decision, the status code, obligations, advice, echoed attributes and the policy list
//! count, each in any order and with values compared by type. A status's message and detail do not.

use crate::xacml::{Directive, Outcome, Response, Status, Value, quoted};

/// `None` if they agree, else the two side by side.
pub fn difference(expected: &Response, actual: &Response) -> Option<String> {
    // Only 1.x and 2.0 can say which resource a result is about, and for a single result they need not.
    let names_resources = [expected, actual]
        .iter()
        .all(|response| response.outcomes().iter().all(|outcome| outcome.resource_id().is_some()));
    let agree = |expected: &Outcome, actual: &Outcome| {
        agree(expected, actual) && (!names_resources || expected.resource_id() == actual.resource_id())
    };
    if same_items(expected.outcomes(), actual.outcomes(), agree) {
        return None;
    }
    let causes = actual.outcomes().iter().filter_map(Outcome::status).map(|status| format!("\n({status})"));
    Some(side_by_side(&describe(expected), &describe(actual)) + &causes.collect::<String>())
}

fn agree(expected: &Outcome, actual: &Outcome) -> bool {
    let same_directive = |one: &Directive, other: &Directive| {
        one.id() == other.id() && same_items(one.assignments(), other.assignments(), PartialEq::eq)
    };
    let policies = |outcome: &Outcome| outcome.details().policies.clone().unwrap_or_default();
    expected.decision() == actual.decision()
        && expected.status().map(Status::code) == actual.status().map(Status::code)
        && same_items(expected.obligations(), actual.obligations(), same_directive)
        && same_items(expected.advice(), actual.advice(), same_directive)
        && same_items(&echoes(expected), &echoes(actual), PartialEq::eq)
        && same_items(&policies(expected), &policies(actual), PartialEq::eq)
}

/// Category, id, issuer and value, however the values are grouped into attributes.
fn echoes(outcome: &Outcome) -> Vec<(&str, &str, Option<&str>, &Value)> {
    let echoes = outcome.details().echoes.iter();
    echoes
        .flat_map(|echo| echo.values.iter().map(|value| (&*echo.category, &*echo.id, echo.issuer.as_deref(), value)))
        .collect()
}

fn same_items<T>(expected: &[T], actual: &[T], are_equal: impl Fn(&T, &T) -> bool) -> bool {
    let mut unmatched: Vec<_> = actual.iter().collect();
    let has_match = |item| {
        unmatched.iter().position(|other| are_equal(item, other)).map(|position| unmatched.remove(position)).is_some()
    };
    expected.len() == actual.len() && expected.iter().all(has_match)
}

fn describe(response: &Response) -> Vec<String> {
    let typed = |value: &Value| format!("{} ({})", quoted(&value.written()), value.data_type());
    let mut lines = Vec::new();
    for outcome in response.outcomes() {
        lines.push(format!(
            "{}{}",
            outcome.decision(),
            outcome.resource_id().map(|id| format!(" for {}", quoted(id))).unwrap_or_default()
        ));
        lines.extend(
            outcome
                .status()
                .map(|status| format!("  status {}", status.code().uri().rsplit(':').next().unwrap_or_default())),
        );
        for (kind, directives) in [("obligation", outcome.obligations()), ("advice", outcome.advice())] {
            for directive in directives {
                lines.push(format!("  {kind} {}", quoted(directive.id())));
                lines.extend(
                    directive
                        .assignments()
                        .iter()
                        .map(|assignment| format!("    {} = {}", quoted(assignment.id()), typed(assignment.value()))),
                );
            }
        }
        lines.extend(
            echoes(outcome)
                .into_iter()
                .map(|(_, id, _, value)| format!("  attribute {} = {}", quoted(id), typed(value))),
        );
        lines.extend(
            outcome
                .details()
                .policies
                .iter()
                .flatten()
                .map(|policy| format!("  {} {} {}", policy.kind, quoted(&policy.id), policy.version)),
        );
    }
    lines
}

pub fn side_by_side(expected: &[String], actual: &[String]) -> String {
    const HEADING: &str = "expected";
    let width = expected.iter().map(|line| line.chars().count()).fold(HEADING.len(), usize::max);
    let row = |left: &str, right: &str| format!("{left:width$} | {right}").trim_end().to_owned();
    let rows = (0..expected.len().max(actual.len())).map(|number| {
        row(expected.get(number).map_or("", String::as_str), actual.get(number).map_or("", String::as_str))
    });
    std::iter::once(row(HEADING, "actual")).chain(rows).collect::<Vec<_>>().join("\n")
}
