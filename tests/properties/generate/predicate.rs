//! Expressions that give a boolean.

use super::Generator;
use super::expression::Shape;
use super::vocabulary::PATTERNS;
use crate::model::Expression::{self, Apply, ApplyToBags};
use crate::model::{Function, HigherOrder, Type, Value, Version};

const BOOLEAN: Shape = Shape::One(Type::Boolean);

impl Generator<'_> {
    pub(super) fn condition(&mut self) -> Expression {
        if self.chance(self.habits.conjunction) {
            Apply(Function::And, self.several(2, 3, |this| this.expression(BOOLEAN, 1)))
        } else if self.version == Version::V3 && self.chance(self.habits.intricate / 4) {
            self.number_in_text()
        } else if self.chance(self.habits.intricate) {
            let depth = self.rng.usize(2..=3);
            self.expression(BOOLEAN, depth)
        } else if self.chance(30) {
            Apply(self.pick(&[Function::And, Function::Or]), self.several(2, 3, Self::equality_test))
        } else {
            self.equality_test()
        }
    }

    /// Few functions can give a syntax error (§A.3.9), so one is helped to its share.
    fn number_in_text(&mut self) -> Expression {
        let numbers = ApplyToBags(HigherOrder::Map, Function::IntegerFromString, vec![self.attribute(Type::String)]);
        ApplyToBags(HigherOrder::AnyOf, self.relation(Type::Integer), vec![self.constant(Type::Integer), numbers])
    }

    /// A predicate whose operands have at most `depth` levels.
    pub(super) fn predicate(&mut self, depth: usize) -> Expression {
        let data_type = self.data_type();
        let (one, bag) = (Shape::One(data_type), Shape::Bag(data_type));
        let operand = |this: &mut Self| this.expression(BOOLEAN, depth);
        match self.rng.u8(..20) {
            0..=3 => {
                let fewest = if self.chance(15) { 0 } else { 2 };
                Apply(self.pick(&[Function::And, Function::Or]), self.several(fewest, 3, operand))
            }
            4..=5 => Apply(Function::Not, vec![operand(self)]),
            6..=7 => {
                let operands = self.several(1, 4, operand);
                Apply(Function::NOf, [vec![self.minimum_of(operands.len())], operands].concat())
            }
            8..=11 => {
                let relation = self.relation(data_type);
                Apply(relation, vec![self.left_operand(relation, one, depth), self.expression(one, depth)])
            }
            12 => self.call(Function::IsIn(data_type), &[one, bag], depth),
            13..=14 => {
                let test = self.pick(&[Function::AtLeastOneMemberOf, Function::Subset, Function::SetEquals]);
                self.call(test(data_type), &[bag, bag], depth)
            }
            15..=18 => self.quantified(data_type, depth),
            _ => self.equality_test(),
        }
    }

    /// The first argument of `n-of`, which is sometimes more than there are operands.
    fn minimum_of(&mut self, operands: usize) -> Expression {
        if self.chance(20) {
            return self.call(Function::BagSize(Type::String), &[Shape::Bag(Type::String)], 0);
        }
        let most = operands + usize::from(self.chance(15));
        Expression::Value(Value::Integer(self.rng.i64(0..=most as i64)))
    }

    /// A function from two values of one type to a boolean.
    pub(super) fn relation(&mut self, data_type: Type) -> Function {
        use Function::*;
        match data_type {
            Type::Uri | Type::Boolean => Equal(data_type),
            _ if self.chance(25) => Equal(data_type),
            Type::String if self.chance(35) => RegexpMatch,
            Type::String if self.version == Version::V3 && self.chance(60) => {
                self.pick(&[EqualIgnoreCase, StartsWith, EndsWith, Contains])
            }
            _ => self.pick(&[Less, LessOrEqual, Greater, GreaterOrEqual])(data_type),
        }
    }

    /// Any generated string is also a pattern, so some patterns are known only at run time.
    fn left_operand(&mut self, relation: Function, shape: Shape, depth: usize) -> Expression {
        if relation != Function::RegexpMatch || self.chance(15) {
            return self.expression(shape, depth);
        }
        let pattern = |this: &mut Self| Expression::Value(Value::String(this.pick(&PATTERNS).into()));
        match shape {
            Shape::One(_) => pattern(self),
            Shape::Bag(data_type) => Apply(Function::Bag(data_type), self.several(1, 3, pattern)),
        }
    }

    fn quantified(&mut self, data_type: Type, depth: usize) -> Expression {
        use HigherOrder::{AllOf, AllOfAll, AllOfAny, AnyOf, AnyOfAll, AnyOfAny};
        let (one, bag) = (Shape::One(data_type), Shape::Bag(data_type));
        let outer = self.pick(&[AnyOf, AllOf, AnyOfAny, AllOfAny, AnyOfAll, AllOfAll]);
        // Only 3.0 lets the bag stand anywhere among the arguments.
        let (left, right) = match (outer, self.version) {
            (AnyOf | AllOf, Version::V2) => (one, bag),
            (AnyOf | AllOf, Version::V3) => self.pick(&[(one, bag), (bag, one)]),
            (AnyOfAny, Version::V3) => self.pick(&[(bag, bag), (bag, bag), (one, bag), (bag, one), (one, one)]),
            _ => (bag, bag),
        };
        let inner = self.relation(data_type);
        ApplyToBags(outer, inner, vec![self.left_operand(inner, left, depth), self.expression(right, depth)])
    }

    /// The ways to ask whether an attribute has a given value, which an index may learn from.
    fn equality_test(&mut self) -> Expression {
        let key = self.key(|_| true);
        let (data_type, attribute) = (key.data_type, Expression::Designator(self.designator(key)));
        let equal = Function::Equal(data_type);
        let only = |attribute| Apply(Function::OneAndOnly(data_type), vec![attribute]);
        match self.rng.u8(..10) {
            0..=1 => Apply(Function::IsIn(data_type), vec![self.constant(data_type), attribute]),
            2..=3 => ApplyToBags(HigherOrder::AnyOf, equal, vec![self.constant(data_type), attribute]),
            4 => Apply(Function::IsIn(data_type), vec![only(attribute), self.constant_bag(data_type)]),
            5..=6 => {
                let constant = self.constant(data_type);
                Apply(equal, self.either_way(constant, only(attribute)))
            }
            7..=8 => {
                let constants = self.constant_bag(data_type);
                Apply(Function::AtLeastOneMemberOf(data_type), self.either_way(constants, attribute))
            }
            _ => {
                let constants = self.constant_bag(data_type);
                ApplyToBags(HigherOrder::AnyOfAny, equal, self.either_way(constants, attribute))
            }
        }
    }

    fn either_way(&mut self, one: Expression, other: Expression) -> Vec<Expression> {
        if self.rng.bool() { vec![one, other] } else { vec![other, one] }
    }
}
