//! Reads a `rightsMetadata` document.

use std::borrow::Cow;

use crate::Limits;
use crate::finders::principals::Principals;
use crate::format::{Lines, decode, xml};
use crate::repository::Content;
use crate::xacml::content::Node;
use crate::xacml::trim;

const NAMESPACE: &str = "http://hydra-collab.stanford.edu/schemas/rightsMetadata/v1";
const ROLES: [&str; 3] = ["discover", "read", "edit"];

#[derive(Default)]
pub struct Rights {
    grants: Vec<(&'static str, Grantee)>,
    /// As written. One that is no date spoils the embargo alone, so an editor can still mend it.
    pub release_dates: Vec<String>,
}

enum Grantee {
    /// The group `public`.
    Anyone,
    /// The group `registered`.
    AnyUser,
    Person(String),
    Group(String),
}

impl Rights {
    pub fn read(content: &Content, limits: &Limits) -> Result<Self, String> {
        let text = match content {
            Content::Text(text) => Cow::Borrowed(text.trim_start_matches('\u{feff}')),
            Content::Bytes(bytes) => decode::xml(bytes).map_err(|problem| problem.to_string())?,
        };
        let tree = xml::parse(&text, limits).map_err(|problem| problem.locate(&Lines::of(&*text)).to_string())?;
        let root = children(tree.document(), "rightsMetadata").find(|root| root.namespace() == NAMESPACE);
        let root = root.ok_or_else(|| format!("its root is not `rightsMetadata` in the namespace {NAMESPACE}"))?;

        let mut rights = Self::default();
        for access in children(root, "access") {
            let Some(role) = ROLES.into_iter().find(|role| access.attribute("type") == Some(role)) else { continue };
            let people = entries(access, "person").filter_map(text_of).map(Grantee::Person);
            let groups = entries(access, "group").filter_map(text_of).map(Grantee::group);
            rights.grants.extend(people.chain(groups).map(|grantee| (role, grantee)));
        }
        let dates = children(root, "embargo").flat_map(|embargo| entries(embargo, "date"));
        let releases = dates.filter(|date| date.attribute("type") != Some("deactivated"));
        rights.release_dates = releases.filter_map(text_of).collect();
        Ok(rights)
    }

    /// The lists that the caller is on. A person's entry never matches a group, nor a group's a user.
    pub fn roles(&self, caller: &Principals, ignores_case: bool) -> Vec<&'static str> {
        let same = |a: &str, b: &str| a == b || (ignores_case && a.to_lowercase() == b.to_lowercase());
        let includes_caller = |grantee: &Grantee| match grantee {
            Grantee::Anyone => true,
            Grantee::AnyUser => caller.user.is_some(),
            Grantee::Person(name) => caller.user.iter().any(|user| same(user, name)),
            Grantee::Group(name) => caller.groups.iter().any(|group| same(group, name)),
        };
        let is_held = |role: &&str| self.grants.iter().any(|(own, grantee)| own == role && includes_caller(grantee));
        ROLES.into_iter().filter(is_held).collect()
    }
}

impl Grantee {
    fn group(name: String) -> Self {
        match &*name.to_ascii_lowercase() {
            "public" => Self::Anyone,
            "registered" => Self::AnyUser,
            _ => Self::Group(name),
        }
    }
}

fn children<'t>(parent: Node<'t>, name: &'static str) -> impl Iterator<Item = Node<'t>> {
    parent.elements().filter(move |child| child.name() == name)
}

/// What a section says to machines. Its `human` part is prose.
fn entries<'t>(section: Node<'t>, name: &'static str) -> impl Iterator<Item = Node<'t>> {
    children(section, "machine").flat_map(move |machine| children(machine, name))
}

/// `None` for the empty elements that Hydra's template leaves behind.
fn text_of(element: Node<'_>) -> Option<String> {
    Some(trim(&element.text()).to_owned()).filter(|text| !text.is_empty())
}
