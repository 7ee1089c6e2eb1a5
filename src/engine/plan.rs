//! The order in which to try the operands of `and` and `or`, where it need not be the written one.

use super::cost;
use super::expression::Test;

/// Tests with one mark have one value, so that one that is false need not be evaluated again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mark(pub u64);

impl Mark {
    pub const NONE: Self = Self(0);
}

#[derive(Debug, Clone)]
pub struct Plan {
    /// Those of the first steps, side by side so that they are looked up without a branch.
    pub first_marks: [Mark; 3],
    /// Each operand's position and mark.
    pub steps: Box<[(usize, Mark)]>,
}

impl Plan {
    /// `None` if the cheapest are first already.
    pub fn cheapest_first(tests: &[Test]) -> Option<Self> {
        let order = cost::cheapest_first(tests);
        (!order.is_sorted()).then(|| Self::of(order.into_iter().map(|position| (position, Mark::NONE)).collect()))
    }

    /// For a rule among many. `mark_of` gives the mark of the test at a position.
    pub fn marked(tests: &[Test], mark_of: impl Fn(usize) -> Mark) -> Self {
        // If the policy's index chose the rule by a look-up, that will be true. The others go before it.
        let (look_ups, others): (Vec<_>, Vec<_>) = cost::cheapest_first(tests)
            .into_iter()
            .partition(|position| matches!(tests.get(*position), Some(Test::Among(_))));
        let mut steps: Vec<_> = others.into_iter().map(|position| (position, mark_of(position))).collect();
        let look_ups: Vec<_> = look_ups.into_iter().map(|position| (position, Mark::NONE)).collect();
        let place = if look_ups.len() == 1 { steps.len() } else { 0 };
        steps.splice(place..place, look_ups);
        Self::of(steps.into())
    }

    fn of(steps: Box<[(usize, Mark)]>) -> Self {
        let mut marks = steps.iter().map(|(_, mark)| *mark).filter(|mark| *mark != Mark::NONE);
        Self { first_marks: std::array::from_fn(|_| marks.next().unwrap_or(Mark::NONE)), steps }
    }
}
