//! Trilby as a library, with its questions made beforehand.

use std::hint::black_box;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use tokio::runtime::{self, Runtime};
use trilby::{AccessRequest, Decision, Pdp, PdpBuilder, Repository, Request};

use super::Decisions;
use crate::timing::Sample;
use crate::tree::Question;
use crate::workload::{Files, ROOT_ID};

/// Runs futures on the thread that asks.
pub fn executor() -> Result<Runtime> {
    Ok(runtime::Builder::new_current_thread().enable_all().build()?)
}

pub fn with_policies_of(files: &Files) -> PdpBuilder {
    Pdp::builder().policies(files.policies()).root(ROOT_ID)
}

/// The built-in role policies over the store in the folder `store`.
pub fn over_store(store: &Path) -> Result<Pdp> {
    Ok(Pdp::builder().repository(Repository::open(store)?).build()?)
}

/// Work that any number of threads can go through at once, each on an executor of its own.
pub trait Pass: Sync {
    fn time(&self, executor: &Runtime) -> Result<Sample>;
}

/// `Decide` on a workload's requests.
pub struct Deciding {
    pdp: Pdp,
    requests: Vec<Request>,
}

impl Deciding {
    pub fn load(files: &Files) -> Result<Self> {
        // Policies come first, as in a server: a request is quickest when parsed after its attributes are known.
        let pdp = with_policies_of(files).build()?;
        let parse = |line: &str| Request::parse(line.as_bytes()).map_err(|status| anyhow!("a bad request: {status}"));
        let requests = files.read(files.requests())?.lines().map(parse).collect::<Result<_>>()?;
        Ok(Self { pdp, requests })
    }

    pub fn decisions(&self, executor: &Runtime) -> Decisions {
        let letter = |request| match decision(&self.pdp, request, executor) {
            Decision::Permit => 'P',
            Decision::Deny => 'D',
            Decision::NotApplicable => 'N',
            Decision::Indeterminate => 'I',
        };
        self.requests.iter().map(letter).collect()
    }
}

impl Pass for Deciding {
    fn time(&self, executor: &Runtime) -> Result<Sample> {
        let pass = async {
            for request in &self.requests {
                black_box(self.pdp.decide(request).await);
            }
            Ok(())
        };
        Sample::of(self.requests.len(), || executor.block_on(pass))
    }
}

pub fn decision(pdp: &Pdp, request: &Request, executor: &Runtime) -> Decision {
    let response = executor.block_on(pdp.decide(request));
    response.outcomes().first().map_or(Decision::Indeterminate, |outcome| outcome.decision())
}

/// `Authorize` on a tree. Every answer is checked, also while it is timed.
pub struct Authorizing {
    pdp: Pdp,
    requests: Vec<(AccessRequest, bool)>,
}

impl Authorizing {
    pub fn new(pdp: &Pdp, questions: &[Question]) -> Self {
        let prepare = |question: &Question| {
            let request = AccessRequest::new(question.action, &question.path).user(&question.user);
            (request.group(question.group), question.is_allowed)
        };
        Self { pdp: pdp.clone(), requests: questions.iter().map(prepare).collect() }
    }
}

impl Pass for Authorizing {
    fn time(&self, executor: &Runtime) -> Result<Sample> {
        let pass = async {
            for (request, is_allowed) in &self.requests {
                let answer = self.pdp.authorize(request).await?;
                ensure!(answer.is_allowed() == *is_allowed, "the wrong answer to {request:?}: {answer}");
            }
            Ok(())
        };
        Sample::of(self.requests.len(), || executor.block_on(pass))
    }
}
