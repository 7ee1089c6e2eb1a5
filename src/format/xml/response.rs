//! Reads a `Response` of any version, to compare it with another.
//!
//! It passes over what a comparison ignores, and so also over slips in the published suites.

use super::{Problem, parse, required, value};
use crate::format::{Diagnostic, Lines};
use crate::limits::Limits;
use crate::xacml::content::Node;
use crate::xacml::policy::PolicyKind;
use crate::xacml::{
    Assignment, Decision, Directive, Echo, Outcome, PolicyIdentifier, Response, Status, StatusCode, quoted, trim,
};

pub fn read_response(text: &str, limits: &Limits) -> Result<Response, Diagnostic> {
    let read = parse(text, limits).and_then(|tree| {
        let results = named(tree.document(), "Response").flat_map(|root| named(root, "Result"));
        let response = Response { outcomes: results.map(read_result).collect::<Result<_, _>>()? };
        if response.outcomes.is_empty() {
            Err(Problem::new(0, "missing-element", "no `Response` with a `Result`"))
        } else {
            Ok(response)
        }
    });
    read.map_err(|problem| problem.locate(&Lines::of(text)))
}

fn named<'t>(parent: Node<'t>, name: &'static str) -> impl Iterator<Item = Node<'t>> {
    parent.elements().filter(move |child| child.name() == name)
}

fn read_result(result: Node<'_>) -> Result<Outcome, Problem> {
    let decision = named(result, "Decision").next().and_then(|decision| Decision::from_name(trim(&decision.text())));
    let mut outcome =
        Outcome::new(decision.ok_or_else(|| Problem::at(result, "invalid-value", "`Result` has no valid `Decision`"))?);
    let details = outcome.details_mut();
    details.resource_id = result.attribute("ResourceId").map(str::to_owned);
    for child in result.elements() {
        match child.name() {
            "Decision" => {}
            "Status" => details.status = read_status(child)?,
            "Obligations" => details.obligations = read_directives(child, "ObligationId")?,
            "AssociatedAdvice" => details.advice = read_directives(child, "AdviceId")?,
            "Attributes" => {
                for attribute in named(child, "Attribute") {
                    details.echoes.push(read_echo(attribute, required(child, "Category")?)?);
                }
            }
            "PolicyIdentifierList" => details.policies = Some(child.elements().map(read_identifier).collect()),
            _ => return Err(super::unexpected(child, result)),
        }
    }
    Ok(outcome)
}

fn read_status(status: Node<'_>) -> Result<Option<Status>, Problem> {
    let Some(code) = named(status, "StatusCode").next() else { return Ok(None) };
    let message = named(status, "StatusMessage").next().map(Node::text).unwrap_or_default();
    match trim(required(code, "Value")?) {
        StatusCode::OK_URI => Ok(None),
        uri => match StatusCode::from_uri(uri) {
            Some(code) => Ok(Some(Status::new(code, message))),
            None => Err(Problem::at(code, "invalid-value", format!("unknown status code {}", quoted(uri)))),
        },
    }
}

fn read_directives(list: Node<'_>, id: &str) -> Result<Vec<Directive>, Problem> {
    let assignment = |element: Node<'_>| {
        Ok(Assignment {
            id: trim(required(element, "AttributeId")?).into(),
            category: element.attribute("Category").map(Box::from),
            issuer: element.attribute("Issuer").map(Box::from),
            value: value::read_any(element, required(element, "DataType")?)?,
        })
    };
    let directive = |element: Node<'_>| {
        Ok(Directive {
            id: trim(required(element, id)?).into(),
            assignments: element.elements().map(assignment).collect::<Result<_, Problem>>()?,
        })
    };
    list.elements().map(directive).collect()
}

fn read_echo(attribute: Node<'_>, category: &str) -> Result<Echo, Problem> {
    let values = attribute.elements().map(|value| value::read_any(value, required(value, "DataType")?));
    Ok(Echo {
        category: category.into(),
        id: required(attribute, "AttributeId")?.into(),
        issuer: attribute.attribute("Issuer").map(Box::from),
        values: values.collect::<Result<_, _>>()?,
    })
}

fn read_identifier(reference: Node<'_>) -> PolicyIdentifier {
    PolicyIdentifier {
        kind: if reference.name() == PolicyKind::Policy.reference_name() {
            PolicyKind::Policy
        } else {
            PolicyKind::PolicySet
        },
        id: trim(&reference.text()).to_owned(),
        version: reference.attribute("Version").unwrap_or("1.0").to_owned(),
    }
}
