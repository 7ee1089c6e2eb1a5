//! Each of a call's decisions may repeat much of its request, so a small call could have an enormous answer or log.

use crate::limits::{self, Limits};
use crate::xacml::{Explanation, Outcome, Request, Status, Value};

/// How many requests' worth may be echoed and logged in all.
const MOST_REPEATED_REQUESTS: usize = 64;
/// Explanations are held in several forms on their way out.
const MOST_EXPLAINING_REQUESTS: usize = 8;
/// So much of each line in the log is free, or a large scope could not be logged.
const USUAL_LINE_BYTES: usize = 1 << 10;
/// About what an item of an explanation takes besides its texts.
const ITEM_BYTES: usize = 128;

#[derive(Default)]
pub struct Repetition {
    repeated_bytes: usize,
    explaining_bytes: usize,
}

impl Repetition {
    pub fn add_outcome(&mut self, outcome: &Outcome, limits: &Limits) -> Result<(), Status> {
        let details = outcome.details();
        self.explaining_bytes += details.explanations.iter().map(size_of_explanation).sum::<usize>();
        check("the size of the explanations", self.explaining_bytes, MOST_EXPLAINING_REQUESTS, limits)?;
        self.repeat(details.echoes.iter().map(|echo| size_of_values(&echo.id, &echo.values)).sum(), limits)
    }

    pub fn add_line(&mut self, request: &Request, limits: &Limits) -> Result<(), Status> {
        let sizes =
            request.attributes().iter().map(|own| own.key.category().len() + size_of_values(own.key.id(), &own.values));
        self.repeat(sizes.sum::<usize>().saturating_sub(USUAL_LINE_BYTES), limits)
    }

    fn repeat(&mut self, bytes: usize, limits: &Limits) -> Result<(), Status> {
        self.repeated_bytes += bytes;
        check("the size of the echoed and logged attributes", self.repeated_bytes, MOST_REPEATED_REQUESTS, limits)
    }
}

fn check(what: &str, bytes: usize, requests: usize, limits: &Limits) -> Result<(), Status> {
    let most = limits.worth_of_requests(requests);
    if bytes > most {
        return Err(Status::processing_error(limits::exceeded(what, "a multiple of max-request-bytes", most)));
    }
    Ok(())
}

fn size_of_values(id: &str, values: &[Value]) -> usize {
    values.iter().map(|value| id.len() + value.written().len()).sum()
}

fn size_of_explanation(explanation: &Explanation) -> usize {
    let attributes = explanation.attributes.iter();
    let texts = attributes.flat_map(|own| [&own.category, &own.id].into_iter().chain(&own.values));
    texts.chain(explanation.steps.iter().map(|step| &step.reason)).map(|text| ITEM_BYTES + text.len()).sum()
}
