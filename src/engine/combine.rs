//! What the combining algorithms mean (appendix C), each as a fold over the children in written order.

use crate::xacml::Algorithm;
use crate::xacml::policy::Effect;

/// A decision, with Indeterminate extended by what it might have been (§7.10).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extended {
    Permit,
    Deny,
    NotApplicable,
    IndeterminateP,
    IndeterminateD,
    IndeterminateDP,
}

use Extended::*;

impl Extended {
    pub fn effect(self) -> Option<Effect> {
        match self {
            Permit => Some(Effect::Permit),
            Deny => Some(Effect::Deny),
            _ => None,
        }
    }

    pub fn is_indeterminate(self) -> bool {
        matches!(self, IndeterminateP | IndeterminateD | IndeterminateDP)
    }

    /// Whether it has `effect`, or might have had it but for a failure.
    pub fn might_be(self, effect: Effect) -> bool {
        self == IndeterminateDP || self.in_doubt() == Self::from(effect).in_doubt()
    }

    /// What it becomes when the target, the condition or an obligation fails (§7.11, §7.14, §7.18).
    pub fn in_doubt(self) -> Self {
        match self {
            Permit => IndeterminateP,
            Deny => IndeterminateD,
            other => other,
        }
    }

    /// An algorithm that does not track the extended values gives the widest (§C.1).
    fn widened(self) -> Self {
        if self.is_indeterminate() { IndeterminateDP } else { self }
    }
}

impl From<Effect> for Extended {
    fn from(effect: Effect) -> Self {
        match effect {
            Effect::Permit => Permit,
            Effect::Deny => Deny,
        }
    }
}

/// Takes in one more child. The fold starts from `NotApplicable`, which changes nothing.
#[inline(always)]
pub fn step(algorithm: Algorithm, so_far: Extended, child: Extended) -> Extended {
    match algorithm {
        Algorithm::DenyOverrides | Algorithm::LegacyRuleDenyOverrides => deny_overrides(so_far, child),
        Algorithm::PermitOverrides | Algorithm::LegacyRulePermitOverrides => permit_overrides(so_far, child),
        Algorithm::LegacyPolicyDenyOverrides => legacy_policy_deny_overrides(so_far, child),
        Algorithm::LegacyPolicyPermitOverrides => legacy_policy_permit_overrides(so_far, child),
        Algorithm::DenyUnlessPermit
        | Algorithm::PermitUnlessDeny
        | Algorithm::FirstApplicable
        | Algorithm::OnlyOneApplicable => child,
    }
}

/// Whether no later child can change the result.
#[inline]
pub fn is_settled(algorithm: Algorithm, so_far: Extended) -> bool {
    match algorithm {
        Algorithm::DenyOverrides
        | Algorithm::LegacyRuleDenyOverrides
        | Algorithm::LegacyPolicyDenyOverrides
        | Algorithm::PermitUnlessDeny => so_far == Deny,
        Algorithm::PermitOverrides
        | Algorithm::LegacyRulePermitOverrides
        | Algorithm::LegacyPolicyPermitOverrides
        | Algorithm::DenyUnlessPermit => so_far == Permit,
        Algorithm::FirstApplicable | Algorithm::OnlyOneApplicable => so_far != NotApplicable,
    }
}

/// The effect that wins as soon as one child has it, over any before it.
pub fn overriding(algorithm: Algorithm) -> Option<Effect> {
    match (is_settled(algorithm, Permit), is_settled(algorithm, Deny)) {
        (true, false) => Some(Effect::Permit),
        (false, true) => Some(Effect::Deny),
        _ => None,
    }
}

/// Whether it may give something other than NotApplicable when no child does.
pub fn has_own_answer(algorithm: Algorithm) -> bool {
    matches!(algorithm, Algorithm::DenyUnlessPermit | Algorithm::PermitUnlessDeny | Algorithm::OnlyOneApplicable)
}

/// Whether it may come to `effect` though no child does: by default, or from a failure.
pub fn may_invent(algorithm: Algorithm, effect: Effect) -> bool {
    let comes_to = |child| finish(algorithm, step(algorithm, NotApplicable, child), false);
    [NotApplicable, IndeterminateP, IndeterminateD, IndeterminateDP].map(comes_to).contains(&effect.into())
}

/// The result once the fold has ended. `saw_fault` tells whether a child failed through a fault.
#[inline]
pub fn finish(algorithm: Algorithm, so_far: Extended, saw_fault: bool) -> Extended {
    match (algorithm, so_far) {
        (Algorithm::DenyOverrides | Algorithm::PermitOverrides, _) => so_far,
        // §C.6
        (Algorithm::DenyUnlessPermit, Permit) => Permit,
        (Algorithm::DenyUnlessPermit, _) => Deny,
        // §C.7, except that an outage must not open what a Deny rule closes.
        (Algorithm::PermitUnlessDeny, Deny) => Deny,
        (Algorithm::PermitUnlessDeny, _) if saw_fault => IndeterminateDP,
        (Algorithm::PermitUnlessDeny, _) => Permit,
        _ => so_far.widened(),
    }
}

/// §C.2. For rules, §C.10 says the same in other words.
fn deny_overrides(so_far: Extended, child: Extended) -> Extended {
    match (so_far, child) {
        (Deny, _) | (_, Deny) => Deny,
        (NotApplicable, other) | (other, NotApplicable) => other,
        (IndeterminateD, IndeterminateD) => IndeterminateD,
        (IndeterminateD | IndeterminateDP, _) | (_, IndeterminateD | IndeterminateDP) => IndeterminateDP,
        (Permit, _) | (_, Permit) => Permit,
        (IndeterminateP, IndeterminateP) => IndeterminateP,
    }
}

/// §C.4, the mirror image of §C.2. For rules, §C.12 says the same in other words.
fn permit_overrides(so_far: Extended, child: Extended) -> Extended {
    let mirrored = |decision| match decision {
        Permit => Deny,
        Deny => Permit,
        IndeterminateP => IndeterminateD,
        IndeterminateD => IndeterminateP,
        NotApplicable | IndeterminateDP => decision,
    };
    mirrored(deny_overrides(mirrored(so_far), mirrored(child)))
}

/// §C.10: a policy that fails counts as one that denies.
fn legacy_policy_deny_overrides(so_far: Extended, child: Extended) -> Extended {
    match child {
        NotApplicable => so_far,
        Permit => Permit,
        _ => Deny,
    }
}

/// §C.12: a Deny outweighs a failure, even of a policy that might have permitted.
fn legacy_policy_permit_overrides(so_far: Extended, child: Extended) -> Extended {
    match (so_far, child) {
        (_, Permit) => Permit,
        (Deny, _) | (_, Deny) => Deny,
        (_, NotApplicable) => so_far,
        _ => IndeterminateDP,
    }
}
