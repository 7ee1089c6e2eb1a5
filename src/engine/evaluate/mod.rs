//! Evaluates rules, policies and policy sets (§7.11 to §7.14, §7.18).

mod apply;
mod attribute;
mod expression;
mod facts;
mod listed;
mod memo;
mod out_of_turn;
mod request_view;
mod verdict;
mod witness;
mod xpath;

use std::sync::Arc;

pub use self::attribute::{Context, Scope};
use self::out_of_turn::Turn;
use self::verdict::{Combination, Verdict};
pub use self::witness::Scrutiny;
use self::witness::{Trace, Witness};
use super::Failure;
use super::combine::{self, Extended};
use super::index::{Candidates, Index};
use super::logic::Truth;
use super::node::{self, Children, Head, Node, Rule};
use crate::xacml::policy::{DirectiveKind, Effect};
use crate::xacml::{
    Algorithm, Assignment, Decision, Details, Directive, Outcome, PolicyIdentifier, Request, XacmlVersion, quoted,
};

/// Decides one request. `None` if it needs something that `context` has yet to fetch.
#[inline(always)]
pub fn evaluate(root: &Node, request: &Request, context: &dyn Context, scrutiny: Scrutiny) -> Option<Outcome> {
    if scrutiny != Scrutiny::None {
        return witnessed(root, request, context, scrutiny);
    }
    let scope = Scope::new(request, context, Turn::In);
    match outcome(root, &scope, &mut ()) {
        None if scope.turn.get() == Turn::GivenUp => strictly(root, request, context),
        outcome => outcome,
    }
}

#[cold]
fn strictly(root: &Node, request: &Request, context: &dyn Context) -> Option<Outcome> {
    outcome(root, &Scope::in_written_order(request, context), &mut ())
}

#[inline(never)]
fn witnessed(root: &Node, request: &Request, context: &dyn Context, scrutiny: Scrutiny) -> Option<Outcome> {
    let attempt = |scope: &Scope<'_>| {
        let mut trace = Trace::new(scrutiny);
        let mut outcome = outcome(root, scope, &mut trace)?;
        trace.testify(root, &mut outcome);
        Some(outcome)
    };
    let scope = Scope::new(request, context, if scrutiny == Scrutiny::Full { Turn::Strict } else { Turn::In });
    match attempt(&scope) {
        None if scope.turn.get() == Turn::GivenUp => attempt(&Scope::in_written_order(request, context)),
        outcome => outcome,
    }
}

#[inline(always)]
fn outcome<'n>(root: &'n Node, scope: &Scope<'_>, witness: &mut impl Witness<'n>) -> Option<Outcome> {
    let lists_policies = scope.request.return_policy_ids;
    let takes_shortcuts = !lists_policies && scope.turn.get() != Turn::Strict;
    let mut evaluation = Evaluation { scope, witness, notices: Vec::new(), lists_policies, takes_shortcuts };
    let verdict = evaluation.node(root);
    let mut outcome = match verdict.failure {
        Some(failure) if failure.is_pending() => return None,
        Some(failure) => Outcome::indeterminate(failure.into_status()),
        None => Outcome::new(verdict.decision.effect().map_or(Decision::NotApplicable, Decision::from)),
    };
    if lists_policies || !evaluation.notices.is_empty() {
        evaluation.attach_notices(outcome.details_mut());
    }
    Some(outcome)
}

/// Something that goes with a Permit or a Deny, as long as the policies above agree with it.
enum Notice {
    Directive(DirectiveKind, Directive),
    Applied(Box<PolicyIdentifier>),
}

struct Evaluation<'a, W> {
    scope: &'a Scope<'a>,
    witness: &'a mut W,
    notices: Vec<(Effect, Notice)>,
    lists_policies: bool,
    takes_shortcuts: bool,
}

impl<'n, W: Witness<'n>> Evaluation<'_, W> {
    /// §7.12, §7.13
    #[inline(always)]
    fn node(&mut self, node: &'n Node) -> Verdict {
        match self.scope.test(&node.head.target) {
            Ok(false) => {
                self.witness.pass(node, self.scope);
                Verdict::NOT_APPLICABLE
            }
            Ok(true) => self.applicable(node),
            Err(failure) => {
                let outer = self.witness.enter(node, self.scope);
                let verdict = self.doubtful(node, node.head.locate(failure));
                self.witness.leave(outer, &verdict, true);
                verdict
            }
        }
    }

    /// A node whose target matched.
    #[inline(always)]
    fn applicable(&mut self, node: &'n Node) -> Verdict {
        let mark = self.notices.len();
        let outer = self.witness.enter(node, self.scope);
        let mut verdict = self.children(node);
        let has_failed_below = verdict.failure.is_some();
        if (!node.head.directives.is_empty() || self.lists_policies)
            && let Some(effect) = verdict.decision.effect()
        {
            verdict = self.conclude(&node.head, effect);
        }
        if self.notices.len() > mark {
            self.keep_agreeing(mark, verdict.decision.effect());
        }
        self.witness.leave(outer, &verdict, verdict.failure.is_some() && !has_failed_below);
        verdict
    }

    /// A node whose target failed (§7.14).
    #[cold]
    fn doubtful(&mut self, node: &'n Node, failure: Failure) -> Verdict {
        // Before 3.0 that is final (2.0 §7.10, §7.11).
        if failure.is_pending() || node.head.xacml < XacmlVersion::V3 {
            return Verdict::failed(Extended::IndeterminateDP, failure);
        }
        let mark = self.notices.len();
        let combined = self.children(node);
        self.notices.truncate(mark);
        match combined.failure {
            _ if combined.decision == Extended::NotApplicable => Verdict::NOT_APPLICABLE,
            Some(below) => Verdict::failed(combined.decision, below.after(Some(failure))),
            None => Verdict::failed(combined.decision, failure),
        }
    }

    #[inline(always)]
    fn children(&mut self, node: &'n Node) -> Verdict {
        let algorithm = node.head.algorithm;
        match (&node.children, node.index.as_ref().filter(|_| !self.witness.is_thorough())) {
            (Children::Rules(rules), None) => self.rules(node, rules.iter()),
            (Children::Policies(_), None)
                if let Some(steps) = node.list.as_deref().filter(|_| self.takes_shortcuts) =>
            {
                self.listed(algorithm, steps)
            }
            (Children::Policies(nodes), None) => self.policies(algorithm, nodes.iter()),
            (_, Some(index)) => self.indexed(node, index),
        }
    }

    #[inline(never)]
    fn indexed(&mut self, node: &'n Node, index: &Index) -> Verdict {
        let mut chosen = Candidates::default();
        index.select(self.scope, &mut chosen);
        match &node.children {
            Children::Rules(rules) => self.rules(node, chosen.iter().filter_map(|at| rules.get(at))),
            Children::Policies(nodes) => {
                self.policies(node.head.algorithm, chosen.iter().filter_map(|at| nodes.get(at)))
            }
        }
    }

    #[inline(never)]
    fn rules(&mut self, policy: &'n Node, rules: impl Iterator<Item = &'n Rule>) -> Verdict {
        let mut combination = Combination::new(policy.head.algorithm);
        for rule in rules {
            let verdict = self.rule(rule);
            self.witness.rule(rule, policy, &verdict, self.scope);
            if combination.is_settled_by(verdict) {
                break;
            }
        }
        combination.finish()
    }

    #[inline(never)]
    fn policies(&mut self, algorithm: Algorithm, nodes: impl Iterator<Item = &'n Arc<Node>>) -> Verdict {
        if algorithm == Algorithm::OnlyOneApplicable {
            return self.only_one(nodes);
        }
        let mut combination = Combination::new(algorithm);
        for node in nodes {
            if combination.is_settled_by(self.node(node)) {
                break;
            }
        }
        combination.finish()
    }

    /// §C.9, which chooses by targets alone.
    #[inline(never)]
    fn only_one(&mut self, nodes: impl Iterator<Item = &'n Arc<Node>>) -> Verdict {
        let mut chosen: Option<&Node> = None;
        for child in nodes {
            let failure = match (self.scope.test(&child.head.target), chosen) {
                (Ok(false), _) => {
                    self.witness.pass(child, self.scope);
                    continue;
                }
                (Ok(true), None) => {
                    chosen = Some(child);
                    continue;
                }
                (Ok(true), Some(first)) => Failure::processing(format!(
                    "only one policy may apply, but {} and {} both do",
                    quoted(first.id()),
                    quoted(child.id())
                )),
                (Err(failure), _) => child.head.locate(failure),
            };
            return Verdict::failed(Extended::IndeterminateDP, failure);
        }
        let verdict = chosen.map_or(Verdict::NOT_APPLICABLE, |child| self.applicable(child));
        Verdict { decision: combine::finish(Algorithm::OnlyOneApplicable, verdict.decision, false), ..verdict }
    }

    /// §7.11
    #[inline(always)]
    fn rule(&mut self, rule: &Rule) -> Verdict {
        match self.applies(rule) {
            Ok(false) => Verdict::NOT_APPLICABLE,
            Ok(true) => Verdict::of(rule.effect),
            Err(failure) => Verdict::failed(rule.effect.into(), failure.within("rule", &rule.id)),
        }
    }

    /// If it does, its obligations and advice are noted.
    #[inline(always)]
    fn applies(&mut self, rule: &Rule) -> Truth {
        let applies = self.scope.test(&rule.target)? && self.scope.test(&rule.condition)?;
        if applies && !rule.directives.is_empty() {
            self.direct(&rule.directives, rule.effect)?;
        }
        Ok(applies)
    }

    /// Adds what a policy itself has to say about its decision.
    #[inline(never)]
    fn conclude(&mut self, head: &Head, effect: Effect) -> Verdict {
        let identity = &head.identity;
        if self.lists_policies && identity.file.is_some() {
            let policy = PolicyIdentifier {
                kind: identity.kind,
                id: identity.id.to_string(),
                version: identity.version.to_string(),
            };
            self.notices.push((effect, Notice::Applied(Box::new(policy))));
        }
        match self.direct(&head.directives, effect) {
            Ok(()) => Verdict::of(effect),
            Err(failure) => Verdict::failed(effect.into(), head.locate(failure)),
        }
    }

    /// Evaluates the obligations and advice for `effect`: all of them, or none (§7.18).
    fn direct(&mut self, directives: &[node::Directive], effect: Effect) -> Result<(), Failure> {
        let mark = self.notices.len();
        for directive in directives.iter().filter(|directive| directive.effect == effect) {
            let mut assignments = Vec::with_capacity(directive.assignments.len());
            for node::Assignment { id, category, issuer, values } in &directive.assignments {
                let mut spare = None;
                let values = self.scope.bag(values, &mut spare).inspect_err(|_| self.notices.truncate(mark))?;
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

    #[inline(never)]
    fn attach_notices(self, details: &mut Details) {
        details.policies = self.lists_policies.then(Vec::new);
        for (_, notice) in self.notices {
            match notice {
                Notice::Directive(kind, directive) => details.add(kind, directive),
                Notice::Applied(policy) => details.policies.get_or_insert_default().push(*policy),
            }
        }
    }

    /// Of the notices from `mark` on, keeps those that came with `effect` (§7.18).
    #[inline(always)]
    fn keep_agreeing(&mut self, mark: usize, effect: Option<Effect>) {
        if self.notices.iter().skip(mark).any(|(own, _)| Some(*own) != effect) {
            self.notices.extract_if(mark.., |(own, _)| Some(*own) != effect).for_each(drop);
        }
    }
}

impl Head {
    #[cold]
    fn locate(&self, failure: Failure) -> Failure {
        if self.identity.file.is_some() { failure.within("policy", &self.identity.id) } else { failure }
    }
}
