//! Versions: of the standard, and of a policy (§5.12, §5.13).

use std::cmp::Ordering;
use std::fmt;

use smallvec::{SmallVec, smallvec};

/// The edition of XACML that a document is written in. 1.1 shares the namespaces of 1.0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum XacmlVersion {
    V1,
    V2,
    V3,
}

impl XacmlVersion {
    pub const ALL: [Self; 3] = [Self::V3, Self::V2, Self::V1];

    pub fn policy_namespace(self) -> &'static str {
        match self {
            Self::V1 => "urn:oasis:names:tc:xacml:1.0:policy",
            Self::V2 => "urn:oasis:names:tc:xacml:2.0:policy:schema:os",
            Self::V3 => "urn:oasis:names:tc:xacml:3.0:core:schema:wd-17",
        }
    }

    /// The namespace of requests and responses.
    pub fn context_namespace(self) -> &'static str {
        match self {
            Self::V1 => "urn:oasis:names:tc:xacml:1.0:context",
            Self::V2 => "urn:oasis:names:tc:xacml:2.0:context:schema:os",
            Self::V3 => self.policy_namespace(),
        }
    }
}

impl fmt::Display for XacmlVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::V1 => "1.x",
            Self::V2 => "2.0",
            Self::V3 => "3.0",
        })
    }
}

/// A policy's `Version`: numbers joined by dots, compared number by number.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PolicyVersion(SmallVec<[u64; 2]>);

impl PolicyVersion {
    pub fn parse(text: &str) -> Option<Self> {
        text.split('.').map(number).collect::<Option<_>>().map(Self)
    }
}

impl Default for PolicyVersion {
    fn default() -> Self {
        Self(smallvec![1, 0])
    }
}

impl fmt::Display for PolicyVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(u64::to_string).collect::<Vec<_>>().join("."))
    }
}

fn number(text: &str) -> Option<u64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// A constraint in a reference, such as `1.*.3` or `2.+`.
#[derive(Debug, Clone)]
pub struct VersionPattern(Vec<Part>);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Part {
    Number(u64),
    AnyOne,
    AnyRest,
}

impl VersionPattern {
    pub fn parse(text: &str) -> Option<Self> {
        let part = |text| match text {
            "*" => Some(Part::AnyOne),
            "+" => Some(Part::AnyRest),
            _ => number(text).map(Part::Number),
        };
        let parts: Vec<Part> = text.split('.').map(part).collect::<Option<_>>()?;
        (!parts.split_last()?.1.contains(&Part::AnyRest)).then_some(Self(parts))
    }

    pub fn matches(&self, version: &PolicyVersion) -> bool {
        let fits = |(part, found): (&Part, &u64)| !matches!(part, Part::Number(due) if due != found);
        let length_fits = match version.0.len().cmp(&self.0.len()) {
            Ordering::Less => false,
            Ordering::Equal => true,
            Ordering::Greater => self.0.last() == Some(&Part::AnyRest),
        };
        length_fits && self.0.iter().zip(&version.0).all(fits)
    }

    /// As `EarliestVersion`: some version that matches is no later than `version`.
    pub fn starts_by(&self, version: &PolicyVersion) -> bool {
        self.filled_with(0) <= *version
    }

    /// As `LatestVersion`: some version that matches is no earlier than `version`.
    pub fn lasts_to(&self, version: &PolicyVersion) -> bool {
        self.filled_with(u64::MAX) >= *version
    }

    fn filled_with(&self, wildcard: u64) -> PolicyVersion {
        let fill = |part: &Part| if let Part::Number(number) = part { *number } else { wildcard };
        PolicyVersion(self.0.iter().map(fill).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_and_bound_versions() {
        let version = PolicyVersion::parse("1.2.3").unwrap();
        for (pattern, matches, as_earliest, as_latest) in [
            ("1.2.3", true, true, true),
            ("1.*.3", true, true, true),
            ("1.+", true, true, true),
            ("1.*", false, true, true),
            ("1.2", false, true, false),
            ("1.10", false, false, true),
            ("1.2.3.+", false, false, true),
            ("0.+", false, true, false),
        ] {
            let parsed = VersionPattern::parse(pattern).unwrap();
            let found = (parsed.matches(&version), parsed.starts_by(&version), parsed.lasts_to(&version));
            assert_eq!(found, (matches, as_earliest, as_latest), "{pattern}");
        }
    }

    #[test]
    fn malformed_versions_are_refused() {
        assert!(["", "1.", "+1", "1.a"].iter().all(|text| PolicyVersion::parse(text).is_none()));
        assert!(["", "+.1", "1..2"].iter().all(|text| VersionPattern::parse(text).is_none()));
    }
}
