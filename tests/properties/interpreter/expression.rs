//! Attributes, targets and expressions (§7.3 to §7.9), and the functions that take functions (§A.3.12).

use super::function::{self, Operand};
use super::logic::{self, Truth};
use super::{Error, Interpreter, departures};
use crate::model::{
    AllOf, AnyOf, Designator, Expression, Function, HigherOrder, Match, Situation, Store, Value, Version,
};
use crate::read;

/// All that the expressions of one policy can see.
pub struct Scope<'a> {
    pub store: &'a Store,
    pub situation: &'a Situation,
    /// How many invocations of `access-permitted` this decision is within.
    pub nesting: usize,
    pub variables: &'a [Expression],
    pub version: Version,
}

impl Scope<'_> {
    /// §7.7, tables 1 to 3
    pub fn target(&self, target: &[AnyOf]) -> Truth {
        let all_of = |all_of: &AllOf| logic::and(all_of.iter().map(|one| self.matches(one)));
        let any_ofs = target.iter().map(|any_of| logic::or(any_of.iter().map(all_of)));
        match self.version {
            Version::V2 => logic::all_sections(any_ofs),
            Version::V3 => logic::and(any_ofs),
        }
    }

    /// §7.6
    fn matches(&self, Match { function, value, designator }: &Match) -> Truth {
        logic::or(self.attribute(designator)?.iter().map(|member| holds(*function, value, member)))
    }

    /// §7.3.4, §7.3.5
    fn attribute(&self, designator: &Designator) -> Result<Vec<Value>, Error> {
        let mut bag = Vec::new();
        for attribute in &self.situation.attributes {
            if attribute.key == designator.key && (designator.issuer.is_none() || designator.issuer == attribute.issuer)
            {
                bag.extend_from_slice(&attribute.values);
            }
        }
        if bag.is_empty() {
            assert_eq!(self.nesting, 0, "what a finder says of {designator:?} is known for the outer request only");
            bag = departures::found(self.situation, designator)?;
        }
        if bag.is_empty() && designator.must_be_present { Err(Error::MISSING_ATTRIBUTE) } else { Ok(bag) }
    }

    pub fn truth(&self, expression: &Expression) -> Truth {
        self.evaluate(expression).map(|operand| operand.is_true())
    }

    /// §7.4
    pub fn evaluate(&self, expression: &Expression) -> Result<Operand, Error> {
        match expression {
            Expression::Value(value) => Ok(Operand::One(value.clone())),
            Expression::Designator(designator) => self.attribute(designator).map(Operand::Bag),
            // §7.8: as if the definition stood here.
            Expression::Variable(position) => self.evaluate(&self.variables[*position]),
            Expression::Apply(Function::And, operands) => logic::and(self.truths(operands)).map(Operand::from),
            Expression::Apply(Function::Or, operands) => logic::or(self.truths(operands)).map(Operand::from),
            Expression::Apply(Function::NOf, arguments) => self.n_of(&arguments[0], &arguments[1..]).map(Operand::from),
            Expression::Apply(Function::AccessPermitted, arguments) => {
                self.access_permitted(arguments).map(Operand::from)
            }
            Expression::Apply(function, arguments) => function::apply(*function, &self.arguments(arguments)?),
            Expression::ApplyToBags(outer, inner, arguments) => {
                higher_order(*outer, *inner, self.arguments(arguments)?)
            }
        }
    }

    fn truths(&self, operands: &[Expression]) -> impl Iterator<Item = Truth> {
        operands.iter().map(|operand| self.truth(operand))
    }

    fn n_of(&self, minimum: &Expression, operands: &[Expression]) -> Truth {
        let Operand::One(Value::Integer(minimum)) = self.evaluate(minimum)? else { panic!("`n-of` needs an integer") };
        let minimum = minimum.try_into().expect("§A.3.5 gives a negative count no meaning, so none is generated");
        logic::n_of(minimum, &self.truths(operands).collect::<Vec<_>>())
    }

    /// §A.3.16
    fn access_permitted(&self, arguments: &[Expression]) -> Truth {
        let [Operand::One(Value::Uri(category)), Operand::One(Value::String(xml))] = &self.arguments(arguments)?[..]
        else {
            panic!("`access-permitted` needs a category and its attributes")
        };
        if self.nesting == departures::MOST_NESTED_DECISIONS {
            return Err(departures::FAULT);
        }
        let category = read::category(category);
        let kept = self.situation.attributes.iter().filter(|attribute| attribute.key.category != category);
        let attributes = kept.cloned().chain(read::attributes(category, xml)).collect();
        let situation = Situation { attributes, findings: Vec::new() };
        departures::is_permitted(Interpreter::new(self.store, &situation, self.nesting + 1).root().decision)
    }

    /// §A.3: an Indeterminate argument makes the function Indeterminate.
    fn arguments(&self, arguments: &[Expression]) -> Result<Vec<Operand>, Error> {
        arguments.iter().map(|argument| self.evaluate(argument)).collect()
    }
}

fn holds(predicate: Function, left: &Value, right: &Value) -> Truth {
    function::of_values(predicate, &[left, right]).map(|value| matches!(value, Value::Boolean(true)))
}

/// §A.3.12. A single value among the arguments acts as a bag of one.
fn higher_order(outer: HigherOrder, inner: Function, arguments: Vec<Operand>) -> Result<Operand, Error> {
    let bags: Vec<Vec<Value>> = arguments.into_iter().map(Operand::into_values).collect();
    let tuples = || cross_product(&bags).into_iter();
    let each_pair = || tuples().map(|pair| holds(inner, pair[0], pair[1]));
    let truth = match outer {
        HigherOrder::Map => {
            return tuples()
                .map(|tuple| function::of_values(inner, &tuple))
                .collect::<Result<_, _>>()
                .map(Operand::Bag);
        }
        HigherOrder::AnyOf | HigherOrder::AnyOfAny => logic::or(each_pair()),
        HigherOrder::AllOf | HigherOrder::AllOfAll => logic::and(each_pair()),
        HigherOrder::AllOfAny => {
            logic::and(bags[0].iter().map(|left| logic::or(bags[1].iter().map(|right| holds(inner, left, right)))))
        }
        HigherOrder::AnyOfAll => {
            logic::and(bags[1].iter().map(|right| logic::or(bags[0].iter().map(|left| holds(inner, left, right)))))
        }
    };
    truth.map(Operand::from)
}

fn cross_product(bags: &[Vec<Value>]) -> Vec<Vec<&Value>> {
    let Some((last, others)) = bags.split_last() else { return vec![Vec::new()] };
    let starts = cross_product(others);
    starts.iter().flat_map(|start| last.iter().map(|value| [&start[..], &[value]].concat())).collect()
}
