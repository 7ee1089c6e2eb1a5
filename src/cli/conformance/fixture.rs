//! What some of the OASIS cases need from outside their own files. It is all data: `conformance/oasis.toml`.

use serde::Deserialize;

use super::report::Verdict;
use crate::{Answer, AttributeKey, Error, Finder, Inquiry, Response};

#[derive(Deserialize)]
pub struct Fixtures {
    fixture: Vec<Fixture>,
}

#[derive(Default, Clone, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Fixture {
    cases: Vec<String>,
    /// It holds only for requests that have this text, such as one version's namespace.
    request_has: String,
    pub attribute: Option<KnownAttribute>,
    pub turtle: Option<String>,
    /// The test passes if the policy is refused at load.
    pub refusal_passes: bool,
    /// The ending of a file that must be refused, and is then left out.
    pub invalid_file: Option<String>,
    /// The test is then reported apart, and never as passed.
    pub dispute: Option<Dispute>,
}

/// An expected answer that is not the standard's.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dispute {
    reason: String,
    /// What the standard gives. Any other decision still fails.
    decision: String,
}

impl Dispute {
    pub fn verdict(&self, actual: &Response) -> Verdict {
        match actual.outcomes() {
            [only] if only.decision().name() == self.decision => {
                Verdict::Apart(format!("{}, not the expected answer: {}", self.decision, self.reason))
            }
            _ => Verdict::Failed(format!("the decision should be {}: {}", self.decision, self.reason)),
        }
    }
}

/// A string that the case expects the decision point to know.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KnownAttribute {
    category: String,
    id: String,
    value: String,
}

impl Fixtures {
    pub fn read() -> Result<Self, Error> {
        toml::from_str(include_str!("../../../conformance/oasis.toml"))
            .map_err(|error| Error::new(format!("the fixtures are malformed: {error}")))
    }

    pub fn of(&self, case: &str, request: impl Fn() -> String) -> Fixture {
        let fits = |fixture: &&Fixture| {
            fixture.cases.iter().any(|name| name == case) && request().contains(&fixture.request_has)
        };
        self.fixture.iter().find(fits).cloned().unwrap_or_default()
    }
}

impl Finder for KnownAttribute {
    fn provides(&self, key: &AttributeKey) -> bool {
        key.is(&self.category, &self.id)
    }

    fn find(&self, _: &AttributeKey, _: &Inquiry<'_>) -> Answer {
        Answer::values([self.value.as_str()])
    }
}
