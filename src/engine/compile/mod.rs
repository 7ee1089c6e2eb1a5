//! From a policy as it was written to one that can be evaluated, checking types on the way (§7.4).

mod call;
mod expression;
mod fingerprint;
mod variables;

use std::sync::Arc;

use self::variables::Variables;
use super::expression::Test;
use super::link::{Compiled, Member};
use super::node::{Assignment, Children, Directive, Head, Identity, Node, Rule};
use super::optimize::simplified;
use crate::format::Diagnostic;
use crate::limits::Limits;
use crate::xacml::XacmlVersion;
use crate::xacml::policy::{self as written, PolicyKind};

/// With fewer rules than this, a policy seldom repeats a test.
const FEWEST_RULES_MARKED: usize = 6;

/// Compiles `policy`, adding all that is wrong with it to `diagnostics`.
/// The result must not be used if any of them is an error.
pub fn compile(
    policy: &written::Policy<'_>,
    file: &Arc<str>,
    limits: &Limits,
    diagnostics: &mut Vec<Diagnostic>,
) -> Compiled {
    Compiler { file, limits, diagnostics, variables: Variables::default(), depth: 0, may_repeat: false }.policy(policy)
}

struct Compiler<'p, 'd> {
    file: &'d Arc<str>,
    limits: &'d Limits,
    diagnostics: &'d mut Vec<Diagnostic>,
    variables: Variables<'p>,
    /// How many expressions enclose the one being compiled.
    depth: usize,
    /// Whether the policy being compiled is likely to repeat its tests.
    may_repeat: bool,
}

impl<'p> Compiler<'p, '_> {
    fn policy(&mut self, policy: &'p written::Policy<'p>) -> Compiled {
        match &policy.body {
            written::Body::Rules { variables, rules } => {
                self.define(variables);
                self.may_repeat = rules.len() >= FEWEST_RULES_MARKED;
                let rules = rules.iter().map(|rule| self.rule(rule, policy.xacml)).collect();
                let head = self.head(policy, PolicyKind::Policy);
                self.variables = Variables::default();
                Compiled::Ready(Node::new(head, Children::Rules(rules)))
            }
            written::Body::Members(members) => {
                let head = self.head(policy, PolicyKind::PolicySet);
                let member = |member: &'p written::Member<'p>| match member {
                    written::Member::Inline(inline) => Member::Inline(self.policy(inline)),
                    written::Member::Reference(reference) => Member::Reference(reference.clone()),
                };
                Compiled::set(head, members.iter().map(member).collect())
            }
        }
    }

    fn head(&mut self, policy: &'p written::Policy<'p>, kind: PolicyKind) -> Head {
        let identity = Identity {
            kind,
            id: policy.id.into(),
            version: policy.version.clone(),
            file: Some(self.file.clone()),
            position: policy.position,
        };
        Head {
            target: self.target(&policy.target, policy.xacml),
            algorithm: policy.algorithm,
            xacml: policy.xacml,
            directives: self.directives(&policy.directives),
            identity: Arc::new(identity),
        }
    }

    fn rule(&mut self, rule: &'p written::Rule<'p>, xacml: XacmlVersion) -> Rule {
        Rule {
            target: self.target(&rule.target, xacml),
            condition: rule.condition.as_ref().map_or(Test::Constant(true), |condition| self.condition(condition)),
            effect: rule.effect,
            directives: self.directives(&rule.directives),
            id: rule.id.into(),
            position: rule.position,
        }
    }

    fn target(&mut self, target: &'p written::Target<'p>, xacml: XacmlVersion) -> Test {
        let mut all_of = |matches: &'p written::AllOf<'p>| {
            simplified(Test::All(matches.iter().map(|one| self.one_match(one)).collect()))
        };
        let sections =
            target.iter().map(|any_of| simplified(Test::Any(any_of.iter().map(&mut all_of).collect()))).collect();
        simplified(if xacml == XacmlVersion::V2 { Test::AllStrictly(sections) } else { Test::All(sections) })
    }

    fn directives(&mut self, directives: &'p [written::DirectiveExpression<'p>]) -> Box<[Directive]> {
        let mut assignment = |assignment: &'p written::AssignmentExpression<'p>| {
            Some(Assignment {
                id: assignment.id.into(),
                category: assignment.category.map(Box::from),
                issuer: assignment.issuer.map(Box::from),
                values: self.expression(&assignment.expression)?.into_bag(),
            })
        };
        let directive = |directive: &'p written::DirectiveExpression<'p>| Directive {
            kind: directive.kind,
            effect: directive.effect,
            id: directive.id.into(),
            assignments: directive.assignments.iter().filter_map(&mut assignment).collect(),
        };
        directives.iter().map(directive).collect()
    }
}
