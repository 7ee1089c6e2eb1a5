//! Tries the cheapest operands of `and` and `or` first, where nobody could tell.
//!
//! The standard has them evaluated in written order (§A.3.5). That shows only in which attributes are
//! fetched and which failure is reported. So out of turn nothing is fetched, and at the first
//! failure the whole evaluation is given up, to be run again in written order.

use std::cell::{Cell, OnceCell};

use super::Scope;
use crate::engine::Failure;
use crate::engine::expression::{Mark, Step, Test};
use crate::engine::logic::Truth;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    /// Everything is evaluated as it is written.
    Strict,
    In,
    Out,
    GivenUp,
}

impl Turn {
    pub fn may_fetch(self) -> bool {
        matches!(self, Self::Strict | Self::In)
    }
}

const CELLS: usize = 256;

/// Marks of tests that were false for this request. A later mark may push out an earlier one.
#[derive(Default)]
pub struct Refuted(OnceCell<Box<[Cell<Option<Mark>>; CELLS]>>);

impl Refuted {
    #[inline(always)]
    fn has_any(&self, steps: &[Step]) -> bool {
        let Some(cells) = self.0.get() else { return false };
        let has = |mark: Mark| cells.get(mark.get() as usize % CELLS).is_some_and(|cell| cell.get() == Some(mark));
        steps.iter().fold(false, |found, step| found | step.mark.is_some_and(has))
    }

    fn add(&self, mark: Mark) {
        let cells = self.0.get_or_init(|| Box::new([const { Cell::new(None) }; CELLS]));
        cells.get(mark.get() as usize % CELLS).inspect(|cell| cell.set(Some(mark)));
    }
}

impl Scope<'_> {
    /// `decisive` if any of `tests` is, taking them in the order of `steps`.
    #[inline(always)]
    pub(super) fn out_of_turn(&self, tests: &[Test], steps: &[Step], decisive: bool) -> Truth {
        if !decisive && self.refuted.has_any(steps) { Ok(false) } else { self.take_steps(tests, steps, decisive) }
    }

    #[inline(never)]
    fn take_steps(&self, tests: &[Test], steps: &[Step], decisive: bool) -> Truth {
        let before = self.turn.replace(Turn::Out);
        let mut truth = !decisive;
        for (step, test) in steps.iter().filter_map(|step| Some((step, tests.get(step.position)?))) {
            truth = self.test_in_place(test).map_err(|_| self.give_up())?;
            if let (false, Some(mark)) = (truth, step.mark) {
                self.refuted.add(mark);
            }
            if truth == decisive {
                break;
            }
        }
        self.turn.set(before);
        Ok(truth)
    }

    #[cold]
    pub(super) fn give_up(&self) -> Failure {
        self.turn.set(Turn::GivenUp);
        Failure::pending()
    }
}
