//! The combining algorithms (appendix C), over conditions. `engine::combine` has them over decisions.

use super::truth::Truth;
use crate::filter::{Condition, Footprint};
use crate::xacml::Algorithm;

/// Where a rule or a policy comes to what.
///
/// Indeterminate{P} is `may_permit` without `permit`, and Indeterminate{DP} is both doubts (§7.10).
#[derive(Clone)]
pub struct Verdict {
    pub permit: Condition,
    pub deny: Condition,
    pub may_permit: Condition,
    pub may_deny: Condition,
    /// Where it is Indeterminate because something is out of order.
    pub fault: Condition,
    /// Where a Permit has an obligation that the caller does not fulfil. Elsewhere it means nothing.
    pub unfulfilled: Condition,
}

#[derive(Clone)]
pub struct Child {
    pub target: Truth,
    pub verdict: Verdict,
}

impl Verdict {
    /// NotApplicable everywhere.
    pub fn none() -> Self {
        Self::sure(false.into(), false.into())
    }

    pub fn applies(&self) -> Condition {
        &self.may_permit | &self.may_deny
    }

    /// Never Indeterminate.
    fn sure(permit: Condition, deny: Condition) -> Self {
        let (may_permit, may_deny) = (permit.clone(), deny.clone());
        Self { permit, deny, may_permit, may_deny, fault: false.into(), unfulfilled: false.into() }
    }

    fn mirrored(&self) -> Self {
        let Self { permit, deny, may_permit, may_deny, .. } = self.clone();
        Self { permit: deny, deny: permit, may_permit: may_deny, may_deny: may_permit, ..self.clone() }
    }

    fn is_indeterminate(&self) -> Condition {
        &self.may_permit.unless(&self.permit) | &self.may_deny.unless(&self.deny)
    }

    fn is_other_than_permit(&self) -> Condition {
        &self.may_deny | &self.may_permit.unless(&self.permit)
    }

    /// Indeterminate{DP} where `doubt` holds, as an algorithm gives that does not track the extended values (§C.1).
    fn widened(permit: Condition, deny: Condition, doubt: &Condition, fault: Condition) -> Self {
        Self { may_permit: &permit | doubt, may_deny: &deny | doubt, fault, ..Self::sure(permit, deny) }
    }
}

pub fn combined(algorithm: Algorithm, mut children: Vec<Child>) -> Verdict {
    children.retain(|child| !child.target.may_hold().is_false());
    let verdicts: Vec<_> = children.iter().map(|child| child.verdict.clone()).collect();
    let any = |part: fn(&Verdict) -> Condition| Condition::any(verdicts.iter().map(part));
    let (permit, deny, fault) =
        (any(|own| own.permit.clone()), any(|own| own.deny.clone()), any(|own| own.fault.clone()));
    let untracked =
        |own: Verdict| Verdict::widened(own.permit.clone(), own.deny.clone(), &own.is_indeterminate(), own.fault);
    let verdict = match algorithm {
        Algorithm::DenyOverrides => deny_overrides(&verdicts),
        Algorithm::PermitOverrides => permit_overrides(&verdicts),
        Algorithm::LegacyRuleDenyOverrides => untracked(deny_overrides(&verdicts)),
        Algorithm::LegacyRulePermitOverrides => untracked(permit_overrides(&verdicts)),
        // §C.10: a policy that fails counts as one that denies.
        Algorithm::LegacyPolicyDenyOverrides => {
            let deny = any(Verdict::is_other_than_permit);
            Verdict::sure(permit.unless(&deny), deny)
        }
        // §C.12: a Deny outweighs a failure.
        Algorithm::LegacyPolicyPermitOverrides => {
            let decided = &permit | &deny;
            let doubt = any(Verdict::is_indeterminate).unless(&decided);
            Verdict::widened(permit.clone(), deny.unless(&permit), &doubt, fault.unless(&decided))
        }
        // §C.6
        Algorithm::DenyUnlessPermit => Verdict::sure(permit.clone(), !&permit),
        // §C.7, except that an outage must not open what a Deny rule closes.
        Algorithm::PermitUnlessDeny => {
            let doubt = fault.unless(&deny);
            Verdict::widened(&!&deny & &!&fault, deny, &doubt, doubt.clone())
        }
        Algorithm::FirstApplicable => first_applicable(&verdicts),
        Algorithm::OnlyOneApplicable => only_one_applicable(&children, permit, deny, &fault),
    };
    Verdict { unfulfilled: unfulfilled(algorithm, &verdicts), ..verdict }
}

/// §C.2
fn deny_overrides(children: &[Verdict]) -> Verdict {
    let any = |part: fn(&Verdict) -> &Condition| Condition::any(children.iter().map(part).cloned());
    let (deny, may_deny) = (any(|own| &own.deny), any(|own| &own.may_deny));
    let permit = any(|own| &own.permit).unless(&may_deny);
    Verdict {
        may_permit: any(|own| &own.may_permit).unless(&deny),
        may_deny,
        fault: any(|own| &own.fault).unless(&deny).unless(&permit),
        ..Verdict::sure(permit, deny)
    }
}

/// §C.4
fn permit_overrides(children: &[Verdict]) -> Verdict {
    deny_overrides(&children.iter().map(Verdict::mirrored).collect::<Vec<_>>()).mirrored()
}

/// §C.8
fn first_applicable(children: &[Verdict]) -> Verdict {
    let first = |turn: fn(&Verdict) -> Turn| first(&children.iter().map(turn).collect::<Vec<_>>());
    Verdict::widened(
        first(|own| (own.permit.clone(), own.is_other_than_permit())),
        first(|own| (own.deny.clone(), own.mirrored().is_other_than_permit())),
        &first(|own| (own.is_indeterminate(), &own.permit | &own.deny)),
        first(|own| (own.fault.clone(), own.applies())),
    )
}

/// §C.9, which chooses by targets alone. The other arguments are where any child has that result.
fn only_one_applicable(children: &[Child], permit: Condition, deny: Condition, fault: &Condition) -> Verdict {
    let (_, unchosen) = matching(children);
    let doubt = Condition::any(children.iter().map(|child| child.verdict.is_indeterminate()));
    // The first target that fails, or is the second to match, is the one that is reported.
    let first_to_fail = children.iter().enumerate().filter(|(_, child)| !child.target.fault.is_false());
    let first_to_fail =
        first_to_fail.map(|(place, child)| child.target.fault.unless(&matching(children.split_at(place).0).1));
    let fault = Condition::any(first_to_fail.chain([fault.unless(&unchosen)]));
    Verdict::widened(permit.unless(&unchosen), deny.unless(&unchosen), &(&unchosen | &doubt), fault)
}

/// Where any target matches, and where one fails or two match.
fn matching(children: &[Child]) -> (Condition, Condition) {
    match children {
        [] => (false.into(), false.into()),
        [only] => (only.target.yes.clone(), only.target.failed.clone()),
        _ => {
            let (early, late) = children.split_at(children.len() / 2);
            let [(early, early_fails), (late, late_fails)] = [early, late].map(matching);
            (&early | &late, Condition::any([early_fails, late_fails, &early & &meeting(&early, [&late])]))
        }
    }
}

/// A Permit has the obligations of the children that permit, of those that are evaluated (§7.18).
fn unfulfilled(algorithm: Algorithm, children: &[Verdict]) -> Condition {
    use crate::engine::combine::{Extended, is_settled};
    let ends_at_permit = Condition::from(is_settled(algorithm, Extended::Permit));
    let turn = |own: &Verdict| (&own.permit & &own.unfulfilled, &own.permit & &ends_at_permit);
    first(&children.iter().map(turn).collect::<Vec<_>>())
}

/// Where a child gives what is sought, and where it ends the search otherwise.
type Turn = (Condition, Condition);

/// Where some child gives what is sought before any has ended the search. Halving keeps it shallow.
fn first(turns: &[Turn]) -> Condition {
    if let [] | [_] = turns {
        return Condition::any(turns.iter().map(|(gives, _)| gives.clone()));
    }
    let (early, late) = turns.split_at(turns.len() / 2);
    let later = first(late);
    let later = later.unless(&meeting(&later, early.iter().map(|(_, ends)| ends)));
    &first(early) | &later
}

/// Where any of `others` holds, less those that never do together with `condition`.
fn meeting<'c>(condition: &Condition, others: impl IntoIterator<Item = &'c Condition>) -> Condition {
    let footprint = Footprint::of(condition);
    let may_meet =
        |other: &&Condition| !condition.is_false() && footprint.as_ref().is_none_or(|own| !own.excludes(other));
    Condition::any(others.into_iter().filter(may_meet).cloned())
}
