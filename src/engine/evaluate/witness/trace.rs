//! Follows a decision down to the rule that it comes from.

use smallvec::SmallVec;

use super::story::Story;
use super::{Scope, Scrutiny, Verdict, Witness};
use crate::engine::combine::{self, Extended};
use crate::engine::node::{Node, Rule};
use crate::xacml::explanation::{Source, SourceKind};
use crate::xacml::policy::PolicyKind;
use crate::xacml::{Algorithm, Decision, Outcome};

pub struct Trace {
    /// For each node that has been entered, where its causes begin, and how it combines them.
    open: SmallVec<[(usize, Algorithm); 8]>,
    /// Of each open node's children, the first that permits, the first that denies and the weightiest that fails.
    causes: SmallVec<[Cause; 2]>,
    /// Only under [`Scrutiny::Full`].
    story: Option<Box<Story>>,
}

pub struct Cause {
    pub decision: Decision,
    pub weight: Weight,
    pub source: Source,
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

impl Trace {
    pub fn new(scrutiny: Scrutiny) -> Self {
        Self { open: SmallVec::new(), causes: SmallVec::new(), story: (scrutiny == Scrutiny::Full).then(Box::default) }
    }

    /// Puts what was seen with the outcome.
    pub fn testify(&mut self, root: &Node, outcome: &mut Outcome) {
        let cause = self.causes.pop();
        if let Some(story) = self.story.take() {
            outcome.details_mut().explanations.push(story.told(root, cause.as_ref()));
        }
        if let Some(cause) = cause {
            outcome.details_mut().decided_by = Some(cause.source);
        }
    }

    /// Usually a node has no cause, or the only one so far, which can then stay where it is.
    #[inline]
    fn passes_on(&mut self, first: usize, node: &Node, verdict: &Verdict) -> bool {
        match (self.causes.as_mut_slice(), verdict.decision.effect()) {
            ([only], Some(effect)) if first == 0 && only.decision == effect.into() => {
                place(&mut only.source, node);
                true
            }
            (causes, _) => causes.len() == first && verdict.decision == Extended::NotApplicable,
        }
    }

    /// Takes in a child of the innermost open node.
    fn offer(&mut self, verdict: &Verdict, source: Source, reason: String) {
        let (first, algorithm) = self.open.last().copied().unwrap_or((0, Algorithm::FirstApplicable));
        let weight =
            verdict.failure.as_ref().map(|failure| Weight::of(verdict.decision, failure.is_fault(), algorithm));
        let cause = Cause { decision: plain(verdict.decision), weight: weight.unwrap_or_default(), source, reason };
        match self.causes.iter_mut().skip(first).find(|own| own.decision == cause.decision) {
            Some(earlier) if cause.weight > earlier.weight => *earlier = cause,
            Some(_) => {}
            None => self.causes.push(cause),
        }
    }
}

impl Witness for Trace {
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

    fn enter(&mut self, node: &Node, scope: &Scope<'_>) {
        if let Some(story) = &mut self.story {
            story.enter(node, scope);
        }
        self.open.push((self.causes.len(), node.head.algorithm));
    }

    fn leave(&mut self, node: &Node, verdict: &Verdict, is_own_failure: bool) {
        let Some((first, _)) = self.open.pop() else { return };
        if is_own_failure {
            self.causes.truncate(first);
        }
        if self.story.is_none() && self.passes_on(first, node, verdict) {
            return;
        }
        let told =
            self.story.as_mut().map(|story| story.leave(node, verdict, self.causes.get(first..).unwrap_or_default()));
        let decision = plain(verdict.decision);
        let agreeing = self.causes.drain(first..).find(|cause| cause.decision == decision);
        if decision != Decision::NotApplicable {
            let source = agreeing.map_or_else(|| source_of(node), |cause| placed(cause.source, node));
            self.offer(verdict, source, told.unwrap_or_default());
        }
    }

    #[inline]
    fn rule(&mut self, rule: &Rule, verdict: &Verdict, scope: &Scope<'_>) {
        let told = self.story.as_mut().map(|story| story.rule(rule, verdict, scope));
        if verdict.decision != Extended::NotApplicable {
            self.offer(verdict, source_of_rule(rule), told.unwrap_or_default());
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

/// Without the file, which only its policy knows.
pub fn source_of_rule(rule: &Rule) -> Source {
    Source { kind: SourceKind::Rule, id: rule.id.clone(), file: None, line: rule.position.line }
}

/// Gives a rule the file of its policy.
#[inline]
pub fn placed(mut source: Source, parent: &Node) -> Source {
    place(&mut source, parent);
    source
}

#[inline]
fn place(source: &mut Source, parent: &Node) {
    if source.kind == SourceKind::Rule && source.file.is_none() {
        source.file.clone_from(&parent.head.identity.file);
    }
}
