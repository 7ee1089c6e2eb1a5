//! Tries the cheapest operands of `and` and `or` first, where nobody could tell.
//!
//! The standard has them evaluated in written order (§A.3.5). That shows only in which attributes are
//! fetched and which failure is reported. So out of turn nothing is fetched, and at the first
//! failure the whole evaluation is given up, to be run again in written order.

use super::Scope;
use crate::engine::Failure;
use crate::engine::expression::Test;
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

impl Scope<'_> {
    /// `decisive` if any of `tests` is, taking them in the `order` of their positions.
    #[inline(never)]
    pub(super) fn out_of_turn(&self, tests: &[Test], order: &[u32], decisive: bool) -> Truth {
        let before = self.turn.replace(Turn::Out);
        let mut truth = !decisive;
        for test in order.iter().filter_map(|position| tests.get(*position as usize)) {
            truth = self.test_in_place(test).map_err(|_| self.give_up())?;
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
