//! The messages that `Authorize` and `Decide` share.

use crate::proto::{self, attribute};
use crate::xacml::policy::PolicyKind;
use crate::xacml::request::Label;
use crate::xacml::{
    DataType, Decision, Directive, Explanation, Outcome, Request, Status, StatusCode, ValueType, category, quoted, trim,
};

pub fn read_attributes(attributes: &[proto::Attribute]) -> Result<Request, String> {
    let mut request = Request::new();
    for (position, attribute) in attributes.iter().enumerate() {
        read_attribute(&mut request, attribute).map_err(|cause| format!("attributes[{position}]: {cause}"))?;
    }
    Ok(request)
}

fn read_attribute(request: &mut Request, attribute: &proto::Attribute) -> Result<(), String> {
    let (category, id) = (category::expand(trim(&attribute.category)), trim(&attribute.id));
    // An attribute that no policy can see could switch off a Deny, so a slip is refused.
    if !category.contains(':') {
        return Err(format!(
            "the category {} is neither a URI nor AccessSubject, Resource, Action or Environment",
            quoted(category)
        ));
    } else if id.is_empty() {
        return Err("the id is empty".into());
    }
    let name = trim(&attribute.data_type);
    let data_type = match DataType::from_uri(name).or_else(|| DataType::from_name(name)) {
        Some(known) => ValueType::Known(known),
        None if name.is_empty() => ValueType::Known(DataType::String),
        None => ValueType::unknown(name)?,
    };
    let label = Label {
        category: category::check(category)?,
        id,
        issuer: Some(attribute.issuer.as_str()).filter(|issuer| !issuer.is_empty()),
        include_in_result: attribute.include_in_result,
    };
    label.check()?;
    for text in &attribute.values {
        request.add(label, data_type.parse(text)?);
    }
    Ok(())
}

impl From<&Outcome> for proto::Result {
    fn from(outcome: &Outcome) -> Self {
        let details = outcome.details();
        let echoes = details.echoes.iter().map(|echo| proto::Attribute {
            include_in_result: true,
            ..attribute(&echo.category, &echo.id, echo.issuer.as_deref(), &echo.values)
        });
        let policies = details.policies.iter().flatten().map(|policy| proto::PolicyIdentifier {
            id: policy.id.clone(),
            version: policy.version.clone(),
            is_policy_set: policy.kind == PolicyKind::PolicySet,
        });
        Self {
            decision: proto::Decision::from(outcome.decision()).into(),
            status: outcome.status().map(Into::into),
            obligations: outcome.obligations().iter().map(Into::into).collect(),
            advice: outcome.advice().iter().map(Into::into).collect(),
            attributes: echoes.collect(),
            policies: policies.collect(),
            resource_id: outcome.resource_id().unwrap_or_default().to_owned(),
            explanation: outcome.explanation().map(Into::into),
        }
    }
}

impl From<&Explanation> for proto::Explanation {
    fn from(explanation: &Explanation) -> Self {
        let source = explanation.decided_by.as_ref();
        Self {
            summary: explanation.summary().to_owned(),
            text: explanation.to_string(),
            decided_by: explanation.decided_by().unwrap_or_default().to_owned(),
            file: source.and_then(|source| source.file.as_deref()).unwrap_or_default().to_owned(),
            line: source.map_or(0, |source| source.line),
        }
    }
}

impl From<Decision> for proto::Decision {
    fn from(decision: Decision) -> Self {
        match decision {
            Decision::Permit => Self::Permit,
            Decision::Deny => Self::Deny,
            Decision::NotApplicable => Self::NotApplicable,
            Decision::Indeterminate => Self::Indeterminate,
        }
    }
}

impl From<&Status> for proto::Status {
    fn from(status: &Status) -> Self {
        let code = match status.code() {
            StatusCode::MissingAttribute => proto::StatusCode::MissingAttribute,
            StatusCode::SyntaxError => proto::StatusCode::SyntaxError,
            StatusCode::ProcessingError => proto::StatusCode::ProcessingError,
        };
        let missing = status.missing.iter().map(|missing| proto::Attribute {
            data_type: missing.key.data_type().uri().to_owned(),
            ..attribute(missing.key.category(), missing.key.id(), missing.issuer.as_deref(), &[])
        });
        Self { code: code.into(), message: status.message().to_owned(), missing_attributes: missing.collect() }
    }
}

impl From<&Directive> for proto::Directive {
    fn from(directive: &Directive) -> Self {
        let assignments = directive.assignments().iter().map(|assignment| proto::Assignment {
            id: assignment.id().to_owned(),
            value: assignment.value().to_string(),
            data_type: assignment.value().type_uri().to_owned(),
            category: assignment.category().unwrap_or_default().to_owned(),
            issuer: assignment.issuer().unwrap_or_default().to_owned(),
        });
        Self { id: directive.id().to_owned(), assignments: assignments.collect() }
    }
}
