//! The combining algorithms, step for step as in appendix C.
//!
//! Taking an item from one of these iterators evaluates that child, so an early return leaves the
//! rest unevaluated, as it does in the pseudo-code.

use super::Decision::{self, Deny, IndeterminateD, IndeterminateDP, IndeterminateP, NotApplicable, Permit};
use super::Error;
use super::logic::Truth;
use crate::model::{Algorithm, Effect};

/// §C.1: the plain Indeterminate of an algorithm that does not track the extended values.
const INDETERMINATE: Decision = IndeterminateDP;

pub fn untracked(decision: Decision) -> Decision {
    if decision.is_indeterminate() { INDETERMINATE } else { decision }
}

pub fn rules(algorithm: Algorithm, rules: impl Iterator<Item = (Effect, Decision)>) -> Decision {
    match algorithm {
        Algorithm::LegacyDenyOverrides => legacy_rule_deny_overrides(rules),
        Algorithm::LegacyPermitOverrides => legacy_rule_permit_overrides(rules),
        _ => policies(algorithm, rules.map(|(_, decision)| decision)),
    }
}

pub fn policies(algorithm: Algorithm, mut children: impl Iterator<Item = Decision>) -> Decision {
    match algorithm {
        Algorithm::DenyOverrides => deny_overrides(children),
        Algorithm::PermitOverrides => permit_overrides(children),
        // §C.6
        Algorithm::DenyUnlessPermit => children.find(|child| *child == Permit).unwrap_or(Deny),
        // §C.7
        Algorithm::PermitUnlessDeny => children.find(|child| *child == Deny).unwrap_or(Permit),
        // §C.8
        Algorithm::FirstApplicable => children.find(|child| *child != NotApplicable).map_or(NotApplicable, untracked),
        Algorithm::LegacyDenyOverrides => legacy_policy_deny_overrides(children),
        Algorithm::LegacyPermitOverrides => legacy_policy_permit_overrides(children),
        Algorithm::OnlyOneApplicable => unreachable!("it chooses by targets, not by decisions"),
    }
}

/// §C.2, §C.3
fn deny_overrides(children: impl Iterator<Item = Decision>) -> Decision {
    let (mut error_d, mut error_p, mut error_dp, mut permit) = (false, false, false, false);
    for decision in children {
        match decision {
            Deny => return Deny,
            Permit => permit = true,
            NotApplicable => {}
            IndeterminateD => error_d = true,
            IndeterminateP => error_p = true,
            IndeterminateDP => error_dp = true,
        }
    }
    if error_dp || (error_d && (error_p || permit)) {
        IndeterminateDP
    } else if error_d {
        IndeterminateD
    } else if permit {
        Permit
    } else if error_p {
        IndeterminateP
    } else {
        NotApplicable
    }
}

/// §C.4, §C.5
fn permit_overrides(children: impl Iterator<Item = Decision>) -> Decision {
    let (mut error_d, mut error_p, mut error_dp, mut deny) = (false, false, false, false);
    for decision in children {
        match decision {
            Deny => deny = true,
            Permit => return Permit,
            NotApplicable => {}
            IndeterminateD => error_d = true,
            IndeterminateP => error_p = true,
            IndeterminateDP => error_dp = true,
        }
    }
    if error_dp || (error_p && (error_d || deny)) {
        IndeterminateDP
    } else if error_p {
        IndeterminateP
    } else if deny {
        Deny
    } else if error_d {
        IndeterminateD
    } else {
        NotApplicable
    }
}

/// §C.9, up to the point where the selected policy is evaluated.
pub fn only_one_applicable<'a, Policy>(
    policies: &'a [Policy],
    is_applicable: impl Fn(&'a Policy) -> Truth,
) -> Result<Option<&'a Policy>, Error> {
    let mut selected = None;
    for policy in policies {
        if is_applicable(policy)? {
            if selected.is_some() {
                return Err(Error::PROCESSING);
            }
            selected = Some(policy);
        }
    }
    Ok(selected)
}

/// §C.10, §C.11
fn legacy_rule_deny_overrides(rules: impl Iterator<Item = (Effect, Decision)>) -> Decision {
    let (mut error, mut potential_deny, mut permit) = (false, false, false);
    for (effect, decision) in rules {
        match decision {
            Deny => return Deny,
            Permit => permit = true,
            NotApplicable => {}
            IndeterminateD | IndeterminateP | IndeterminateDP => {
                error = true;
                potential_deny |= effect == Effect::Deny;
            }
        }
    }
    if potential_deny {
        INDETERMINATE
    } else if permit {
        Permit
    } else if error {
        INDETERMINATE
    } else {
        NotApplicable
    }
}

/// §C.10, §C.11
fn legacy_policy_deny_overrides(policies: impl Iterator<Item = Decision>) -> Decision {
    let mut permit = false;
    for decision in policies {
        match decision {
            Deny | IndeterminateD | IndeterminateP | IndeterminateDP => return Deny,
            Permit => permit = true,
            NotApplicable => {}
        }
    }
    if permit { Permit } else { NotApplicable }
}

/// §C.12, §C.13
fn legacy_rule_permit_overrides(rules: impl Iterator<Item = (Effect, Decision)>) -> Decision {
    let (mut error, mut potential_permit, mut deny) = (false, false, false);
    for (effect, decision) in rules {
        match decision {
            Deny => deny = true,
            Permit => return Permit,
            NotApplicable => {}
            IndeterminateD | IndeterminateP | IndeterminateDP => {
                error = true;
                potential_permit |= effect == Effect::Permit;
            }
        }
    }
    if potential_permit {
        INDETERMINATE
    } else if deny {
        Deny
    } else if error {
        INDETERMINATE
    } else {
        NotApplicable
    }
}

/// §C.12, §C.13
fn legacy_policy_permit_overrides(policies: impl Iterator<Item = Decision>) -> Decision {
    let (mut error, mut deny) = (false, false);
    for decision in policies {
        match decision {
            Deny => deny = true,
            Permit => return Permit,
            NotApplicable => {}
            IndeterminateD | IndeterminateP | IndeterminateDP => error = true,
        }
    }
    if deny {
        Deny
    } else if error {
        INDETERMINATE
    } else {
        NotApplicable
    }
}
