//! Answers a request for several decisions.
//!
//! Section numbers refer to the XACML 3.0 multiple decision profile.

use std::collections::HashSet;

use smallvec::SmallVec;

use super::Call;
use super::individual::Individuals;
use super::repetition::Repetition;
use super::scope::{Below, Scope};
use crate::effort;
use crate::xacml::{Decision, Directive, Meaning, Outcome, Request, Response, Status};

#[derive(Default)]
struct Results {
    outcomes: SmallVec<[Outcome; 1]>,
    /// Resources decided under a scope.
    scoped: usize,
    repetition: Repetition,
}

impl Call<'_> {
    /// A part of the results could be taken for the whole, so what cannot be finished gives none.
    pub async fn multiple(&self, request: &Request) -> Response {
        match self.results(request).await {
            Ok(results) if request.combined_decision => self.overall(request, combined(&results.outcomes)).into(),
            Ok(results) => Response { outcomes: results.outcomes },
            Err(status) => self.overall(request, Outcome::indeterminate(status)).into(),
        }
    }

    fn overall(&self, request: &Request, mut outcome: Outcome) -> Outcome {
        self.watch.into_iter().for_each(|watch| watch.decided_overall(self, request, &mut outcome));
        outcome
    }

    async fn results(&self, request: &Request) -> Result<Results, Status> {
        let individuals = Individuals::of(request, &self.pdp.limits)?;
        let (mut results, is_one_of_many) = (Results::default(), individuals.count() > 1);
        if is_one_of_many && request.meaning(Meaning::Scope).next().is_some() {
            self.foresee_scopes(individuals.requests()).await?;
        }
        for individual in individuals.requests() {
            match Scope::of(&individual)? {
                Scope::Immediate => self.add(&mut results, &individual, is_one_of_many).await?,
                scope => self.add_scope(&mut results, &individual, scope).await?,
            }
        }
        Ok(results)
    }

    /// §2.1
    async fn add_scope(&self, results: &mut Results, request: &Request, scope: Scope) -> Result<(), Status> {
        let top = request.retaining(|key| key.meaning() != Meaning::Scope);
        let first = results.outcomes.len();
        self.add(results, &top, true).await?;
        self.count_in_scope(&mut results.scoped)?;
        let below = Below::new(&top);
        for member in self.members(&top, scope, &mut results.scoped).await? {
            self.add(results, &below.about(&member)?, true).await?;
        }
        if scope == Scope::EntireHierarchy {
            let whole = entire_hierarchy(results.outcomes.drain(first..), &top);
            results.outcomes.push(self.overall(request, whole));
        }
        Ok(())
    }

    async fn add(&self, results: &mut Results, request: &Request, names_resource: bool) -> Result<(), Status> {
        effort::spend_on(request.value_count()).await;
        if let Some(log) = self.pdp.decision_log() {
            results.repetition.add_line(request, &self.pdp.limits)?;
            log.make_way().await?;
        }
        let mut outcome = self.individual(request, None).await;
        if let Some(id) = request.resource_id().filter(|_| names_resource) {
            outcome.details_mut().resource_id = Some(id.to_string());
        }
        results.repetition.add_outcome(&outcome, &self.pdp.limits)?;
        results.outcomes.push(outcome);
        Ok(())
    }
}

/// §3: one decision that stands for all, if they agree and none has anything attached.
fn combined(outcomes: &[Outcome]) -> Outcome {
    let refusal =
        |cause| Outcome::indeterminate(Status::processing_error(format!("the decisions cannot be combined: {cause}")));
    match outcomes.split_first() {
        _ if outcomes.iter().any(|outcome| !outcome.obligations().is_empty() || !outcome.advice().is_empty()) => {
            refusal("there are obligations or advice")
        }
        Some((first, rest)) if rest.iter().all(|other| other.decision() == first.decision()) => {
            first.status().map_or_else(
                || Outcome::new(first.decision()),
                |status| Outcome::indeterminate(Status::processing_error(status.message())),
            )
        }
        _ => refusal("they differ"),
    }
}

/// The 2.0 multiple resource profile's §3: Permit if every resource is permitted, and Deny if not.
fn entire_hierarchy(outcomes: impl Iterator<Item = Outcome>, top: &Request) -> Outcome {
    let (permits, others): (Vec<_>, Vec<_>) = outcomes.partition(|outcome| outcome.decision() == Decision::Permit);
    let (mut whole, agreeing) = if others.is_empty() {
        (Outcome::new(Decision::Permit), permits)
    } else {
        (Outcome::new(Decision::Deny), others)
    };
    whole.details_mut().obligations = distinct(agreeing.iter().flat_map(Outcome::obligations));
    whole.details_mut().advice = distinct(agreeing.iter().flat_map(Outcome::advice));
    whole.details_mut().resource_id = top.resource_id().map(ToString::to_string);
    whole.echo(top);
    whole
}

fn distinct<'a>(directives: impl Iterator<Item = &'a Directive>) -> Vec<Directive> {
    let mut seen = HashSet::new();
    directives.filter(|directive| seen.insert(*directive)).cloned().collect()
}
