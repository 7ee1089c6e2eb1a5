//! Watches an evaluation, to tell which rule decided and, if asked, how every one came out.
//!
//! The evaluator is generic over its witness, and the witness `()` compiles to nothing.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Scope;
use super::verdict::Verdict;
use crate::engine::Failure;
use crate::engine::combine::Extended;
use crate::engine::expression::Test;
use crate::engine::node::{Node, Rule};
use crate::xacml::explanation::{Source, SourceKind, Step};
use crate::xacml::policy::PolicyKind;
use crate::xacml::{Algorithm, Decision, Explanation, Outcome};

/// Beyond these, steps are only counted: first those that did not apply, then all.
const MOST_MISSES: usize = 200;
const MOST_STEPS: usize = 1_000;

/// How closely a decision is watched.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scrutiny {
    #[default]
    None,
    /// Only for the rule that decides.
    Rule,
    /// Nothing is passed over, so that each child can say why it does not apply.
    Full,
}

pub trait Witness {
    #[inline(always)]
    fn is_thorough(&self) -> bool {
        false
    }

    /// A node whose target did not match.
    #[inline(always)]
    fn pass(&mut self, _: &Node, _: &Scope<'_>) {}

    #[inline(always)]
    fn enter(&mut self, _: &Node) {}

    /// The flag says that it failed in its own target or obligations, whatever its children said.
    #[inline(always)]
    fn leave(&mut self, _: &Node, _: &Verdict, _: bool) {}

    #[inline(always)]
    fn rule(&mut self, _: &Rule, _: &Verdict, _: &Scope<'_>) {}
}

impl Witness for () {}

pub struct Trace {
    is_thorough: bool,
    /// For each node that has been entered, where its causes and its steps begin.
    open: SmallVec<[(usize, usize); 8]>,
    /// Of each open node's children, the first that permits, the first that denies and the gravest that fails.
    causes: SmallVec<[Cause; 2]>,
    steps: Vec<Step>,
    omitted: usize,
    /// The files of the open nodes, kept only for steps.
    files: Vec<Option<Arc<str>>>,
}

struct Cause {
    decision: Decision,
    is_fault: bool,
    source: Source,
    reason: String,
}

impl Trace {
    pub fn new(scrutiny: Scrutiny) -> Self {
        let is_thorough = scrutiny == Scrutiny::Full;
        Self {
            is_thorough,
            open: SmallVec::new(),
            causes: SmallVec::new(),
            steps: Vec::new(),
            omitted: 0,
            files: Vec::new(),
        }
    }

    /// Puts what was seen with the outcome.
    pub fn testify(mut self, root: &Node, outcome: &mut Outcome) {
        let summary = self.is_thorough.then(|| self.summary(root, outcome.decision()));
        let decided_by = self.causes.pop().map(|cause| cause.source);
        if let Some(summary) = summary {
            let (decided_by, steps, omitted_steps) = (decided_by.clone(), self.steps, self.omitted);
            let explanation = Explanation { summary, decided_by, steps, omitted_steps, ..Explanation::default() };
            outcome.details_mut().explanations.push(explanation);
        }
        if decided_by.is_some() {
            outcome.details_mut().decided_by = decided_by;
        }
    }

    /// Where the causes of the innermost open node begin.
    fn first_cause(&self) -> usize {
        self.open.last().map_or(0, |(causes, _)| *causes)
    }

    fn offer(&mut self, cause: Cause) {
        let first = self.first_cause();
        match self.causes.iter_mut().skip(first).find(|own| own.decision == cause.decision) {
            Some(earlier) if cause.is_fault && !earlier.is_fault => *earlier = cause,
            Some(_) => {}
            None => self.causes.push(cause),
        }
    }

    fn note(&mut self, decision: Decision, step: impl FnOnce() -> (Source, String)) {
        if self.steps.len() >= if decision == Decision::NotApplicable { MOST_MISSES } else { MOST_STEPS } {
            self.omitted += 1;
        } else {
            let (source, reason) = step();
            self.steps.push(Step { depth: self.open.len(), source, decision: decision.name(), reason });
        }
    }

    fn summary(&self, root: &Node, decision: Decision) -> String {
        let misses = self.steps.iter().filter(|step| step.decision == Decision::NotApplicable.name());
        let nearest = misses.filter(|step| !step.reason.is_empty()).rev().max_by_key(|step| step.depth);
        let nearest =
            nearest.map(|step| format!("; nearest came {}, where {}", step.source, step.reason)).unwrap_or_default();
        let Some(Cause { source, reason, .. }) = self.causes.first() else {
            return format!("No rule in {} applies{nearest}.", root.id().escape_debug());
        };
        match decision {
            Decision::Permit => format!("Permitted by {source}: {reason}."),
            Decision::Deny if source.kind != SourceKind::Rule => format!("Denied by {source}: {reason}{nearest}."),
            Decision::Deny => format!("Denied by {source}: {reason}."),
            _ => format!("Could not be decided by {source}: {reason}."),
        }
    }
}

impl Witness for Trace {
    #[inline]
    fn is_thorough(&self) -> bool {
        self.is_thorough
    }

    #[inline]
    fn pass(&mut self, node: &Node, scope: &Scope<'_>) {
        if self.is_thorough {
            self.note(Decision::NotApplicable, || (source_of(node), scope.facts(&node.head.target)));
        }
    }

    fn enter(&mut self, node: &Node) {
        let first_step = self.steps.len();
        if self.is_thorough {
            self.steps.push(Step {
                depth: self.open.len(),
                source: source_of(node),
                decision: "",
                reason: String::new(),
            });
            self.files.push(node.head.identity.file.clone());
        }
        self.open.push((self.causes.len(), first_step));
    }

    fn leave(&mut self, node: &Node, verdict: &Verdict, is_own_failure: bool) {
        let Some((first_cause, first_step)) = self.open.pop() else { return };
        let decision = plain(verdict.decision);
        let agreeing = self.causes.drain(first_cause..).find(|cause| cause.decision == decision && !is_own_failure);
        let reason = match &verdict.failure {
            _ if agreeing.is_some() || !self.is_thorough => String::new(),
            Some(failure) => cause_of(failure, "policy", node.id()),
            None => default_of(node.head.algorithm, decision).to_owned(),
        };
        self.files.pop();
        if let Some(step) = self.steps.get_mut(first_step) {
            (step.decision, step.reason) = (decision.name(), reason.clone());
            if first_step >= if decision == Decision::NotApplicable { MOST_MISSES } else { MOST_STEPS } {
                self.omitted += self.steps.drain(first_step..).len();
            }
        }
        if decision != Decision::NotApplicable {
            let is_fault = verdict.failure.as_ref().is_some_and(Failure::is_fault);
            let mut cause = agreeing.unwrap_or_else(|| Cause { decision, is_fault, source: source_of(node), reason });
            if cause.source.kind == SourceKind::Rule && cause.source.file.is_none() {
                cause.source.file.clone_from(&node.head.identity.file);
            }
            self.offer(Cause { is_fault, ..cause });
        }
    }

    #[inline]
    fn rule(&mut self, rule: &Rule, verdict: &Verdict, scope: &Scope<'_>) {
        let decision = plain(verdict.decision);
        if decision == Decision::NotApplicable && !self.is_thorough {
            return;
        }
        let file = self.files.last().cloned().flatten();
        let source = Source { kind: SourceKind::Rule, id: rule.id.clone(), file, line: rule.position.line };
        let reason = || match (&verdict.failure, &rule.target, &rule.condition) {
            (Some(failure), ..) => cause_of(failure, "rule", &rule.id),
            (_, Test::Constant(true), Test::Constant(true)) => "it always applies".to_owned(),
            (_, target, Test::Constant(true)) => scope.facts(target),
            (_, target, _) if matches!(scope.test(target), Ok(false)) => scope.facts(target),
            (.., condition) => scope.facts(condition),
        };
        if self.is_thorough {
            self.note(decision, || (source.clone(), reason()));
        }
        if decision != Decision::NotApplicable {
            let is_fault = verdict.failure.as_ref().is_some_and(Failure::is_fault);
            let reason = if self.is_thorough { reason() } else { String::new() };
            self.offer(Cause { decision, is_fault, source, reason });
        }
    }
}

fn plain(decision: Extended) -> Decision {
    match decision.effect() {
        Some(effect) => effect.into(),
        None if decision.is_indeterminate() => Decision::Indeterminate,
        None => Decision::NotApplicable,
    }
}

fn source_of(node: &Node) -> Source {
    let identity = &node.head.identity;
    let kind = if identity.kind == PolicyKind::Policy { SourceKind::Policy } else { SourceKind::PolicySet };
    Source { kind, id: (*identity.id).into(), file: identity.file.clone(), line: identity.position.line }
}

/// Without the place that the message begins with, which the step names already.
fn cause_of(failure: &Failure, kind: &str, id: &str) -> String {
    let (message, place) = (failure.clone().into_status().message, format!("{kind} {}: ", crate::xacml::quoted(id)));
    message.strip_prefix(&place).unwrap_or(&message).to_owned()
}

/// Why an algorithm gave what none of the children did.
fn default_of(algorithm: Algorithm, decision: Decision) -> &'static str {
    match (algorithm, decision) {
        (Algorithm::DenyUnlessPermit, _) => "nothing in it permits, and it is deny-unless-permit",
        (Algorithm::PermitUnlessDeny, _) => "nothing in it denies, and it is permit-unless-deny",
        (_, Decision::Deny) => "a policy in it failed, which the older deny-overrides counts as Deny",
        _ => "",
    }
}
