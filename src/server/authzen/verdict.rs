//! XACML's four decisions as AuthZEN's two ("Decision").
//!
//! A plain yes or no has no context, since a caller may refuse one that it does not understand.

use axum::http::StatusCode;
use serde_json::{Map, Value as Json, json};

use crate::Authorization;
use crate::format::json::write_value;
use crate::xacml::{Assignment, Decision, Directive, Outcome, Status, quoted};

const ERROR: &str = "error";

pub struct Verdict {
    pub decision: bool,
    context: Map<String, Json>,
}

impl Verdict {
    /// Only a Permit whose every obligation is among the `fulfilled` is true.
    pub fn of(outcome: &Outcome, fulfilled: &[String]) -> Self {
        match (outcome.decision(), outcome.status(), outcome.unfulfilled(fulfilled)) {
            (_, Some(status), _) => Self::undecided(status),
            (Decision::Permit, _, Some(open)) => Self::unfulfilled(format!(
                "it is permitted only with the obligation {}, which the caller does not fulfil",
                quoted(open.id())
            )),
            (decision, ..) => Self::decided(decision == Decision::Permit, outcome.obligations(), outcome.advice()),
        }
    }

    pub fn invalid(message: String) -> Self {
        Self::failed(StatusCode::BAD_REQUEST, &message)
    }

    /// The context, if it tells of an error.
    pub fn into_failure(self) -> Option<Json> {
        self.context.contains_key(ERROR).then(|| self.context.into())
    }

    pub fn undecided(status: &Status) -> Self {
        let is_callers = status.code() != crate::StatusCode::ProcessingError;
        Self::failed(
            if is_callers { StatusCode::BAD_REQUEST } else { StatusCode::INTERNAL_SERVER_ERROR },
            status.message(),
        )
    }

    /// "Errors"
    fn failed(status: StatusCode, message: &str) -> Self {
        Self::refused(ERROR, json!({"status": status.as_u16(), "message": message}))
    }

    fn unfulfilled(reason: String) -> Self {
        Self::refused("reason", reason.into())
    }

    fn refused(member: &str, why: Json) -> Self {
        Self { decision: false, context: Map::from_iter([(member.to_owned(), why)]) }
    }

    fn decided(decision: bool, obligations: &[Directive], advice: &[Directive]) -> Self {
        let lists = [("obligations", obligations), ("advice", advice)].into_iter().filter(|(_, list)| !list.is_empty());
        let context = lists.map(|(name, list)| (name.to_owned(), list.iter().map(directive).collect()));
        Self { decision, context: context.collect() }
    }
}

impl From<&Authorization> for Verdict {
    fn from(answer: &Authorization) -> Self {
        match answer.status() {
            Some(status) => Self::undecided(status),
            None if answer.decision() == Decision::Permit && !answer.is_allowed() => {
                Self::unfulfilled(answer.to_string())
            }
            None => Self::decided(answer.is_allowed(), answer.obligations(), answer.advice()),
        }
    }
}

impl From<Verdict> for Json {
    fn from(Verdict { decision, context }: Verdict) -> Self {
        if context.is_empty() {
            json!({"decision": decision})
        } else {
            json!({"decision": decision, "context": context})
        }
    }
}

fn directive(directive: &Directive) -> Json {
    let assignment = |assignment: &Assignment| json!({"id": assignment.id(), "value": write_value(assignment.value())});
    json!({"id": directive.id(), "assignments": directive.assignments().iter().map(assignment).collect::<Json>()})
}
