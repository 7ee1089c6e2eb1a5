//! Whether an authorization, or a group, names the caller.

use oxrdf::Term;
use oxrdf::vocab::rdf;
use unicode_normalization::UnicodeNormalization;

use super::Dialect;
use crate::finders::names::EVERYONE;
use crate::finders::principals::Principals;
use crate::repository::{Grant, Group, Resource, text_of};

const GROUP: &str = "http://www.w3.org/2006/vcard/ns#Group";
const HAS_MEMBER: &str = "http://www.w3.org/2006/vcard/ns#hasMember";

pub struct Agent {
    /// The user's name, the URI made from it and the caller's groups, in normalization form C.
    names: Vec<String>,
    is_authenticated: bool,
}

impl Agent {
    pub fn new(Principals { user, groups }: &Principals, base: Option<&str>) -> Self {
        let uri = base.zip(user.as_deref()).map(|(base, user)| [base, user].concat());
        // WebAC has a class for everybody, so an agent of that name is somebody else.
        let names = user.iter().chain(&uri).chain(groups.iter().filter(|group| *group != EVERYONE));
        Self { names: names.map(|name| name.nfc().collect()).collect(), is_authenticated: user.is_some() }
    }

    pub fn has_a_name(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn is_named_in(&self, grant: &Grant) -> bool {
        grant.is_for_everybody
            || (grant.is_for_authenticated && self.is_authenticated)
            || grant.agents.iter().any(|agent| self.names.iter().any(|name| **name == **agent))
    }

    /// `resource` is the one at the group's path.
    pub fn is_in(&self, group: &Group, resource: &Resource, dialect: Dialect) -> bool {
        let values = |predicate| -> Vec<&Term> {
            match &group.fragment {
                Some(subject) => resource.objects_of(subject, predicate).collect(),
                None if dialect == Dialect::Fedora6 => resource.objects_anywhere(predicate).collect(),
                None => resource.objects(predicate).collect(),
            }
        };
        let is_callers = |member: &str| self.names.iter().any(|name| name.chars().eq(member.nfc()));
        values(rdf::TYPE.as_str()).into_iter().any(|class| text_of(class) == Some(GROUP))
            && values(HAS_MEMBER).into_iter().filter_map(text_of).any(is_callers)
    }
}
