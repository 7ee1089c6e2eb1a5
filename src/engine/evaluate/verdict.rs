//! What a rule or a policy comes to, and how the failures of several are combined.

use crate::engine::Failure;
use crate::engine::combine::{self, Extended};
use crate::xacml::Algorithm;
use crate::xacml::policy::Effect;

/// There is a failure exactly when it is Indeterminate.
pub struct Verdict {
    pub decision: Extended,
    pub failure: Option<Failure>,
}

impl Verdict {
    pub const NOT_APPLICABLE: Self = Self { decision: Extended::NotApplicable, failure: None };

    #[inline]
    pub fn of(effect: Effect) -> Self {
        Self { decision: effect.into(), failure: None }
    }

    /// Indeterminate, where but for `failure` it might have been `decision`.
    pub fn failed(decision: Extended, failure: Failure) -> Self {
        Self { decision: decision.in_doubt(), failure: Some(failure) }
    }
}

/// A combining algorithm on its way through the children.
pub struct Combination {
    algorithm: Algorithm,
    so_far: Extended,
    failed: Option<Failure>,
}

impl Combination {
    #[inline]
    pub fn new(algorithm: Algorithm) -> Self {
        Self { algorithm, so_far: Extended::NotApplicable, failed: None }
    }

    /// Takes in the next child, and says whether to stop.
    #[inline(always)]
    pub fn is_settled_by(&mut self, child: Verdict) -> bool {
        match child.failure {
            None if child.decision == Extended::NotApplicable => return false,
            None => {}
            Some(failure) if failure.is_pending() => {
                self.failed = Some(failure);
                return true;
            }
            Some(failure) => self.failed = Some(failure.after(self.failed.take())),
        }
        self.so_far = combine::step(self.algorithm, self.so_far, child.decision);
        combine::is_settled(self.algorithm, self.so_far)
    }

    #[inline(always)]
    pub fn finish(self) -> Verdict {
        match self.failed {
            None => Verdict { decision: combine::finish(self.algorithm, self.so_far, false), failure: None },
            Some(failure) if failure.is_pending() => Verdict::failed(Extended::IndeterminateDP, failure),
            Some(failure) => {
                let decision = combine::finish(self.algorithm, self.so_far, failure.is_fault());
                Verdict { decision, failure: decision.is_indeterminate().then_some(failure) }
            }
        }
    }
}
