//! Cedar, with the policies parsed and each request and its entities built beforehand.

use std::hint::black_box;

use anyhow::Result;
use cedar_policy::{Authorizer, Context, Decision, Entities, PolicySet, Request, Response};
use serde::Deserialize;
use serde_json::Value;

use super::Decisions;
use crate::timing::Sample;
use crate::workload::Files;

pub struct Cedar {
    authorizer: Authorizer,
    policies: PolicySet,
    requests: Vec<(Request, Entities)>,
}

/// A line of `requests.jsonl`.
#[derive(Deserialize)]
struct Line {
    principal: String,
    action: String,
    resource: String,
    context: Value,
    entities: Value,
}

impl Cedar {
    pub fn load(files: &Files) -> Result<Self> {
        Ok(Self {
            authorizer: Authorizer::new(),
            policies: files.read("cedar/policies.cedar")?.parse()?,
            requests: files.read("cedar/requests.jsonl")?.lines().map(read_request).collect::<Result<_>>()?,
        })
    }

    pub fn decisions(&self) -> Decisions {
        self.responses().map(|response| letter(&response)).collect()
    }

    pub fn time(&self) -> Result<Sample> {
        Sample::of(self.requests.len(), || {
            self.responses().for_each(|response| drop(black_box(response)));
            Ok(())
        })
    }

    fn responses(&self) -> impl Iterator<Item = Response> {
        self.requests.iter().map(|(request, entities)| self.authorizer.is_authorized(request, &self.policies, entities))
    }
}

fn read_request(line: &str) -> Result<(Request, Entities)> {
    let Line { principal, action, resource, context, entities } = serde_json::from_str(line)?;
    let context = Context::from_json_value(context, None)?;
    let request = Request::new(principal.parse()?, action.parse()?, resource.parse()?, context, None)?;
    Ok((request, Entities::from_json_value(entities, None)?))
}

/// Cedar has two decisions, but its diagnostics tell XACML's four apart.
fn letter(response: &Response) -> char {
    let diagnostics = response.diagnostics();
    match response.decision() {
        _ if diagnostics.errors().next().is_some() => 'I',
        Decision::Allow => 'P',
        Decision::Deny if diagnostics.reason().next().is_some() => 'D',
        Decision::Deny => 'N',
    }
}
