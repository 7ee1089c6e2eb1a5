//! The authorizations of a WebAC access control list.

use std::collections::BTreeMap;
use std::ops::BitOr;

use oxrdf::vocab::rdf;
use oxrdf::{NamedOrBlankNode, Term, Triple};
use unicode_normalization::UnicodeNormalization;

use super::vocabulary::ACL;
use super::{Address, Path, text_of};

const EVERYBODY: &str = "http://xmlns.com/foaf/0.1/Agent";
const AUTHENTICATED: &str = "http://www.w3.org/ns/auth/acl#AuthenticatedAgent";

/// One `acl:Authorization`. What it says of things outside the repository is left out.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Grant {
    /// `acl:accessTo`; `None` for something that is no resource.
    pub resources: Vec<Option<Path>>,
    /// `acl:accessToClass`
    pub classes: Vec<Box<str>>,
    /// `acl:default`; `None` for something that is no resource.
    pub defaults: Vec<Option<Path>>,
    pub modes: Modes,
    /// Names and URIs alike, in normalization form C.
    pub agents: Vec<Box<str>>,
    pub is_for_everybody: bool,
    pub is_for_authenticated: bool,
    pub groups: Vec<Group>,
}

/// A `vcard:Group` that an authorization names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Group {
    pub path: Path,
    /// Its whole URI, if it is a fragment of the resource at `path`.
    pub fragment: Option<Box<str>>,
    /// Whether it is named by `acl:agentClass` instead of `acl:agentGroup`.
    pub is_class: bool,
}

/// A set of access modes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Modes(u8);

impl Modes {
    const URIS: [&str; 4] = [
        "http://www.w3.org/ns/auth/acl#Read",
        "http://www.w3.org/ns/auth/acl#Append",
        "http://www.w3.org/ns/auth/acl#Write",
        "http://www.w3.org/ns/auth/acl#Control",
    ];

    fn named(uri: &str) -> Self {
        Self(Self::URIS.iter().position(|own| *own == uri).map_or(0, |bit| 1 << bit))
    }

    pub fn uris(self) -> impl Iterator<Item = &'static str> {
        Self::URIS.into_iter().enumerate().filter(move |(bit, _)| self.0 & (1 << bit) != 0).map(|(_, uri)| uri)
    }
}

impl BitOr for Modes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Grant {
    /// The subjects that `is_in_acl` accepts and that have the type `acl:Authorization`.
    pub fn read(triples: &[Triple], is_in_acl: impl Fn(&NamedOrBlankNode) -> bool) -> Vec<Self> {
        let is_typed = |triple: &&Triple| {
            triple.predicate == rdf::TYPE
                && text_of(&triple.object).and_then(|class| class.strip_prefix(ACL)) == Some("Authorization")
                && is_in_acl(&triple.subject)
        };
        let mut grants: BTreeMap<_, _> =
            triples.iter().filter(is_typed).map(|triple| (triple.subject.to_string(), Self::default())).collect();
        for Triple { subject, predicate, object } in triples {
            if let Some(property) = predicate.as_str().strip_prefix(ACL)
                && let Some(grant) = grants.get_mut(&subject.to_string())
            {
                grant.add(property, object);
            }
        }
        grants.into_values().collect()
    }

    fn add(&mut self, property: &str, object: &Term) {
        // A blank node matches nothing, but it still narrows what the authorization is about.
        let text = text_of(object).unwrap_or_default();
        let address = || Address::parse(text).ok().filter(|_| object.is_named_node());
        match (property, text) {
            ("accessTo", _) => self.resources.push(Address::of_id(text)),
            ("accessToClass", _) => self.classes.push(text.into()),
            ("default", _) => self.defaults.push(address().map(|address| address.path)),
            ("mode", _) => self.modes = self.modes | Modes::named(text),
            ("agent", "") => {}
            ("agent", _) => self.agents.push(text.nfc().collect::<String>().into()),
            ("agentClass", EVERYBODY) => self.is_for_everybody = true,
            ("agentClass", AUTHENTICATED) => self.is_for_authenticated = true,
            ("agentClass" | "agentGroup", _) => {
                self.groups.extend(address().filter(|address| address.part.is_none()).map(|address| Group {
                    path: address.path,
                    fragment: address.has_fragment.then(|| text.into()),
                    is_class: property == "agentClass",
                }));
            }
            _ => {}
        }
    }
}
