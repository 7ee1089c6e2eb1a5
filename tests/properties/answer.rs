//! What is compared: the decision, the status code, the obligations and the advice.

use std::fmt;

use trilby::{Decision, Outcome, StatusCode, Value};

use crate::engine::library_value;
use crate::interpreter::{self, Code, Evaluated, Verdict};

#[derive(Debug, PartialEq)]
pub struct Answer {
    pub decision: Decision,
    pub code: Option<StatusCode>,
    pub obligations: Vec<Directive>,
    pub advice: Vec<Directive>,
}

#[derive(Debug, PartialEq)]
pub struct Directive {
    id: String,
    assignments: Vec<Assignment>,
}

/// All the values that one assignment expression gave. An empty bag gives no assignment (§5.41).
#[derive(Debug, PartialEq)]
struct Assignment {
    id: String,
    category: Option<String>,
    issuer: Option<String>,
    values: Bag,
}

/// Values in no particular order (§7.3.2).
struct Bag(Vec<Value>);

impl PartialEq for Bag {
    fn eq(&self, other: &Self) -> bool {
        let count = |bag: &Self, value| bag.0.iter().filter(|member| *member == value).count();
        self.0.len() == other.0.len() && self.0.iter().all(|value| count(self, value) == count(other, value))
    }
}

impl fmt::Debug for Bag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(Value::to_string)).finish()
    }
}

impl From<&Outcome> for Answer {
    fn from(outcome: &Outcome) -> Self {
        Self {
            decision: outcome.decision(),
            code: outcome.status().map(trilby::Status::code),
            obligations: outcome.obligations().iter().map(Directive::from).collect(),
            advice: outcome.advice().iter().map(Directive::from).collect(),
        }
    }
}

impl From<&trilby::Directive> for Directive {
    fn from(directive: &trilby::Directive) -> Self {
        let assignments = directive.assignments().chunk_by(|one, next| one.id() == next.id()).map(|same| Assignment {
            id: same[0].id().into(),
            category: same[0].category().map(String::from),
            issuer: same[0].issuer().map(String::from),
            values: Bag(same.iter().map(|assignment| assignment.value().clone()).collect()),
        });
        Self { id: directive.id().into(), assignments: assignments.collect() }
    }
}

impl From<Verdict<'_>> for Answer {
    fn from(verdict: Verdict<'_>) -> Self {
        let directives = |is_advice| {
            verdict.directives.iter().filter(|one| one.directive.is_advice == is_advice).map(Directive::from).collect()
        };
        Self {
            decision: match verdict.decision {
                interpreter::Decision::Permit => Decision::Permit,
                interpreter::Decision::Deny => Decision::Deny,
                interpreter::Decision::NotApplicable => Decision::NotApplicable,
                _ => Decision::Indeterminate,
            },
            code: verdict.error.map(|error| match error.code {
                Code::MissingAttribute => StatusCode::MissingAttribute,
                Code::Syntax => StatusCode::SyntaxError,
                Code::Processing => StatusCode::ProcessingError,
            }),
            obligations: directives(false),
            advice: directives(true),
        }
    }
}

impl From<&Evaluated<'_>> for Directive {
    fn from(evaluated: &Evaluated<'_>) -> Self {
        let with_values = evaluated.assignments.iter().filter(|(_, values)| !values.is_empty());
        let assignments = with_values.map(|(assignment, values)| Assignment {
            id: assignment.id.clone(),
            category: assignment.category.map(|category| category.uri().into()),
            issuer: assignment.issuer.map(String::from),
            values: Bag(values.iter().map(library_value).collect()),
        });
        Self { id: evaluated.directive.id.clone(), assignments: assignments.collect() }
    }
}
