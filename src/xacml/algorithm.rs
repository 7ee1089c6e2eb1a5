//! The names of the combining algorithms (§B.9). What they mean is in `engine::combine`.

/// Children are always combined in written order, so an ordered algorithm is its unordered twin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Algorithm {
    DenyOverrides,
    PermitOverrides,
    DenyUnlessPermit,
    PermitUnlessDeny,
    FirstApplicable,
    OnlyOneApplicable,
    LegacyRuleDenyOverrides,
    LegacyRulePermitOverrides,
    LegacyPolicyDenyOverrides,
    LegacyPolicyPermitOverrides,
}

/// What an algorithm is asked to combine.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Combines {
    Rules,
    Policies,
}

use Algorithm::*;

/// The version in the identifier, the name, and the meaning for rules and for policies.
const NAMES: [(&str, &str, Option<Algorithm>, Algorithm); 12] = [
    ("3.0", "deny-overrides", Some(DenyOverrides), DenyOverrides),
    ("3.0", "ordered-deny-overrides", Some(DenyOverrides), DenyOverrides),
    ("3.0", "permit-overrides", Some(PermitOverrides), PermitOverrides),
    ("3.0", "ordered-permit-overrides", Some(PermitOverrides), PermitOverrides),
    ("3.0", "deny-unless-permit", Some(DenyUnlessPermit), DenyUnlessPermit),
    ("3.0", "permit-unless-deny", Some(PermitUnlessDeny), PermitUnlessDeny),
    ("1.0", "first-applicable", Some(FirstApplicable), FirstApplicable),
    ("1.0", "only-one-applicable", None, OnlyOneApplicable),
    ("1.0", "deny-overrides", Some(LegacyRuleDenyOverrides), LegacyPolicyDenyOverrides),
    ("1.1", "ordered-deny-overrides", Some(LegacyRuleDenyOverrides), LegacyPolicyDenyOverrides),
    ("1.0", "permit-overrides", Some(LegacyRulePermitOverrides), LegacyPolicyPermitOverrides),
    ("1.1", "ordered-permit-overrides", Some(LegacyRulePermitOverrides), LegacyPolicyPermitOverrides),
];

impl Combines {
    pub fn family(self) -> &'static str {
        match self {
            Self::Rules => "rule-combining-algorithm",
            Self::Policies => "policy-combining-algorithm",
        }
    }

    fn algorithms(self) -> impl Iterator<Item = (&'static str, &'static str, Algorithm)> {
        NAMES.into_iter().filter_map(move |(version, name, rules, policies)| {
            Some((version, name, if self == Self::Rules { rules? } else { policies }))
        })
    }

    pub fn identifiers(self) -> impl Iterator<Item = String> {
        self.algorithms()
            .map(move |(version, name, _)| format!("urn:oasis:names:tc:xacml:{version}:{}:{name}", self.family()))
    }
}

impl Algorithm {
    /// The algorithm of `uri`'s name and version for `combines`, and the family that `uri` itself names.
    pub fn from_uri(uri: &str, combines: Combines) -> Option<(Self, Combines)> {
        let (version, rest) = uri.strip_prefix("urn:oasis:names:tc:xacml:")?.split_once(':')?;
        let (family, name) = rest.split_once(':')?;
        let named = [Combines::Rules, Combines::Policies].into_iter().find(|kind| kind.family() == family)?;
        let (_, _, algorithm) = combines.algorithms().find(|row| (row.0, row.1) == (version, name))?;
        Some((algorithm, named))
    }

    /// A policy-combining algorithm by identifier or short name. A short name means the newest.
    pub fn for_policies(name: &str) -> Option<Self> {
        let by_name = Combines::Policies.algorithms().find(|row| row.1 == name).map(|row| row.2);
        by_name.or_else(|| Some(Self::from_uri(name, Combines::Policies)?.0))
    }

    pub fn short_names() -> impl Iterator<Item = &'static str> {
        let is_current =
            |row: &(_, _, Algorithm)| !matches!(row.2, LegacyPolicyDenyOverrides | LegacyPolicyPermitOverrides);
        Combines::Policies.algorithms().filter(is_current).map(|row| row.1)
    }
}
