//! Documents, policy sets, policies, rules, obligations and advice.

use super::Generator;
use super::expression::{Shape, VARIABLES};
use super::vocabulary::{self, ISSUERS};
use crate::model::{
    Algorithm, Assignment, Body, Category, Directive, Document, Effect, Expression, Member, Policy, Rule, Version,
};

/// Where a policy stands in the tree.
#[derive(Clone, Copy)]
pub struct Place {
    depth: usize,
    /// The chance that it has a target, in percent.
    targeted: u8,
}

impl Place {
    /// A root seldom has a target, which would keep most requests from all that is below it.
    pub const ROOT: Self = Self { depth: 0, targeted: 10 };
}

/// The engine indexes a node with this many children.
const WIDE: usize = 6;
const WIDEST: usize = 40;
const DEEPEST: usize = 4;

impl Generator<'_> {
    /// Adds a document to the store, after those that it refers to.
    pub(super) fn document(&mut self, size: usize, place: Place) {
        let referrer = self.version;
        self.version = if self.chance(self.habits.version_2) { Version::V2 } else { Version::V3 };
        let policy = self.policy(size, place);
        self.documents.push(Document::new(self.version, policy));
        self.version = referrer;
    }

    fn policy(&mut self, size: usize, place: Place) -> Policy {
        let is_set = place.depth < DEEPEST && self.chance(if size >= WIDE { 65 } else { 20 });
        let width = match size {
            _ if self.chance(2) => 0,
            WIDE.. if self.chance(60) => self.rng.usize(WIDE..=size.min(WIDEST)),
            _ if is_set => self.rng.usize(1..=size.clamp(1, 3)),
            _ => self.rng.usize(1..=size.clamp(1, WIDE - 1)),
        };
        let body = if is_set { self.members(width, size, place) } else { self.rules(width) };
        let policy = Policy {
            id: self.fresh_id(if is_set { "set" } else { "policy" }),
            target: if self.chance(place.targeted) { self.target() } else { Vec::new() },
            algorithm: self.algorithm(is_set),
            ordered: self.rng.bool(),
            body,
            directives: self.directives(None),
        };
        self.variables = 0;
        policy
    }

    pub(super) fn algorithm(&mut self, is_set: bool) -> Algorithm {
        use Algorithm::*;
        let version = self.version;
        match version {
            _ if is_set && self.chance(12) => OnlyOneApplicable,
            // Seldom, since they turn every error and every NotApplicable into a decision.
            Version::V3 if self.chance(18) => self.pick(&[DenyUnlessPermit, PermitUnlessDeny]),
            Version::V3 if self.chance(60) => self.pick(&[DenyOverrides, PermitOverrides]),
            _ => self.pick(&[FirstApplicable, LegacyDenyOverrides, LegacyPermitOverrides]),
        }
    }

    fn members(&mut self, width: usize, size: usize, place: Place) -> Body {
        // Among members without targets, an index has to go by what is inside them.
        let targeted = if width >= WIDE { self.pick(&[100, 90, 50, 0]) } else { 35 };
        let place = Place { depth: place.depth + 1, targeted };
        Body::Members((0..width).map(|_| self.member((size / width).max(2), place)).collect())
    }

    fn member(&mut self, size: usize, place: Place) -> Member {
        if !self.chance(self.habits.reference) {
            return Member::Inline(self.policy(size, place));
        }
        if self.chance(self.habits.dangling) {
            return Member::reference(self.fresh_id("nowhere"), self.rng.bool());
        }
        let position = if !self.documents.is_empty() && self.chance(25) {
            self.rng.usize(..self.documents.len())
        } else {
            self.document(size, place);
            self.documents.len() - 1
        };
        let policy = &self.documents[position].policy;
        Member::reference(policy.id.clone(), policy.is_set())
    }

    /// Leaves the variables in scope for the policy's own obligations and advice.
    fn rules(&mut self, width: usize) -> Body {
        let count = if self.chance(self.habits.intricate / 3) { self.rng.usize(1..=VARIABLES.len()) } else { 0 };
        let mut variables = Vec::new();
        for shape in &VARIABLES[..count] {
            variables.push(self.expression(*shape, 2));
            self.variables += 1;
        }
        let targeted = if width >= WIDE { self.pick(&[100, 90, 50]) } else { 60 };
        Body::Rules { variables, rules: (0..width).map(|_| self.rule(targeted)).collect() }
    }

    fn rule(&mut self, targeted: u8) -> Rule {
        let effect = self.effect();
        let target = if self.chance(targeted) { self.target() } else { Vec::new() };
        let has_condition = self.chance(if target.is_empty() { 90 } else { self.habits.condition });
        Rule {
            id: self.fresh_id("rule"),
            effect,
            target,
            condition: has_condition.then(|| self.condition()),
            directives: if self.version == Version::V3 { self.directives(Some(effect)) } else { Vec::new() },
        }
    }

    pub(super) fn effect(&mut self) -> Effect {
        if self.chance(self.habits.permit) { Effect::Permit } else { Effect::Deny }
    }

    /// Each has an id of its own, so a response shows just which rules and policies took part.
    pub(super) fn directives(&mut self, likely: Option<Effect>) -> Vec<Directive> {
        if !self.chance(self.habits.directives) {
            return Vec::new();
        }
        let mut directives = self.several(1, 2, |this| Directive {
            id: this.fresh_id("directive"),
            is_advice: this.version == Version::V3 && this.chance(40),
            effect: likely.filter(|_| this.chance(80)).unwrap_or_else(|| this.effect()),
            assignments: if this.chance(35) { this.several(1, 2, Self::assignment) } else { Vec::new() },
        });
        // The schema has obligations first, and the order decides which error is met first.
        directives.sort_by_key(|directive| directive.is_advice);
        directives
    }

    fn assignment(&mut self) -> Assignment {
        let (id, data_type) = (self.fresh_id("assignment"), self.data_type());
        if self.version == Version::V2 {
            let expression = Expression::Value(vocabulary::value(self.rng, data_type));
            return Assignment { id, category: None, issuer: None, expression };
        }
        let shape = self.pick(&[Shape::One(data_type), Shape::Bag(data_type)]);
        Assignment {
            id,
            category: self.chance(20).then(|| self.pick(&Category::ALL)),
            issuer: self.chance(20).then(|| self.pick(&ISSUERS)),
            expression: self.expression(shape, 2),
        }
    }
}
