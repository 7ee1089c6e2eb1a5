//! Partial evaluation: with all known but the resource, a policy becomes a [`Condition`] on it.
//!
//! This mirrors `evaluate`, with conditions in the place of values: where a test is true, where a
//! policy permits. What does not depend on the resource is left to `evaluate` itself.

mod combine;
mod comparison;
mod operand;
mod survey;
mod truth;

use std::cell::RefCell;
use std::sync::Arc;

use foldhash::HashMap;

use self::combine::{Child, Verdict};
use self::operand::Soundness;
pub use self::survey::obstacles;
use self::truth::Truth;
use super::Context;
use super::evaluate::Scope;
use super::expression::Fingerprint;
use super::node::{Children, Directive, Head, Node, Rule};
use crate::filter::{Condition, ValueTest};
use crate::format::Diagnostic;
use crate::xacml::policy::{DirectiveKind, Effect};
use crate::xacml::{Request, Slot, XacmlVersion, quoted};

/// An error says why something cannot be put as a condition.
pub type Translation<T> = Result<T, String>;

/// An attribute whose values depend on the resource.
pub trait Unknown: Send + Sync {
    /// Where it has a value that passes `test` or, if not `passes`, one that fails it.
    fn has_value(&self, test: ValueTest, passes: bool) -> Translation<Condition>;

    fn is_present(&self) -> Translation<Condition>;

    fn has_several(&self) -> Translation<Condition>;

    /// Where its finder fails.
    fn is_malformed(&self) -> Translation<Condition>;
}

/// `None` for an attribute that the request carries or the [`Context`] finds.
pub type Unknowns<'a> = &'a dyn Fn(Slot) -> Option<Arc<dyn Unknown>>;

/// Where `root` gives Permit with no obligation but those that are `fulfilled`.
///
/// The result means nothing if `context` has answered that anything is pending.
pub fn permitted(
    root: &Node,
    request: &Request,
    context: &dyn Context,
    unknowns: Unknowns<'_>,
    fulfilled: &[String],
) -> Condition {
    let scope = Scope::in_written_order(request, context);
    let verdict = Partial::new(Some(&scope), unknowns, fulfilled).node(root).verdict;
    verdict.permit.unless(&verdict.unfulfilled)
}

struct Partial<'a> {
    /// `None` in a survey, which has no caller.
    scope: Option<&'a Scope<'a>>,
    unknowns: Unknowns<'a>,
    fulfilled: &'a [String],
    /// References and variables can lead to one thing in exponentially many ways.
    nodes: RefCell<HashMap<*const Node, Child>>,
    truths: RefCell<HashMap<Fingerprint, Truth>>,
    reading_variables: RefCell<HashMap<Fingerprint, bool>>,
}

/// The rule, or else the policy, that is being translated.
#[derive(Clone, Copy)]
struct Origin<'n> {
    head: &'n Head,
    rule: Option<&'n Rule>,
}

impl Origin<'_> {
    fn obstacle(self, cause: &str) -> Condition {
        let identity = &self.head.identity;
        let rule = self.rule.map(|rule| format!("the rule {} in ", quoted(&rule.id))).unwrap_or_default();
        let message = format!("{rule}the policy {} cannot be made into a filter: {cause}", quoted(&identity.id));
        let position = self.rule.map_or(identity.position, |rule| rule.position);
        Condition::obstacle(Diagnostic {
            file: identity.file.as_ref().map(Arc::clone),
            ..Diagnostic::error(position, "unfilterable", message)
        })
    }
}

impl<'a> Partial<'a> {
    fn new(scope: Option<&'a Scope<'a>>, unknowns: Unknowns<'a>, fulfilled: &'a [String]) -> Self {
        let (nodes, truths, reading_variables) = Default::default();
        Self { scope, unknowns, fulfilled, nodes, truths, reading_variables }
    }

    /// §7.12 to §7.14
    fn node(&self, node: &Node) -> Child {
        if let Some(known) = self.nodes.borrow().get(&std::ptr::from_ref(node)) {
            return known.clone();
        }
        let origin = Origin { head: &node.head, rule: None };
        let target = self.test(&node.head.target, origin);
        let verdict = if target.may_hold().is_false() { Verdict::none() } else { self.targeted(node, &target) };
        let child = Child { target, verdict };
        self.nodes.borrow_mut().insert(node, child.clone());
        child
    }

    fn targeted(&self, node: &Node, target: &Truth) -> Verdict {
        let head = &node.head;
        let children: Vec<_> = match &node.children {
            Children::Rules(rules) => rules.iter().map(|rule| self.rule(rule, head)).collect(),
            Children::Policies(nodes) => nodes.iter().map(|child| self.node(child)).collect(),
        };
        let combined = combine::combined(head.algorithm, children);
        let own = self.directed(combined.clone(), &head.directives, Origin { head, rule: None });
        // Before 3.0 a target that fails is final (2.0 §7.10, §7.11).
        let is_final = head.xacml < XacmlVersion::V3;
        let may = |below: &Condition| match is_final {
            true => &(&target.yes & below) | &target.failed,
            false => &target.may_hold() & below,
        };
        let doubtful_fault = match is_final {
            true => target.fault.clone(),
            false => Condition::all([target.failed.clone(), combined.applies(), &target.fault | &combined.fault]),
        };
        Verdict {
            permit: &target.yes & &own.permit,
            deny: &target.yes & &own.deny,
            may_permit: may(&own.may_permit),
            may_deny: may(&own.may_deny),
            fault: &(&target.yes & &own.fault) | &doubtful_fault,
            unfulfilled: own.unfulfilled,
        }
    }

    /// §7.11
    fn rule(&self, rule: &Rule, head: &Head) -> Child {
        let origin = Origin { head, rule: Some(rule) };
        let target = self.test(&rule.target, origin);
        let applies =
            if target.yes.is_false() { target.clone() } else { target.then(&self.test(&rule.condition, origin)) };
        let (sure, possible, none) = (applies.yes.clone(), applies.may_hold(), Verdict::none());
        let verdict = match rule.effect {
            Effect::Permit => Verdict { permit: sure, may_permit: possible, fault: applies.fault, ..none },
            Effect::Deny => Verdict { deny: sure, may_deny: possible, fault: applies.fault, ..none },
        };
        Child { target, verdict: self.directed(verdict, &rule.directives, origin) }
    }

    /// An obligation or advice that fails makes its effect Indeterminate (§7.18).
    fn directed(&self, mut verdict: Verdict, directives: &[Directive], origin: Origin<'_>) -> Verdict {
        for directive in directives {
            let decided = if directive.effect == Effect::Permit { &mut verdict.permit } else { &mut verdict.deny };
            for assignment in &directive.assignments {
                if !decided.is_false() {
                    let Soundness { sound, fault } = self.soundness(&assignment.values, origin);
                    verdict.fault = &verdict.fault | &(&*decided & &fault);
                    *decided = &*decided & &sound;
                }
            }
            let is_obligation = (directive.kind, directive.effect) == (DirectiveKind::Obligation, Effect::Permit);
            if is_obligation && !self.fulfilled.iter().any(|id| *id == directive.id) {
                verdict.unfulfilled = true.into();
            }
        }
        verdict
    }
}
