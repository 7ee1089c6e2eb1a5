//! Follows a decision down to the rule that it comes from.

use std::mem;

use smallvec::SmallVec;

use super::story::Story;
use super::{Frame, Scope, Scrutiny, Verdict, Witness};
use crate::engine::combine::{self, Extended};
use crate::engine::node::{Node, Rule};
use crate::xacml::explanation::{Source, SourceKind};
use crate::xacml::policy::PolicyKind;
use crate::xacml::{Algorithm, Decision, Outcome};

pub struct Trace<'n> {
    frame: Frame<'n>,
    /// Of each open node's children, the first that permits, the first that denies and the weightiest that fails.
    causes: SmallVec<[Cause<'n>; 2]>,
    /// Only under [`Scrutiny::Full`].
    story: Option<Box<Story>>,
}

pub struct Cause<'n> {
    pub decision: Decision,
    pub weight: Weight,
    /// The rule's policy, or what decided without a rule.
    node: &'n Node,
    rule: Option<&'n Rule>,
    /// Empty unless there is a story.
    pub reason: String,
}

/// Of a failure. Among equals the first is followed.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    /// Whether the algorithm would have gone by this child over its siblings, had it not failed.
    pub might_prevail: bool,
    is_fault: bool,
}

impl Weight {
    #[cold]
    fn of(decision: Extended, is_fault: bool, algorithm: Algorithm) -> Self {
        let might_prevail = match algorithm {
            // These make something of the failure itself.
            Algorithm::LegacyPolicyDenyOverrides => true,
            Algorithm::PermitUnlessDeny if is_fault => true,
            _ => combine::overriding(algorithm).is_none_or(|effect| decision.might_be(effect)),
        };
        Self { might_prevail, is_fault }
    }
}

impl Cause<'_> {
    #[inline]
    pub fn source(&self) -> Source {
        self.rule.map_or_else(|| source_of(self.node), |rule| source_of_rule(rule, self.node))
    }
}

impl<'n> Trace<'n> {
    #[inline]
    pub fn new(scrutiny: Scrutiny) -> Self {
        let story = (scrutiny == Scrutiny::Full).then(Box::default);
        Self { frame: Frame::default(), causes: SmallVec::new(), story }
    }

    /// Puts what was seen with the outcome.
    #[inline]
    pub fn testify(&mut self, root: &Node, outcome: &mut Outcome) {
        let cause = self.causes.last();
        if let Some(story) = self.story.take() {
            outcome.details_mut().explanations.push(story.told(root, cause));
        }
        if let Some(cause) = cause {
            outcome.details_mut().decided_by = Some(cause.source());
        }
    }

    /// Usually a node has no cause, or the only one among its siblings so far, which can then stay where it is.
    #[inline(always)]
    fn passes_on(&self, left: Frame<'_>, verdict: &Verdict) -> bool {
        match (self.causes.get(left.first_cause..), verdict.decision.effect()) {
            (Some([only]), Some(effect)) => {
                left.first_cause == self.frame.first_cause && only.decision == effect.into()
            }
            (Some([]), _) => verdict.decision == Extended::NotApplicable,
            _ => false,
        }
    }

    /// Replaces the causes of a node that has been left by the one that its verdict goes back to.
    #[inline(never)]
    fn sum_up(&mut self, Frame { node, first_cause }: Frame<'n>, verdict: &Verdict, is_own_failure: bool) {
        let Some(node) = node else { return };
        if is_own_failure {
            self.causes.truncate(first_cause);
        }
        let below = self.causes.get(first_cause..).unwrap_or_default();
        let told = self.story.as_mut().map(|story| story.leave(node, verdict, below));
        let decision = plain(verdict.decision);
        let agreeing = below.iter().find(|cause| cause.decision == decision);
        let (node, rule) = agreeing.map_or((node, None), |cause| (cause.node, cause.rule));
        self.causes.truncate(first_cause);
        if decision != Decision::NotApplicable {
            self.offer(verdict, node, rule, told.unwrap_or_default());
        }
    }

    #[inline(never)]
    fn note_rule(&mut self, rule: &'n Rule, policy: &'n Node, verdict: &Verdict, scope: &Scope<'_>) {
        let told = self.story.as_mut().map(|story| story.rule(rule, policy, verdict, scope));
        if verdict.decision != Extended::NotApplicable {
            self.offer(verdict, policy, Some(rule), told.unwrap_or_default());
        }
    }

    /// Takes in a child of the node that evaluation is in.
    #[inline(always)]
    fn offer(&mut self, verdict: &Verdict, node: &'n Node, rule: Option<&'n Rule>, reason: String) {
        let algorithm = || self.frame.node.map_or(Algorithm::FirstApplicable, |parent| parent.head.algorithm);
        let weight =
            verdict.failure.as_ref().map(|failure| Weight::of(verdict.decision, failure.is_fault(), algorithm()));
        let cause = Cause { decision: plain(verdict.decision), weight: weight.unwrap_or_default(), node, rule, reason };
        match self.causes.iter_mut().skip(self.frame.first_cause).find(|own| own.decision == cause.decision) {
            Some(earlier) if cause.weight > earlier.weight => *earlier = cause,
            Some(_) => {}
            None => self.causes.push(cause),
        }
    }
}

impl<'n> Witness<'n> for Trace<'n> {
    #[inline]
    fn is_thorough(&self) -> bool {
        self.story.is_some()
    }

    #[inline]
    fn pass(&mut self, node: &Node, scope: &Scope<'_>) {
        if let Some(story) = &mut self.story {
            story.pass(node, scope);
        }
    }

    #[inline(always)]
    fn enter(&mut self, node: &'n Node, scope: &Scope<'_>) -> Frame<'n> {
        if let Some(story) = &mut self.story {
            story.enter(node, scope);
        }
        mem::replace(&mut self.frame, Frame { node: Some(node), first_cause: self.causes.len() })
    }

    #[inline(always)]
    fn leave(&mut self, outer: Frame<'n>, verdict: &Verdict, is_own_failure: bool) {
        let left = mem::replace(&mut self.frame, outer);
        if self.story.is_some() || !self.passes_on(left, verdict) {
            self.sum_up(left, verdict, is_own_failure);
        }
    }

    #[inline(always)]
    fn rule(&mut self, rule: &'n Rule, policy: &'n Node, verdict: &Verdict, scope: &Scope<'_>) {
        if self.story.is_some() || verdict.decision != Extended::NotApplicable {
            self.note_rule(rule, policy, verdict, scope);
        }
    }
}

pub fn plain(decision: Extended) -> Decision {
    match decision.effect() {
        Some(effect) => effect.into(),
        None if decision.is_indeterminate() => Decision::Indeterminate,
        None => Decision::NotApplicable,
    }
}

pub fn source_of(node: &Node) -> Source {
    let identity = &node.head.identity;
    let kind = if identity.kind == PolicyKind::Policy { SourceKind::Policy } else { SourceKind::PolicySet };
    Source { kind, id: (*identity.id).into(), file: identity.file.clone(), line: identity.position.line }
}

#[inline]
pub fn source_of_rule(rule: &Rule, policy: &Node) -> Source {
    let file = policy.head.identity.file.clone();
    Source { kind: SourceKind::Rule, id: rule.id.clone(), file, line: rule.position.line }
}
