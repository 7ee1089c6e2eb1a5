//! True, false and Indeterminate, over conditions. `engine::logic` has them over values.

use super::operand::Soundness;
use super::{Origin, Partial};
use crate::engine::expression::{Bag, Scalar, Test};
use crate::engine::logic;
use crate::filter::Condition;

/// Each operand of `n-of` can double the condition.
const MOST_COUNTED: usize = 12;

/// Where a test has which result.
#[derive(Clone)]
pub struct Truth {
    pub yes: Condition,
    pub no: Condition,
    pub failed: Condition,
    /// Where it fails because something is out of order.
    pub fault: Condition,
}

impl Truth {
    /// `holds` where its operands are sound.
    pub fn of(holds: &Condition, Soundness { sound, fault }: Soundness) -> Self {
        Self { yes: &sound & holds, no: &sound & &!holds, failed: !&sound, fault }
    }

    /// Where it is not false.
    pub fn may_hold(&self) -> Condition {
        if self.failed.is_false() { self.yes.clone() } else { !&self.no }
    }

    /// `next` where this is true, and else this.
    pub fn then(&self, next: &Self) -> Self {
        let or_next = |own: &Condition, next: &Condition| own | &(&self.yes & next);
        Self {
            yes: &self.yes & &next.yes,
            no: if self.failed.is_false() { &self.no | &next.no } else { or_next(&self.no, &next.no) },
            failed: or_next(&self.failed, &next.failed),
            fault: or_next(&self.fault, &next.fault),
        }
    }

    fn unsayable(obstacle: Condition) -> Self {
        Self { yes: obstacle.clone(), no: obstacle.clone(), failed: obstacle.clone(), fault: obstacle }
    }

    fn negated(self) -> Self {
        Self { yes: self.no, no: self.yes, ..self }
    }

    /// False if any is false, even after a failure.
    fn all(operands: &[Self]) -> Self {
        let no = any(operands, |own| &own.no);
        let (failed, fault) =
            (any(operands, |own| &own.failed).unless(&no), any(operands, |own| &own.fault).unless(&no));
        Self { yes: Condition::all(operands.iter().map(|own| own.yes.clone())), no, failed, fault }
    }

    /// The sections of a 2.0 target, where a failure outweighs a mismatch (2.0 §7.6).
    fn all_strictly(operands: &[Self]) -> Self {
        let (Self { yes, no, .. }, failed) = (Self::all(operands), any(operands, |own| &own.failed));
        Self { yes, no: no.unless(&failed), failed, fault: any(operands, |own| &own.fault) }
    }

    /// `n-of`, with `needed` no more than there are operands.
    fn at_least(needed: usize, operands: &[Self]) -> Self {
        let yes = at_least(needed, operands.iter().map(|own| &own.yes));
        let no = at_least(operands.len() - needed + 1, operands.iter().map(|own| &own.no));
        let undecided = |part: fn(&Self) -> &Condition| any(operands, part).unless(&yes).unless(&no);
        let (failed, fault) = (undecided(|own| &own.failed), undecided(|own| &own.fault));
        Self { yes, no, failed, fault }
    }
}

impl From<logic::Truth> for Truth {
    fn from(truth: logic::Truth) -> Self {
        Self::of(&matches!(truth, Ok(true)).into(), Soundness::of(&truth))
    }
}

fn any(operands: &[Truth], part: fn(&Truth) -> &Condition) -> Condition {
    Condition::any(operands.iter().map(part).cloned())
}

fn at_least<'c>(count: usize, conditions: impl Iterator<Item = &'c Condition>) -> Condition {
    // Where at least 0, 1, 2… of those so far hold.
    let mut reached: Vec<Condition> = (0..=count).map(|number| (number == 0).into()).collect();
    for condition in conditions {
        let raised = reached.array_windows().map(|[fewer, enough]| enough | &(fewer & condition));
        reached = std::iter::once(true.into()).chain(raised).collect();
    }
    reached.pop().unwrap_or_else(|| true.into())
}

impl Partial<'_> {
    pub(super) fn test(&self, test: &Test, origin: Origin<'_>) -> Truth {
        if !self.test_reads_resource(test) {
            return self.known(|scope| scope.test(test));
        }
        let each = |tests: &[Test]| tests.iter().map(|test| self.test(test, origin)).collect::<Vec<_>>();
        let translation = match test {
            Test::Constant(truth) => Ok(Ok(*truth).into()),
            Test::All(operands) => Ok(Truth::all(&each(operands))),
            Test::Any(operands) => {
                Ok(Truth::all(&each(operands).into_iter().map(Truth::negated).collect::<Vec<_>>()).negated())
            }
            Test::AllStrictly(operands) => Ok(Truth::all_strictly(&each(operands))),
            Test::Not(operand) => Ok(self.test(operand, origin).negated()),
            Test::AtLeast(count, operands) => self.n_of(count, &each(operands)),
            Test::Boolean(scalar) => return self.boolean(scalar, origin),
            Test::Among(among) => self.among(among),
            Test::Compare(comparison) => self.compare(&comparison.0, &comparison.1),
            Test::Sets(set_test, bags) => self.sets(*set_test, bags),
            Test::Quantified(quantifier, call) => self.quantified(*quantifier, call),
        };
        translation.unwrap_or_else(|cause| Truth::unsayable(origin.obstacle(&cause)))
    }

    /// In a survey a test may come out either way, so it is taken to fail, which hides nothing beside it.
    fn known(&self, evaluate: impl FnOnce(&super::Scope<'_>) -> logic::Truth) -> Truth {
        self.scope.map_or_else(|| Err(crate::engine::Failure::processing("")), evaluate).into()
    }

    fn boolean(&self, scalar: &Scalar, origin: Origin<'_>) -> Truth {
        match scalar {
            Scalar::Test(test) => self.test(test, origin),
            Scalar::Variable(variable) if let Bag::Single(definition) = &variable.definition => {
                let known = self.truths.borrow().get(&variable.fingerprint).cloned();
                let truth = known.unwrap_or_else(|| self.boolean(definition, origin));
                self.truths.borrow_mut().insert(variable.fingerprint, truth.clone());
                truth
            }
            _ => self.is_true(scalar).unwrap_or_else(|cause| Truth::unsayable(origin.obstacle(&cause))),
        }
    }

    fn n_of(&self, count: &Scalar, operands: &[Truth]) -> super::Translation<Truth> {
        if self.scalar_reads_resource(count) {
            return Err("the count of `n-of` depends on the resource".into());
        } else if operands.len() > MOST_COUNTED {
            return Err(format!("`n-of` has more than {MOST_COUNTED} arguments"));
        }
        let Some(scope) = self.scope else { return Ok(Truth::all(operands)) };
        Ok(match scope.value(count, &mut None).map(|count| count.integer().unwrap_or(-1)) {
            Ok(count) => match usize::try_from(count) {
                Ok(needed) if needed <= operands.len() => Truth::at_least(needed, operands),
                _ => logic::at_least(count, operands.iter().map(|_| Ok(false))).into(),
            },
            Err(failure) => Err(failure).into(),
        })
    }
}
