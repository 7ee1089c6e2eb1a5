//! Writes and reads a response (§5).

use serde_json::{Map, Value as Json, json};

use super::document::{self, Object};
use super::value;
use crate::xacml::policy::PolicyKind;
use crate::xacml::{
    Assignment, Decision, Directive, Echo, Outcome, PolicyIdentifier, Response, Status, StatusCode, category, quoted,
};

const KINDS: [PolicyKind; 2] = [PolicyKind::Policy, PolicyKind::PolicySet];

pub fn write_response(response: &Response) -> String {
    format!("{:#}\n", json!({"Response": response.outcomes().iter().map(write_result).collect::<Json>()}))
}

/// An object of those members that say something.
fn object<const N: usize>(members: [(&str, Json); N]) -> Map<String, Json> {
    let says_something = |json: &Json| !json.is_null() && !json.as_array().is_some_and(Vec::is_empty);
    members.into_iter().filter(|(_, json)| says_something(json)).map(|(name, json)| (name.to_owned(), json)).collect()
}

fn write_result(outcome: &Outcome) -> Map<String, Json> {
    let details = outcome.details();
    let categories = details.echoes.chunk_by(|one, next| one.category == next.category).map(|echoes| {
        json!({"CategoryId": echoes.first().map(|echo| &echo.category), "Attribute": echoes.iter().map(write_echo).collect::<Json>()})
    });
    let policies = details.policies.as_ref().map(|policies| {
        object(KINDS.map(|kind| {
            let of_kind = policies.iter().filter(|policy| policy.kind == kind);
            (kind.reference_name(), of_kind.map(|policy| json!({"Id": policy.id, "Version": policy.version})).collect())
        }))
    });
    object([
        ("Decision", outcome.decision().name().into()),
        ("Status", write_status(outcome.status()).into()),
        ("Obligations", details.obligations.iter().map(write_directive).collect()),
        ("AssociatedAdvice", details.advice.iter().map(write_directive).collect()),
        ("Category", categories.collect()),
        ("PolicyIdentifierList", policies.into()),
    ])
}

fn write_status(status: Option<&Status>) -> Map<String, Json> {
    let missing = status.and_then(|status| status.missing.as_ref()).map(|missing| {
        object([
            ("AttributeId", missing.key.id().into()),
            ("Category", missing.key.category().into()),
            ("DataType", missing.key.data_type().uri().into()),
            ("Issuer", missing.issuer.as_deref().into()),
        ])
    });
    object([
        ("StatusCode", json!({"Value": status.map_or(StatusCode::OK_URI, |status| status.code.uri())})),
        ("StatusMessage", status.map(Status::message).into()),
        ("StatusDetail", missing.into_iter().collect()),
    ])
}

fn write_directive(directive: &Directive) -> Map<String, Json> {
    let assignment = |assignment: &Assignment| {
        let mut members = object([
            ("AttributeId", assignment.id().into()),
            ("Category", assignment.category().into()),
            ("Issuer", assignment.issuer().into()),
        ]);
        members.extend(value::write(std::slice::from_ref(assignment.value())));
        members
    };
    object([
        ("Id", directive.id().into()),
        ("AttributeAssignment", directive.assignments().iter().map(assignment).collect()),
    ])
}

fn write_echo(echo: &Echo) -> Map<String, Json> {
    let mut members = object([
        ("AttributeId", (*echo.id).into()),
        ("Issuer", echo.issuer.as_deref().into()),
        ("IncludeInResult", true.into()),
    ]);
    members.extend(value::write(&echo.values));
    members
}

pub fn read_response(text: &str) -> Result<Response, String> {
    let json = document::parse(text)?;
    let top = Object::new(&json, "the document".into())?;
    let response = Response { outcomes: top.objects("Response")?.iter().map(read_result).collect::<Result<_, _>>()? };
    if response.outcomes.is_empty() { Err(top.error("there is no `Response` with a result")) } else { Ok(response) }
}

fn read_result(result: &Object<'_>) -> Result<Outcome, String> {
    result.only(&["Decision", "Status", "Obligations", "AssociatedAdvice", "Category", "PolicyIdentifierList"])?;
    let decision = result.required("Decision")?;
    let mut outcome = Outcome::new(
        Decision::from_name(decision).ok_or_else(|| result.error(format!("unknown decision {}", quoted(decision))))?,
    );
    let details = outcome.details_mut();
    for status in result.objects("Status")? {
        for code in status.objects("StatusCode")? {
            let uri = code.required("Value")?;
            let message = status.string("StatusMessage")?.unwrap_or_default();
            details.status = StatusCode::from_uri(uri).map(|code| Status::new(code, message));
            if details.status.is_none() && uri != StatusCode::OK_URI {
                return Err(code.error(format!("unknown status code {}", quoted(uri))));
            }
        }
    }
    details.obligations = result.objects("Obligations")?.iter().map(read_directive).collect::<Result<_, _>>()?;
    details.advice = result.objects("AssociatedAdvice")?.iter().map(read_directive).collect::<Result<_, _>>()?;
    for group in result.objects("Category")? {
        for attribute in group.objects("Attribute")? {
            details.echoes.push(Echo {
                category: category::expand(group.required("CategoryId")?).into(),
                id: attribute.required("AttributeId")?.into(),
                issuer: attribute.string("Issuer")?.map(Box::from),
                values: value::read(&attribute)?,
            });
        }
    }
    for list in result.objects("PolicyIdentifierList")? {
        let policies = details.policies.get_or_insert_default();
        for kind in KINDS {
            for policy in list.objects(kind.reference_name())? {
                policies.push(PolicyIdentifier {
                    kind,
                    id: policy.required("Id")?.into(),
                    version: policy.string("Version")?.unwrap_or("1.0").into(),
                });
            }
        }
    }
    Ok(outcome)
}

fn read_directive(directive: &Object<'_>) -> Result<Directive, String> {
    let mut assignments = Vec::new();
    for assignment in directive.objects("AttributeAssignment")? {
        let (id, category, issuer) =
            (assignment.required("AttributeId")?, assignment.string("Category")?, assignment.string("Issuer")?);
        let assign = |value| Assignment {
            id: id.into(),
            category: category.map(Box::from),
            issuer: issuer.map(Box::from),
            value,
        };
        assignments.extend(value::read(&assignment)?.into_iter().map(assign));
    }
    Ok(Directive { id: directive.required("Id")?.into(), assignments })
}
