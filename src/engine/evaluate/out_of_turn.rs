//! Tries the cheapest operands of `and` and `or` first, where nobody could tell.
//!
//! The standard has them evaluated in written order (§A.3.5). That shows only in which attributes are
//! fetched and which failure is reported. So out of turn nothing is fetched, and at the first
//! failure the whole evaluation is given up, to be run again in written order.

use std::cell::{Cell, OnceCell};

use super::Scope;
use crate::engine::Failure;
use crate::engine::expression::Test;
use crate::engine::logic::Truth;
use crate::engine::plan::{Mark, Plan};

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
pub struct Refuted(OnceCell<Box<[Cell<Mark>; CELLS]>>);

impl Refuted {
    const EMPTY: Mark = Mark(u64::MAX);

    #[inline(always)]
    fn has_any(&self, [first, second, third]: [Mark; 3]) -> bool {
        let Some(cells) = self.0.get() else { return false };
        let has = |mark: Mark| cells.get(mark.0 as usize % CELLS).is_some_and(|cell| cell.get() == mark);
        has(first) | has(second) | has(third)
    }

    #[inline(always)]
    fn add(&self, mark: Mark) {
        let cells = self.0.get_or_init(|| Box::new([const { Cell::new(Self::EMPTY) }; CELLS]));
        cells.get(mark.0 as usize % CELLS).inspect(|cell| cell.set(mark));
    }
}

impl Scope<'_> {
    /// `decisive` if any of `tests` is.
    #[inline(always)]
    pub(super) fn out_of_turn(&self, tests: &[Test], plan: &Plan, decisive: bool) -> Truth {
        if !decisive && self.refuted.has_any(plan.first_marks) { Ok(false) } else { self.follow(tests, plan, decisive) }
    }

    #[inline(never)]
    fn follow(&self, tests: &[Test], plan: &Plan, decisive: bool) -> Truth {
        let before = self.turn.replace(Turn::Out);
        let mut truth = !decisive;
        for (test, mark) in plan.steps.iter().filter_map(|(position, mark)| Some((tests.get(*position)?, *mark))) {
            truth = self.test_in_place(test).map_err(|_| self.give_up())?;
            if !truth && mark != Mark::NONE {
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
