//! What one folder of policies says to one request.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::cli::authorize::describe;
use crate::{Authorization, Decision, Directive, Explanation, Outcome};

/// Equal answers are the same to the caller.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Answer {
    pub allowed: bool,
    /// Empty where the other side has more results.
    pub decision: &'static str,
    #[serde(serialize_with = "described")]
    obligations: Vec<Directive>,
    #[serde(serialize_with = "described")]
    advice: Vec<Directive>,
}

#[derive(Clone, Default, Serialize)]
pub struct Verdict {
    #[serde(flatten)]
    pub answer: Answer,
    pub summary: String,
    /// Which of several it is about.
    #[serde(skip)]
    pub resource: Option<String>,
}

impl Verdict {
    /// A caller of whom nothing is known is taken to carry out every obligation.
    pub fn of(outcome: &Outcome, fulfilled: Option<&[String]>) -> Self {
        Self::new(fulfilled.map_or(outcome.decision() == Decision::Permit, |own| outcome.allows(own)), outcome)
    }

    fn new(allowed: bool, outcome: &Outcome) -> Self {
        let sorted = |directives: &[Directive]| {
            let mut directives = directives.to_vec();
            directives.sort_by_cached_key(|directive| format!("{directive:?}"));
            directives
        };
        let (obligations, advice) = (sorted(outcome.obligations()), sorted(outcome.advice()));
        Self {
            answer: Answer { allowed, decision: outcome.decision().name(), obligations, advice },
            summary: outcome.explanation().map(Explanation::summary).unwrap_or_default().to_owned(),
            resource: outcome.resource_id().map(str::to_owned),
        }
    }
}

impl From<&Authorization> for Verdict {
    fn from(authorization: &Authorization) -> Self {
        Self::new(authorization.is_allowed(), &authorization.outcome)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.decision.is_empty() { "no result" } else { self.decision })?;
        self.obligations.iter().try_for_each(|own| write!(f, " with [{}]", describe(&own.into())))?;
        self.advice.iter().try_for_each(|own| write!(f, " advising [{}]", describe(&own.into())))
    }
}

fn described<S: Serializer>(directives: &[Directive], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(directives.iter().map(|own| describe(&own.into())))
}
