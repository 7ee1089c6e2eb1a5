//! A plain interpreter: the standard's tables and pseudo-code, with no thought for speed.
//!
//! When it and the engine differ, the standard decides which is wrong. Never change it to suit
//! the engine, except in [`departures`].

mod combine;
mod departures;
mod expression;
mod function;
mod logic;
mod pattern;

use self::expression::Scope;
use self::logic::Truth;
use crate::model::{
    Algorithm, Assignment, Body, Directive, Document, Effect, Member, Policy, Revisions, Rule, Situation, Store, Value,
    Version,
};

/// §7.10
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Decision {
    Permit,
    Deny,
    NotApplicable,
    IndeterminateP,
    IndeterminateD,
    IndeterminateDP,
}

impl Decision {
    fn is_indeterminate(self) -> bool {
        matches!(self, Self::IndeterminateP | Self::IndeterminateD | Self::IndeterminateDP)
    }

    fn of(effect: Effect) -> Self {
        match effect {
            Effect::Permit => Self::Permit,
            Effect::Deny => Self::Deny,
        }
    }
}

/// §B.8
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Code {
    MissingAttribute,
    Syntax,
    Processing,
}

/// Why something is Indeterminate.
#[derive(Debug, Clone, Copy)]
pub struct Error {
    pub code: Code,
    /// See [`departures::FAULT`].
    pub is_fault: bool,
}

impl Error {
    const MISSING_ATTRIBUTE: Self = Self { code: Code::MissingAttribute, is_fault: false };
    const SYNTAX: Self = Self { code: Code::Syntax, is_fault: false };
    const PROCESSING: Self = Self { code: Code::Processing, is_fault: false };
}

/// The value of a rule, a policy or a policy set.
pub struct Verdict<'a> {
    pub decision: Decision,
    pub error: Option<Error>,
    pub directives: Vec<Evaluated<'a>>,
    /// The rule that the decision comes from, or the policy if it comes from no child.
    pub decided_by: Option<&'a str>,
}

/// An obligation or a piece of advice, with the values of each of its assignments.
pub struct Evaluated<'a> {
    pub directive: &'a Directive,
    pub assignments: Vec<(&'a Assignment, Vec<Value>)>,
}

impl<'a> Verdict<'a> {
    fn bare(decision: Decision) -> Self {
        Self { decision, error: None, directives: Vec::new(), decided_by: None }
    }

    /// Gives a decision that nothing has accounted for yet to `id`.
    fn or_by(self, id: &'a str) -> Self {
        let own = (self.decision != Decision::NotApplicable).then_some(id);
        Self { decided_by: self.decided_by.or(own), ..self }
    }

    /// What becomes of `decision` when an error stands in its way (§7.14, table 7).
    fn despite(decision: Decision, errors: impl IntoIterator<Item = Error>) -> Self {
        let decision = match decision {
            Decision::NotApplicable => return Self::bare(decision),
            Decision::Permit | Decision::IndeterminateP => Decision::IndeterminateP,
            Decision::Deny | Decision::IndeterminateD => Decision::IndeterminateD,
            Decision::IndeterminateDP => Decision::IndeterminateDP,
        };
        Self { error: departures::reported(errors), ..Self::bare(decision) }
    }
}

pub fn decide<'a>(store: &'a Store, situation: &'a Situation) -> Verdict<'a> {
    Interpreter::new(store, situation, 0).root()
}

struct Interpreter<'a> {
    store: &'a Store,
    situation: &'a Situation,
    nesting: usize,
    /// The ids of the policies that are being evaluated, to which no reference may lead back.
    enclosing: Vec<&'a str>,
}

impl<'a> Interpreter<'a> {
    fn new(store: &'a Store, situation: &'a Situation, nesting: usize) -> Self {
        Self { store, situation, nesting, enclosing: Vec::new() }
    }

    fn root(&self) -> Verdict<'a> {
        let root = self.store.root();
        self.within(&root.policy).policy(&root.policy, root.version)
    }

    fn within(&self, policy: &'a Policy) -> Self {
        Self { enclosing: [&self.enclosing[..], &[&policy.id]].concat(), ..*self }
    }

    /// §7.12 to §7.14
    fn policy(&self, policy: &'a Policy, version: Version) -> Verdict<'a> {
        let scope = self.scope(policy, version);
        let verdict = match (scope.target(&policy.target), version) {
            (Ok(true), _) => with_directives(self.combined(policy, &scope), &policy.directives, &scope),
            (Ok(false), _) => Verdict::bare(Decision::NotApplicable),
            // 2.0 §7.10 and §7.11 do not look at the children.
            (Err(error), Version::V2) => Verdict::despite(Decision::IndeterminateDP, [error]),
            (Err(error), Version::V3) => {
                let combined = self.combined(policy, &scope);
                Verdict::despite(combined.decision, [error].into_iter().chain(combined.error))
            }
        };
        verdict.or_by(&policy.id)
    }

    fn scope(&self, policy: &'a Policy, version: Version) -> Scope<'a> {
        let variables = match &policy.body {
            Body::Rules { variables, .. } => &variables[..],
            Body::Members(_) => &[],
        };
        Scope { store: self.store, situation: self.situation, nesting: self.nesting, variables, version }
    }

    /// Runs the combining algorithm, and keeps what the children that it evaluated pass up.
    fn combined(&self, policy: &'a Policy, scope: &Scope<'a>) -> Verdict<'a> {
        let mut children = Vec::new();
        let mut noted = |child: Verdict<'a>| {
            let decision = child.decision;
            children.push(child);
            decision
        };
        let decision = match &policy.body {
            Body::Rules { rules, .. } => {
                combine::rules(policy.algorithm, rules.iter().map(|child| (child.effect, noted(rule(child, scope)))))
            }
            Body::Members(members) if policy.algorithm == Algorithm::OnlyOneApplicable => {
                let is_applicable = |member| self.is_applicable(member, scope.version);
                let only = match combine::only_one_applicable(members, is_applicable) {
                    Ok(Some(selected)) => self.member(selected, scope.version),
                    Ok(None) => Verdict::bare(Decision::NotApplicable),
                    Err(error) => Verdict::despite(Decision::IndeterminateDP, [error]),
                };
                combine::untracked(noted(only))
            }
            Body::Members(members) => combine::policies(
                policy.algorithm,
                members.iter().map(|child| noted(self.member(child, scope.version))),
            ),
        };
        let error = departures::reported(children.iter().filter_map(|child| child.error));
        let decision = departures::closed_on_fault(policy.algorithm, decision, error);
        let decided_by = departures::deciding(policy.algorithm, &children, decision).and_then(|child| child.decided_by);
        // §7.18: only along paths where every level has the same result.
        let directives =
            children.into_iter().filter(|child| child.decision == decision).flat_map(|child| child.directives);
        Verdict {
            decision,
            error: error.filter(|_| decision.is_indeterminate()),
            directives: directives.collect(),
            decided_by,
        }
    }

    fn member(&self, member: &'a Member, version: Version) -> Verdict<'a> {
        let (Member::Reference { id, .. } | Member::Inline(Policy { id, .. })) = member;
        match self.resolve(member, version) {
            Ok((policy, version)) => self.within(policy).policy(policy, version),
            Err(error) => Verdict::despite(Decision::IndeterminateDP, [error]).or_by(id),
        }
    }

    /// §C.9: "applicable by virtue of its target".
    fn is_applicable(&self, member: &'a Member, version: Version) -> Truth {
        let (policy, version) = self.resolve(member, version)?;
        self.scope(policy, version).target(&policy.target)
    }

    /// §7.15
    fn resolve(&self, member: &'a Member, version: Version) -> Result<(&'a Policy, Version), Error> {
        match member {
            Member::Inline(policy) => Ok((policy, version)),
            Member::Reference { id, .. } if self.enclosing.contains(&id.as_str()) => Err(departures::FAULT),
            Member::Reference { id, is_set, revisions } => {
                let is_meant = |document: &&Document| document.policy.id == *id && document.policy.is_set() == *is_set;
                let fitting =
                    self.store.documents.iter().filter(is_meant).filter(|one| accepts(revisions, &one.revision));
                let document = fitting.max_by_key(|one| &one.revision).ok_or(departures::FAULT)?;
                Ok((&document.policy, document.version))
            }
        }
    }
}

/// §5.10, §5.13
fn accepts(Revisions { pattern, earliest, latest }: &Revisions, revision: &[u32]) -> bool {
    let fits = |pattern: &[Option<u32>]| {
        pattern.len() == revision.len()
            && pattern.iter().zip(revision).all(|(part, own)| part.is_none_or(|part| part == *own))
    };
    pattern.as_deref().is_none_or(fits)
        && earliest.as_deref().is_none_or(|earliest| earliest <= revision)
        && latest.as_deref().is_none_or(|latest| revision <= latest)
}

/// §7.11, table 4
fn rule<'a>(rule: &'a Rule, scope: &Scope<'a>) -> Verdict<'a> {
    let effect = Decision::of(rule.effect);
    let applies = match (scope.target(&rule.target), &rule.condition) {
        (Ok(true), Some(condition)) => scope.truth(condition),
        (target, _) => target,
    };
    let verdict = match applies {
        Ok(true) => with_directives(Verdict::bare(effect), &rule.directives, scope),
        Ok(false) => Verdict::bare(Decision::NotApplicable),
        Err(error) => Verdict::despite(effect, [error]),
    };
    verdict.or_by(&rule.id)
}

/// §7.18
fn with_directives<'a>(mut verdict: Verdict<'a>, directives: &'a [Directive], scope: &Scope<'a>) -> Verdict<'a> {
    for directive in directives.iter().filter(|directive| Decision::of(directive.effect) == verdict.decision) {
        let evaluate =
            |assignment: &'a Assignment| Ok((assignment, scope.evaluate(&assignment.expression)?.into_values()));
        match directive.assignments.iter().map(evaluate).collect() {
            Ok(assignments) => verdict.directives.push(Evaluated { directive, assignments }),
            Err(error) => return Verdict::despite(verdict.decision, [error]),
        }
    }
    verdict
}
