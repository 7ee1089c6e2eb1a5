//! The arguments of a comparison: values that are known, or one attribute of the resource.

use std::sync::Arc;

use super::{Origin, Partial, Translation, Unknown};
use crate::engine::Failure;
use crate::engine::expression::{Bag, Call, Scalar, Test};
use crate::filter::Condition;
use crate::xacml::policy::Designator;
use crate::xacml::{DataType, Values};

pub enum Operand {
    Known(Result<Values, Failure>),
    /// In a survey, what depends on the caller.
    Assumed {
        is_single: bool,
    },
    Open(Open),
}

pub struct Open {
    pub attribute: Arc<dyn Unknown>,
    pub data_type: DataType,
    must_be_present: bool,
    pub view: View,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Values,
    OneAndOnly,
    Size,
}

/// Where an expression has a value, and where it has none because something is out of order.
pub struct Soundness {
    pub sound: Condition,
    pub fault: Condition,
}

impl Soundness {
    pub fn of<T>(result: &Result<T, Failure>) -> Self {
        Self { sound: result.is_ok().into(), fault: result.as_ref().is_err_and(Failure::is_fault).into() }
    }

    /// Of two arguments, the first that fails is the one that counts.
    pub fn then(&self, next: &Self) -> Self {
        Self { sound: &self.sound & &next.sound, fault: &self.fault | &(&self.sound & &next.fault) }
    }
}

impl Operand {
    pub fn soundness(&self) -> Translation<Soundness> {
        let Open { attribute, must_be_present, view, .. } = match self {
            Self::Known(values) => return Ok(Soundness::of(values)),
            Self::Assumed { .. } => return Ok(Soundness::of(&Ok(()))),
            Self::Open(open) => open,
        };
        let fault = attribute.is_malformed()?;
        let counted = match view {
            View::OneAndOnly => attribute.is_present()?.unless(&attribute.has_several()?),
            _ if *must_be_present => attribute.is_present()?,
            _ => true.into(),
        };
        Ok(Soundness { sound: counted.unless(&fault), fault })
    }
}

impl Partial<'_> {
    pub(super) fn soundness(&self, bag: &Bag, origin: Origin<'_>) -> Soundness {
        self.bag(bag).and_then(|operand| operand.soundness()).unwrap_or_else(|cause| {
            let obstacle = origin.obstacle(&cause);
            Soundness { sound: obstacle.clone(), fault: obstacle }
        })
    }

    pub(super) fn bag(&self, bag: &Bag) -> Translation<Operand> {
        match (bag, self.scope) {
            (Bag::Constant(constants), _) => Ok(Operand::Known(Ok(constants.values().into()))),
            (Bag::Single(scalar), _) => self.scalar(scalar),
            (_, Some(scope)) if !self.bag_reads_resource(bag) => {
                Ok(Operand::Known(scope.bag(bag, &mut None).map(Values::from)))
            }
            (Bag::Variable(variable), _) => self.bag(&variable.definition),
            (Bag::Of(scalars), _) if let [only] = &**scalars => self.scalar(only),
            (Bag::Designator(designator), _) if let Some(attribute) = self.unknown(designator) => {
                let Designator { slot, must_be_present, .. } = *designator;
                Ok(Operand::Open(Open { attribute, data_type: slot.data_type(), must_be_present, view: View::Values }))
            }
            _ if !self.bag_reads_resource(bag) => Ok(Operand::Assumed { is_single: false }),
            (Bag::Selector(_), _) => Err("it has an `AttributeSelector`".into()),
            (Bag::Map(call), _) => Err(computed(call)),
            _ => Err("it makes a new bag of the resource's values".into()),
        }
    }

    pub(super) fn scalar(&self, scalar: &Scalar) -> Translation<Operand> {
        let viewed = |bag, view| match self.bag(bag)? {
            Operand::Open(open) if open.view == View::Values => Ok(Operand::Open(Open { view, ..open })),
            _ => Err("it makes a new bag of the resource's values".to_owned()),
        };
        match scalar {
            Scalar::Constant(value) => Ok(Operand::Known(Ok(Values::from_buf([value.clone()])))),
            _ if !self.scalar_reads_resource(scalar) => Ok(match self.scope {
                Some(scope) => {
                    Operand::Known(scope.value(scalar, &mut None).map(|own| Values::from_buf([own.clone()])))
                }
                None => Operand::Assumed { is_single: true },
            }),
            Scalar::Variable(variable) => self.bag(&variable.definition),
            Scalar::OneAndOnly(bag) => viewed(bag, View::OneAndOnly),
            Scalar::BagSize(bag) => viewed(bag, View::Size),
            Scalar::Call(call) => Err(computed(call)),
            Scalar::Test(_) | Scalar::Failed(_) => Err("it uses a test of the resource as a value".into()),
        }
    }

    /// What a finder supplies has no issuer.
    fn unknown(&self, designator: &Designator) -> Option<Arc<dyn Unknown>> {
        designator.issuer.is_none().then(|| (self.unknowns)(designator.slot))?
    }

    pub(super) fn test_reads_resource(&self, test: &Test) -> bool {
        let any = |tests: &[Test]| tests.iter().any(|test| self.test_reads_resource(test));
        match test {
            Test::Constant(_) => false,
            Test::Among(among) => (self.unknowns)(among.slot).is_some(),
            Test::All(operands) | Test::Any(operands) | Test::AllStrictly(operands) => any(operands),
            Test::Not(operand) => self.test_reads_resource(operand),
            Test::AtLeast(count, operands) => self.scalar_reads_resource(count) || any(operands),
            Test::Compare(comparison) => comparison.1.iter().any(|scalar| self.scalar_reads_resource(scalar)),
            Test::Sets(_, bags) => bags.iter().any(|bag| self.bag_reads_resource(bag)),
            Test::Quantified(_, call) => self.call_reads_resource(call, Self::bag_reads_resource),
            Test::Boolean(scalar) => self.scalar_reads_resource(scalar),
        }
    }

    pub(super) fn scalar_reads_resource(&self, scalar: &Scalar) -> bool {
        match scalar {
            Scalar::Constant(_) | Scalar::Failed(_) => false,
            Scalar::OneAndOnly(bag) | Scalar::BagSize(bag) => self.bag_reads_resource(bag),
            Scalar::Call(call) => self.call_reads_resource(call, Self::scalar_reads_resource),
            Scalar::Test(test) => self.test_reads_resource(test),
            Scalar::Variable(variable) => self.variable_reads_resource(variable),
        }
    }

    fn bag_reads_resource(&self, bag: &Bag) -> bool {
        match bag {
            Bag::Constant(_) | Bag::Failed(_) => false,
            Bag::Designator(designator) => self.unknown(designator).is_some(),
            // Before 3.0 it sees the whole request, and so the resource-id.
            Bag::Selector(_) => true,
            Bag::Single(scalar) => self.scalar_reads_resource(scalar),
            Bag::Of(scalars) => scalars.iter().any(|scalar| self.scalar_reads_resource(scalar)),
            Bag::Intersection(bags) => bags.iter().any(|bag| self.bag_reads_resource(bag)),
            Bag::Union(bags) => bags.iter().any(|bag| self.bag_reads_resource(bag)),
            Bag::Map(call) => self.call_reads_resource(call, Self::bag_reads_resource),
            Bag::Variable(variable) => self.variable_reads_resource(variable),
        }
    }

    fn call_reads_resource<Argument>(&self, call: &Call<Argument>, reads: fn(&Self, &Argument) -> bool) -> bool {
        !call.callee.function.is_pure() || call.arguments.iter().any(|argument| reads(self, argument))
    }

    fn variable_reads_resource(&self, variable: &crate::engine::expression::Variable) -> bool {
        let known = self.reading_variables.borrow().get(&variable.fingerprint).copied();
        let reads = known.unwrap_or_else(|| self.bag_reads_resource(&variable.definition));
        self.reading_variables.borrow_mut().insert(variable.fingerprint, reads);
        reads
    }
}

fn computed<Argument>(call: &Call<Argument>) -> String {
    match call.callee.function {
        function if function.is_pure() => format!("it applies `{}` to the resource's values", function.name),
        function => format!("it calls `{}`", function.name),
    }
}
