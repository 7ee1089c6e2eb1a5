//! Evaluates rules, policies and policy sets (§7.11 to §7.14, §7.18).

mod apply;
mod attribute;
mod expression;
mod request_view;
mod xpath;

use std::cell::OnceCell;
use std::sync::Arc;

use smallvec::SmallVec;

pub use self::attribute::{Context, Scope};
use self::request_view::RequestViews;
use super::Failure;
use super::combine::{self, Extended};
use super::logic::Truth;
use super::node::{self, Children, Head, Node, Rule};
use crate::xacml::policy::{DirectiveKind, Effect};
use crate::xacml::{Algorithm, Assignment, Decision, Directive, Outcome, PolicyIdentifier, Request, XacmlVersion};

/// Decides one request. `None` if it needs something that `context` has yet to fetch.
#[inline]
pub fn evaluate(root: &Node, request: &Request, context: &dyn Context) -> Option<Outcome> {
    let views = RequestViews::default();
    let mut evaluation = Evaluation { notices: SmallVec::new(), lists_policies: request.return_policy_ids };
    let verdict = evaluation.node(root, &Scope::new(request, context, &views));
    let mut outcome = match verdict.failure {
        Some(failure) if failure.is_pending() => return None,
        Some(failure) => Outcome::indeterminate(failure.into_status()),
        None => Outcome::new(verdict.decision.effect().map_or(Decision::NotApplicable, Decision::from)),
    };
    if evaluation.lists_policies {
        outcome.details_mut().policies = Some(Vec::new());
    }
    for (_, notice) in evaluation.notices.drain(..) {
        let details = outcome.details_mut();
        match notice {
            Notice::Directive(kind, directive) => details.add(kind, directive),
            Notice::Applied(policy) => details.policies.get_or_insert_default().push(*policy),
        }
    }
    Some(outcome)
}

/// The value of a rule or a policy. There is a failure exactly when it is Indeterminate.
struct Verdict {
    decision: Extended,
    failure: Option<Failure>,
}

impl Verdict {
    const NOT_APPLICABLE: Self = Self { decision: Extended::NotApplicable, failure: None };

    /// Indeterminate, where but for `failure` it might have been `decision`.
    fn failed(decision: Extended, failure: Failure) -> Self {
        Self { decision: decision.in_doubt(), failure: Some(failure) }
    }
}

/// Something that goes with a Permit or a Deny, as long as the policies above agree with it.
enum Notice {
    Directive(DirectiveKind, Directive),
    Applied(Box<PolicyIdentifier>),
}

struct Evaluation {
    notices: SmallVec<[(Effect, Notice); 2]>,
    lists_policies: bool,
}

impl Evaluation {
    #[inline]
    fn node(&mut self, node: &Node, scope: &Scope<'_>) -> Verdict {
        match scope.test(&node.head.target) {
            Ok(false) => Verdict::NOT_APPLICABLE,
            target => self.applicable(node, target, scope),
        }
    }

    /// A node whose target matched or failed.
    fn applicable(&mut self, node: &Node, target: Truth, scope: &Scope<'_>) -> Verdict {
        let target_failure = match target.map_err(|failure| node.head.locate(failure)) {
            // Before 3.0 a target that fails is final (2.0 §7.10, §7.11).
            Err(failure) if failure.is_pending() || node.head.xacml < XacmlVersion::V3 => {
                return Verdict::failed(Extended::IndeterminateDP, failure);
            }
            target => target.err(),
        };
        match &node.children {
            Children::Rules { variables, .. } if !variables.is_empty() => {
                let values: SmallVec<[_; 4]> = variables.iter().map(|_| OnceCell::new()).collect();
                self.contents(node, target_failure, &scope.with_variables(variables, &values))
            }
            _ => self.contents(node, target_failure, scope),
        }
    }

    #[inline]
    fn contents(&mut self, node: &Node, target_failure: Option<Failure>, scope: &Scope<'_>) -> Verdict {
        let mark = self.notices.len();
        let combined = match &node.children {
            Children::Rules { rules, .. } => self.combine(node, rules, scope, Self::rule),
            Children::Policies(nodes) if node.head.algorithm == Algorithm::OnlyOneApplicable => {
                self.only_one(node, nodes, scope)
            }
            Children::Policies(nodes) => self.combine(node, nodes, scope, |this, child, scope| this.node(child, scope)),
        };
        let verdict = match (target_failure, combined.decision.effect()) {
            // §7.14
            (Some(_), _) if combined.decision == Extended::NotApplicable => combined,
            (Some(failure), _) => Verdict::failed(
                combined.decision,
                match combined.failure {
                    Some(below) => below.after(Some(failure)),
                    None => failure,
                },
            ),
            (None, Some(effect)) if !node.head.directives.is_empty() || self.lists_policies => {
                self.conclude(&node.head, effect, scope)
            }
            (None, _) => combined,
        };
        if self.notices.len() > mark {
            self.keep_agreeing(mark, verdict.decision.effect());
        }
        verdict
    }

    #[inline]
    fn combine<Child>(
        &mut self,
        node: &Node,
        children: &[Child],
        scope: &Scope<'_>,
        evaluate: impl Fn(&mut Self, &Child, &Scope<'_>) -> Verdict,
    ) -> Verdict {
        let algorithm = node.head.algorithm;
        let (mut so_far, mut failed) = (Extended::NotApplicable, None);
        for child in candidates(node, children, scope) {
            let verdict = evaluate(self, child, scope);
            match verdict.failure {
                None if verdict.decision == Extended::NotApplicable => continue,
                None => {}
                Some(failure) if failure.is_pending() => return Verdict::failed(Extended::IndeterminateDP, failure),
                Some(failure) => failed = Some(failure.after(failed)),
            }
            so_far = combine::step(algorithm, so_far, verdict.decision);
            if combine::is_settled(algorithm, so_far) {
                break;
            }
        }
        let decision = combine::finish(algorithm, so_far, failed.as_ref().is_some_and(Failure::is_fault));
        Verdict { decision, failure: failed.filter(|_| decision.is_indeterminate()) }
    }

    /// §C.9, which chooses by targets alone.
    fn only_one(&mut self, node: &Node, children: &[Arc<Node>], scope: &Scope<'_>) -> Verdict {
        let mut chosen: Option<&Node> = None;
        for child in candidates(node, children, scope) {
            let failure = match (scope.test(&child.head.target), chosen) {
                (Ok(false), _) => continue,
                (Ok(true), None) => {
                    chosen = Some(child);
                    continue;
                }
                (Ok(true), Some(first)) => Failure::processing(format!(
                    "only one policy may apply, but `{}` and `{}` both do",
                    first.id(),
                    child.id()
                )),
                (Err(failure), _) => child.head.locate(failure),
            };
            return Verdict::failed(Extended::IndeterminateDP, failure);
        }
        let verdict = chosen.map_or(Verdict::NOT_APPLICABLE, |child| self.applicable(child, Ok(true), scope));
        Verdict { decision: combine::finish(Algorithm::OnlyOneApplicable, verdict.decision, false), ..verdict }
    }

    /// §7.11
    #[inline]
    fn rule(&mut self, rule: &Rule, scope: &Scope<'_>) -> Verdict {
        let mut applies = || {
            Ok(scope.test(&rule.target)?
                && scope.test(&rule.condition)?
                && (rule.directives.is_empty() || self.direct(&rule.directives, rule.effect, scope).map(|()| true)?))
        };
        match applies() {
            Ok(true) => Verdict { decision: rule.effect.into(), failure: None },
            Ok(false) => Verdict::NOT_APPLICABLE,
            Err::<_, Failure>(failure) => Verdict::failed(rule.effect.into(), failure.within("rule", &rule.id)),
        }
    }

    /// Adds what a policy itself has to say about its decision.
    fn conclude(&mut self, head: &Head, effect: Effect, scope: &Scope<'_>) -> Verdict {
        let identity = &head.identity;
        if self.lists_policies && identity.file.is_some() {
            let policy = PolicyIdentifier {
                kind: identity.kind,
                id: identity.id.to_string(),
                version: identity.version.to_string(),
            };
            self.notices.push((effect, Notice::Applied(Box::new(policy))));
        }
        match self.direct(&head.directives, effect, scope) {
            Ok(()) => Verdict { decision: effect.into(), failure: None },
            Err(failure) => Verdict::failed(effect.into(), head.locate(failure)),
        }
    }

    /// Evaluates the obligations and advice for `effect`: all of them, or none (§7.18).
    fn direct(&mut self, directives: &[node::Directive], effect: Effect, scope: &Scope<'_>) -> Result<(), Failure> {
        let mark = self.notices.len();
        for directive in directives.iter().filter(|directive| directive.effect == effect) {
            let mut assignments = Vec::with_capacity(directive.assignments.len());
            for node::Assignment { id, category, issuer, values } in &directive.assignments {
                let values = scope.bag(values).inspect_err(|_| self.notices.truncate(mark))?;
                assignments.extend(values.iter().map(|value| Assignment {
                    id: id.clone(),
                    category: category.clone(),
                    issuer: issuer.clone(),
                    value: value.clone(),
                }));
            }
            self.notices
                .push((effect, Notice::Directive(directive.kind, Directive { id: directive.id.clone(), assignments })));
        }
        Ok(())
    }

    /// Of the notices from `mark` on, keeps those that came with `effect` (§7.18).
    fn keep_agreeing(&mut self, mark: usize, effect: Option<Effect>) {
        let mut kept = mark;
        for position in mark..self.notices.len() {
            if self.notices.get(position).map(|(own, _)| *own) == effect {
                self.notices.swap(kept, position);
                kept += 1;
            }
        }
        self.notices.truncate(kept);
    }
}

/// The children that may apply, in written order.
#[inline]
fn candidates<'c, Child>(
    node: &Node,
    children: &'c [Child],
    scope: &Scope<'_>,
) -> impl Iterator<Item = &'c Child> + use<'c, Child> {
    let chosen = node.index.as_ref().map(|index| index.candidates(|slot| scope.at_hand(slot)));
    (0..).map_while(move |turn: usize| match &chosen {
        Some(positions) => children.get(*positions.get(turn)? as usize),
        None => children.get(turn),
    })
}

impl Head {
    #[cold]
    fn locate(&self, failure: Failure) -> Failure {
        if self.identity.file.is_some() { failure.within("policy", &self.identity.id) } else { failure }
    }
}
