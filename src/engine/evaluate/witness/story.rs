//! Tells how every rule and policy came out, and why.

use super::nearest::{Nearest, Nearness};
use super::trace::{Cause, plain, source_of, source_of_rule};
use super::{Scope, Verdict};
use crate::engine::expression::Test;
use crate::engine::node::{Node, Rule};
use crate::engine::{Failure, combine};
use crate::xacml::explanation::{Source, Step};
use crate::xacml::policy::Effect;
use crate::xacml::{Algorithm, Decision, Explanation, quoted};

/// Beyond these, steps are only counted: first those that did not apply, then all.
const MOST_MISSES: usize = 200;
const MOST_STEPS: usize = 1_000;
/// How many of the targets around a rule are given as its reason, if it has no test of its own.
const MOST_TARGETS: usize = 3;

#[derive(Default)]
pub struct Story {
    /// The nodes that have been entered.
    open: Vec<Chapter>,
    steps: Vec<Step>,
    omitted: usize,
    /// In all of the root, once that has been left.
    nearest: Nearest,
}

struct Chapter {
    first_step: usize,
    /// Why its target matched, if it has one. Empty if that failed.
    target: Option<String>,
    nearest: Nearest,
}

impl Story {
    pub fn pass(&mut self, node: &Node, scope: &Scope<'_>) {
        self.miss(node.may_give(Effect::Permit), false, || (source_of(node), scope.facts(&node.head.target)));
    }

    pub fn enter(&mut self, node: &Node, scope: &Scope<'_>) {
        let (depth, first_step) = (self.open.len(), self.steps.len());
        self.steps.push(Step { depth, source: source_of(node), decision: "", reason: String::new() });
        let target = (!matches!(node.head.target, Test::Constant(true))).then(|| scope.facts(&node.head.target));
        self.open.push(Chapter { first_step, target, nearest: Nearest::default() });
    }

    /// Gives the reason for the node's decision, in which `below` may have a part.
    pub fn leave(&mut self, node: &Node, verdict: &Verdict, below: &[Cause<'_>]) -> String {
        let Some(Chapter { first_step, nearest, .. }) = self.open.pop() else { return String::new() };
        let (decision, algorithm) = (plain(verdict.decision), node.head.algorithm);
        let agreeing = below.iter().find(|cause| cause.decision == decision);
        let own = match &verdict.failure {
            _ if agreeing.is_some() => String::new(),
            Some(failure) => cause_of(failure, "policy", node.id()),
            None => default_of(algorithm, decision).to_owned(),
        };

        let mut reason = agreeing.map_or(&own, |cause| &cause.reason).clone();
        let is_final = agreeing.is_some() && verdict.decision.effect() == combine::overriding(algorithm);
        let failed = below.iter().find(|cause| cause.weight.might_prevail);
        if let Some(failed) = failed.filter(|_| verdict.failure.is_none() && !is_final) {
            reason += &format!("; {} could not be decided: {}", failed.source(), failed.reason);
        } else if agreeing.is_none() && decision == Decision::Deny && nearest.could_permit() {
            reason += &nearest.to_string();
        }
        if decision != Decision::Permit {
            self.nearest().absorb(nearest);
        }

        if let Some(step) = self.steps.get_mut(first_step) {
            (step.decision, step.reason) = (decision.name(), own);
        }
        if first_step >= room_for(decision) {
            self.omitted += self.steps.drain(first_step..).len();
        }
        reason
    }

    /// Gives the reason for the rule's decision, unless that is NotApplicable.
    pub fn rule(&mut self, rule: &Rule, policy: &Node, verdict: &Verdict, scope: &Scope<'_>) -> String {
        let source = || source_of_rule(rule, policy);
        let decision = plain(verdict.decision);
        let reason = match (&verdict.failure, &rule.target, &rule.condition) {
            _ if decision == Decision::NotApplicable => {
                let matched = !matches!(scope.test(&rule.target), Ok(false));
                let failed = if matched { &rule.condition } else { &rule.target };
                let has_own_target = matched && !matches!(rule.target, Test::Constant(true));
                self.miss(rule.effect == Effect::Permit, has_own_target, || (source(), scope.facts(failed)));
                return String::new();
            }
            (Some(failure), ..) => cause_of(failure, "rule", &rule.id),
            (_, Test::Constant(true), Test::Constant(true)) => self.unconditional(),
            (_, only, Test::Constant(true)) | (_, Test::Constant(true), only) => scope.facts(only),
            (_, target, condition) => scope.facts_of_all(&[condition, target]),
        };
        self.note(decision, || (source(), reason.clone()));
        reason
    }

    pub fn told(self, root: &Node, cause: Option<&Cause<'_>>) -> Explanation {
        let decided_by = cause.map(Cause::source);
        let summary = match cause.zip(decided_by.as_ref()) {
            None => format!("No rule in {} applies{}.", root.id().escape_debug(), self.nearest),
            Some((Cause { decision, reason, .. }, source)) => match decision {
                Decision::Permit => format!("Permitted by {source}: {reason}."),
                Decision::Deny => format!("Denied by {source}: {reason}."),
                _ => format!("Could not be decided by {source}: {reason}."),
            },
        };
        Explanation { summary, decided_by, steps: self.steps, omitted_steps: self.omitted, ..Explanation::default() }
    }

    /// Why a rule applies that tests nothing itself.
    fn unconditional(&self) -> String {
        let targets: Vec<_> = self.open.iter().filter_map(|chapter| chapter.target.as_deref()).collect();
        let mut facts: Vec<_> = targets.iter().copied().filter(|own| !own.is_empty()).collect();
        facts.dedup();
        facts.drain(..facts.len().saturating_sub(MOST_TARGETS));
        match (&*targets, &*facts) {
            ([], _) => "it always applies".into(),
            (_, []) => "it applies wherever its policy does".into(),
            _ => format!("it applies wherever its policy does, and here {}", facts.join("; ")),
        }
    }

    fn nearest(&mut self) -> &mut Nearest {
        self.open.last_mut().map_or(&mut self.nearest, |chapter| &mut chapter.nearest)
    }

    fn miss(&mut self, could_permit: bool, own_target_matched: bool, miss: impl Fn() -> (Source, String)) {
        let around = self.open.iter().filter(|chapter| chapter.target.as_ref().is_some_and(|facts| !facts.is_empty()));
        let targets_matched = around.count() + usize::from(own_target_matched);
        let nearness = Nearness { could_permit, targets_matched, depth: self.open.len() };
        self.nearest().consider(nearness, &miss);
        self.note(Decision::NotApplicable, miss);
    }

    fn note(&mut self, decision: Decision, step: impl FnOnce() -> (Source, String)) {
        if self.steps.len() >= room_for(decision) {
            self.omitted += 1;
        } else {
            let (source, reason) = step();
            self.steps.push(Step { depth: self.open.len(), source, decision: decision.name(), reason });
        }
    }
}

fn room_for(decision: Decision) -> usize {
    if decision == Decision::NotApplicable { MOST_MISSES } else { MOST_STEPS }
}

/// Without the place that the message begins with, which the step names already.
fn cause_of(failure: &Failure, kind: &str, id: &str) -> String {
    let (message, place) = (failure.clone().into_status().to_string(), format!("{kind} {}: ", quoted(id)));
    message.strip_prefix(&place).unwrap_or(&message).to_owned()
}

/// Why an algorithm gave what none of the children did.
fn default_of(algorithm: Algorithm, decision: Decision) -> &'static str {
    match (algorithm, decision) {
        (Algorithm::DenyUnlessPermit, Decision::Deny) => "nothing in it permits, and it is deny-unless-permit",
        (Algorithm::PermitUnlessDeny, Decision::Permit) => "nothing in it denies, and it is permit-unless-deny",
        (_, Decision::Deny) => "a policy in it failed, which the older deny-overrides counts as Deny",
        _ => "",
    }
}
