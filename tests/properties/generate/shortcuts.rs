//! Shapes that an engine may take shortcuts through, and that a random tree seldom has.

use super::Generator;
use super::expression::{Shape, VARIABLES};
use crate::model::Expression::{self, Apply};
use crate::model::{Algorithm, Body, Directive, Effect, Function, Member, Policy, Rule, Type};

impl Generator<'_> {
    /// Narrow sets within one another, most of which only pass on what their members say.
    pub(super) fn nest(&mut self, depth: usize) -> Policy {
        use Algorithm::*;
        let algorithm = self.pick(&[DenyOverrides, PermitOverrides, FirstApplicable]);
        if depth == 0 || self.chance(25) {
            let rules = self.several(1, 2, |this| {
                let (effect, target) = (this.effect(), if this.chance(70) { this.target() } else { Vec::new() });
                Rule { target, ..this.advising_rule(effect, None) }
            });
            return self.bare_policy(algorithm, Body::Rules { variables: Vec::new(), rules });
        }
        let members = self.several(1, 3, |this| Member::Inline(this.nest(depth - 1)));
        let rarer = self.pick(&[DenyUnlessPermit, PermitUnlessDeny, OnlyOneApplicable, LegacyDenyOverrides]);
        let algorithm = if self.chance(15) { rarer } else { algorithm };
        let mut set = self.bare_policy(algorithm, Body::Members(members));
        if self.chance(15) {
            set.target = self.target();
        }
        set
    }

    /// A tree in which nearly every rule has one effect, so that the first to apply mostly decides. Any level may
    /// have a target, obligations and advice.
    pub(super) fn leaning(&mut self, depth: usize, usual: Effect) -> Policy {
        let is_set = depth > 0 && self.chance(80);
        let body = if is_set {
            Body::Members(self.several(1, 4, |this| Member::Inline(this.leaning(depth - 1, usual))))
        } else {
            let rules = self.several(1, 2, |this| {
                let effect = if this.chance(85) { usual } else { this.effect() };
                Rule {
                    target: this.target(),
                    directives: this.directives(Some(effect)),
                    ..this.advising_rule(effect, None)
                }
            });
            Body::Rules { variables: Vec::new(), rules }
        };
        let overriding = if usual == Effect::Permit { Algorithm::PermitOverrides } else { Algorithm::DenyOverrides };
        let algorithm = if self.chance(60) { overriding } else { self.algorithm(is_set) };
        let target = if depth < 3 && self.chance(25) { self.target() } else { Vec::new() };
        Policy { target, directives: self.directives(Some(usual)), ..self.bare_policy(algorithm, body) }
    }

    /// Policies whose rules are made of the same few tests, while their variables may differ.
    pub(super) fn echoing_policies(&mut self) -> Policy {
        let define = |this: &mut Self| VARIABLES.map(|shape| this.expression(shape, 1)).to_vec();
        let usual = define(self);
        let definitions = self.several(2, 3, |this| if this.chance(50) { usual.clone() } else { define(this) });
        self.variables = VARIABLES.len();
        let mut tests = self.several(3, 5, |this| this.computed(Shape::One(Type::Boolean), 1));
        tests.extend([Expression::Variable(0), Apply(Function::Not, vec![Expression::Variable(3)])]);
        self.variables = 0;
        let mut members = Vec::new();
        for variables in definitions {
            // Under deny-overrides, every Permit rule that applies shows in the advice.
            let rules = self.several(6, 8, |this| {
                let operands = this.several(2, 2, |this| tests[this.rng.usize(..tests.len())].clone());
                this.advising_rule(Effect::Permit, Some(Apply(Function::And, operands)))
            });
            members.push(Member::Inline(self.bare_policy(Algorithm::DenyOverrides, Body::Rules { variables, rules })));
        }
        self.bare_policy(Algorithm::DenyOverrides, Body::Members(members))
    }

    fn advising_rule(&mut self, effect: Effect, condition: Option<Expression>) -> Rule {
        let advice = Directive { id: self.fresh_id("directive"), is_advice: true, effect, assignments: Vec::new() };
        Rule { id: self.fresh_id("rule"), effect, target: Vec::new(), condition, directives: vec![advice] }
    }
}
