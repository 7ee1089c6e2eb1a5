//! Small policies that bring into the answer what a random tree would mostly hide.

use super::Generator;
use super::expression::Shape;
use crate::model::{
    Algorithm, Assignment, Body, Directive, Document, Effect, Expression, Member, Policy, Rule, Type, Version,
};

impl Generator<'_> {
    /// Adds a root that tells the kinds of Indeterminate of the present one apart, which a response
    /// does not (§7.10). Beside a Permit, for one, deny-overrides passes over just Indeterminate{P}.
    pub(super) fn probe_indeterminate(&mut self) {
        let probed = &self.documents[self.documents.len() - 1].policy;
        let reference = Member::reference(probed.id.clone(), probed.is_set());
        let (algorithm, effect) =
            self.pick(&[(Algorithm::DenyOverrides, Effect::Permit), (Algorithm::PermitOverrides, Effect::Deny)]);
        let witness = Member::Inline(self.with_one_rule(effect, None, Vec::new()));
        let policy = self.bare_policy(algorithm, Body::Members(vec![reference, witness]));
        self.documents.push(Document::new(Version::V3, policy));
    }

    /// Adds a root whose answer is the value of one expression: as a condition, or in an obligation.
    pub(super) fn probe_expression(&mut self) {
        let (data_type, depth) = (self.data_type(), self.rng.usize(1..=3));
        let policy = if self.chance(60) {
            let condition = self.expression(Shape::One(Type::Boolean), depth);
            self.with_one_rule(Effect::Permit, Some(condition), Vec::new())
        } else {
            let shape = self.pick(&[Shape::One(data_type), Shape::Bag(data_type)]);
            let (id, expression) = (self.fresh_id("assignment"), self.computed(shape, depth));
            let assignments = vec![Assignment { id, category: None, issuer: None, expression }];
            let id = self.fresh_id("directive");
            let obligation = Directive { id, is_advice: false, effect: Effect::Permit, assignments };
            self.with_one_rule(Effect::Permit, None, vec![obligation])
        };
        self.documents.push(Document::new(Version::V3, policy));
    }

    fn with_one_rule(&mut self, effect: Effect, condition: Option<Expression>, directives: Vec<Directive>) -> Policy {
        let rule = Rule { id: self.fresh_id("rule"), effect, target: Vec::new(), condition, directives };
        self.bare_policy(Algorithm::FirstApplicable, Body::Rules { variables: Vec::new(), rules: vec![rule] })
    }

    pub(super) fn bare_policy(&mut self, algorithm: Algorithm, body: Body) -> Policy {
        let id = self.fresh_id("probe");
        Policy { id, target: Vec::new(), algorithm, ordered: false, body, directives: Vec::new() }
    }
}
