//! Expressions of a given type.

use super::{Generator, vocabulary};
use crate::model::Expression::{self, Apply, ApplyToBags};
use crate::model::{Function, HigherOrder, Type, Version};

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    One(Type),
    Bag(Type),
}

use Shape::{Bag, One};

/// The variables of a policy are the first few of these. An expression that uses them thus also
/// fits other policies, where it looks the same and means something else.
pub const VARIABLES: [Shape; 4] = [One(Type::Boolean), Bag(Type::String), One(Type::Integer), One(Type::Boolean)];

/// An expression to use again, since an engine may share what is equal.
pub struct Remembered {
    expression: Expression,
    shape: Shape,
    depth: usize,
    version: Version,
    variables: usize,
}

impl Generator<'_> {
    /// An expression with about `depth` levels at most.
    pub(super) fn expression(&mut self, shape: Shape, depth: usize) -> Expression {
        if let Some(known) = self.variable(shape).or_else(|| self.repetition(shape, depth)) {
            return known;
        }
        let Some(below) = depth.checked_sub(1) else { return self.leaf(shape) };
        if shape != One(Type::Boolean) && self.chance(40) {
            return self.leaf(shape);
        }
        let expression = self.computed(shape, below);
        let (version, variables) = (self.version, self.variables);
        self.remembered.push(Remembered { expression: expression.clone(), shape, depth, version, variables });
        expression
    }

    /// A call whose arguments have about `depth` levels at most.
    pub(super) fn computed(&mut self, shape: Shape, depth: usize) -> Expression {
        match shape {
            One(Type::Boolean) => self.predicate(depth),
            One(data_type) => self.computed_value(data_type, depth),
            Bag(data_type) => self.computed_bag(data_type, depth),
        }
    }

    pub(super) fn call(&mut self, function: Function, parameters: &[Shape], depth: usize) -> Expression {
        Apply(function, self.arguments(parameters, depth))
    }

    fn arguments(&mut self, parameters: &[Shape], depth: usize) -> Vec<Expression> {
        parameters.iter().map(|shape| self.expression(*shape, depth)).collect()
    }

    fn variable(&mut self, shape: Shape) -> Option<Expression> {
        let position = self.rng.usize(..VARIABLES.len());
        (position < self.variables && VARIABLES[position] == shape).then_some(Expression::Variable(position))
    }

    fn repetition(&mut self, shape: Shape, depth: usize) -> Option<Expression> {
        if !self.chance(25) {
            return None;
        }
        let fits = |known: &&Remembered| {
            (known.shape, known.version) == (shape, self.version)
                && known.depth <= depth
                && known.variables <= self.variables
        };
        let recent: Vec<&Remembered> = self.remembered.iter().rev().filter(fits).take(4).collect();
        self.rng.choice(recent).map(|known| known.expression.clone())
    }

    fn leaf(&mut self, shape: Shape) -> Expression {
        match shape {
            One(data_type) if data_type == Type::Months || self.chance(55) => self.constant(data_type),
            One(data_type) => Apply(Function::OneAndOnly(data_type), vec![self.attribute(data_type)]),
            Bag(data_type) if self.chance(35) => self.constant_bag(data_type),
            Bag(data_type) => self.attribute(data_type),
        }
    }

    pub(super) fn attribute(&mut self, data_type: Type) -> Expression {
        let key = self.key(|key| key.data_type == data_type);
        Expression::Designator(self.designator(key))
    }

    pub(super) fn constant(&mut self, data_type: Type) -> Expression {
        Expression::Value(vocabulary::value(self.rng, data_type))
    }

    /// An engine may well search a small bag and hash a large one.
    pub(super) fn constant_bag(&mut self, data_type: Type) -> Expression {
        let values = if self.chance(self.habits.large_bag) {
            self.several(20, 36, |this| Expression::Value(vocabulary::rarer_value(this.rng, data_type)))
        } else {
            self.several(0, 4, |this| this.constant(data_type))
        };
        Apply(Function::Bag(data_type), values)
    }

    fn computed_value(&mut self, data_type: Type, depth: usize) -> Expression {
        let same = One(data_type);
        let is_current = self.version == Version::V3;
        match (data_type, self.rng.u8(..10)) {
            (Type::Months, _) => self.leaf(same),
            (Type::Integer | Type::Double, 0..=3) => self.arithmetic(data_type, depth),
            (Type::Integer, 4..=6) if is_current => self.call(Function::IntegerFromString, &[One(Type::String)], depth),
            (Type::Integer, 7) => self.call(Function::DoubleToInteger, &[One(Type::Double)], depth),
            (Type::Integer, 8) => {
                let counted = self.data_type();
                self.call(Function::BagSize(counted), &[Bag(counted)], depth)
            }
            (Type::Double, 4..=5) => self.call(Function::IntegerToDouble, &[One(Type::Integer)], depth),
            (Type::Double, 6) => self.call(Function::Floor, &[same], depth),
            (Type::Double, 7) => self.call(Function::Round, &[same], depth),
            (Type::String, 0..=2) => self.call(Function::LowerCase, &[same], depth),
            (Type::String, 3..=5) => {
                Apply(Function::Concatenate, self.several(2, 3, |this| this.expression(same, depth)))
            }
            (Type::String, 6..=7) if is_current => self.call(Function::StringFromInteger, &[One(Type::Integer)], depth),
            (Type::Date, 0..=7) => self.call(Function::AddMonths, &[same, One(Type::Months)], depth),
            _ => self.call(Function::OneAndOnly(data_type), &[Bag(data_type)], depth),
        }
    }

    fn arithmetic(&mut self, data_type: Type, depth: usize) -> Expression {
        let (function, fewest, most) = match self.rng.u8(..7) {
            0 => (Function::Add(data_type), 2, 3),
            1 => (Function::Subtract(data_type), 2, 2),
            2 => (Function::Multiply(data_type), 2, self.most_of_two_or_more()),
            3 => (Function::Abs(data_type), 1, 1),
            4 if data_type == Type::Integer => (Function::Mod, 2, 2),
            _ => (Function::Divide(data_type), 2, 2),
        };
        Apply(function, self.several(fewest, most, |this| this.expression(One(data_type), depth)))
    }

    /// For the functions that took just two arguments before 3.0.
    fn most_of_two_or_more(&self) -> usize {
        if self.version == Version::V3 { 3 } else { 2 }
    }

    fn computed_bag(&mut self, data_type: Type, depth: usize) -> Expression {
        let same = Bag(data_type);
        match self.rng.u8(..5) {
            0 => self.call(Function::Intersection(data_type), &[same, same], depth),
            1 => {
                let most = self.most_of_two_or_more();
                Apply(Function::Union(data_type), self.several(2, most, |this| this.expression(same, depth)))
            }
            2 => Apply(Function::Bag(data_type), self.several(1, 3, |this| this.expression(One(data_type), depth))),
            _ => self.mapped(data_type, depth),
        }
    }

    fn mapped(&mut self, data_type: Type, depth: usize) -> Expression {
        let (one, bag) = (One(data_type), Bag(data_type));
        // Before 3.0, `map` takes only functions of one argument.
        let is_current = self.version == Version::V3;
        let (function, parameters): (Function, &[Shape]) = match data_type {
            Type::Integer if is_current && self.chance(50) => (Function::IntegerFromString, &[Bag(Type::String)]),
            Type::Integer | Type::Double if is_current && self.chance(50) => (Function::Divide(data_type), &[one, bag]),
            Type::Integer => (Function::Abs(data_type), &[bag]),
            Type::Double => (Function::IntegerToDouble, &[Bag(Type::Integer)]),
            Type::String => (Function::LowerCase, &[bag]),
            Type::Boolean => (Function::Not, &[bag]),
            Type::Date if is_current => (Function::AddMonths, &[bag, One(Type::Months)]),
            _ => return self.leaf(bag),
        };
        ApplyToBags(HigherOrder::Map, function, self.arguments(parameters, depth))
    }
}
