//! The library, as a program that embeds it would use it.

mod explanations;
mod finders;
mod limits;
mod linking;
mod reload;
#[path = "../support/mod.rs"]
mod support;

use futures_util::FutureExt;
use trilby::{Decision, Outcome, Pdp, PdpBuilder, Request};

/// With no finder that waits, a decision is ready at once and needs no runtime.
fn outcome(pdp: &Pdp, request: &Request) -> Outcome {
    pdp.decide(request).now_or_never().unwrap().outcomes()[0].clone()
}

fn decision(pdp: &Pdp) -> Decision {
    outcome(pdp, &Request::new()).decision()
}

/// The documents are called `0.xml`, `1.xml` and so on.
fn with_policies(documents: &[String]) -> PdpBuilder {
    documents
        .iter()
        .enumerate()
        .fold(Pdp::builder(), |builder, (number, xml)| builder.policy_xml(&format!("{number}.xml"), xml.as_str()))
}
