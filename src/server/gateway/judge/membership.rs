//! A direct or indirect container writes to its membership resource (LDP 1.0 §5.4, §5.5), which may be anywhere.

use std::collections::BTreeSet;
use std::sync::Arc;

use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Term};

use super::Judged;
use crate::finders::{Change, Statements};
use crate::repository::fedora::Version;
use crate::repository::vocabulary::LDP;
use crate::repository::{Address, AddressError, Path, Resource, text_of, uri_of};
use crate::server::gateway::passage::Passage;
use crate::server::refusal::Refusal;
use crate::xacml::action::SET_PROPERTY;

const MEMBERSHIP_RESOURCE: &str = "http://www.w3.org/ns/ldp#membershipResource";
const HAS_MEMBER_RELATION: &str = "http://www.w3.org/ns/ldp#hasMemberRelation";
const INSERTED_CONTENT_RELATION: &str = "http://www.w3.org/ns/ldp#insertedContentRelation";
const MEMBER: &str = "http://www.w3.org/ns/ldp#member";
const PAIRTREE: &str = "http://fedora.info/definitions/v4/repository#Pairtree";

/// Where a container puts its members, and under which predicates.
#[derive(Default)]
struct Membership {
    resources: Vec<Term>,
    relations: Vec<Term>,
}

impl Membership {
    fn of(container: &Resource) -> Self {
        let values = |predicate| container.objects(predicate).cloned().collect();
        Self { resources: values(MEMBERSHIP_RESOURCE), relations: values(HAS_MEMBER_RELATION) }
    }

    fn statements(&self) -> Statements {
        let named = self.relations.iter().filter_map(text_of).chain(self.relations.is_empty().then_some(MEMBER));
        Statements { known: named.map(|relation| (NamedNode::new_unchecked(relation), None)).collect(), doubt: None }
    }

    fn change(&self, adds: bool, removes: bool) -> Change {
        let statements = |is_so: bool| if is_so { self.statements() } else { Statements::default() };
        Change { added: statements(adds), removed: statements(removes), overwrites: false }
    }
}

impl Passage {
    /// For a child that is made or removed.
    pub(super) async fn require_member_change(&self, child: &Path, is_added: bool) -> Judged {
        let Some((path, container)) = self.container_of(child).await? else { return Ok(()) };
        self.require_on(&Membership::of(&container), is_added, !is_added, |other| *other != path).await
    }

    /// In an indirect container, a property of the child says what the member is.
    pub(super) async fn require_proxy_change(&self, child: &Path, change: &Change) -> Judged {
        let Some((path, container)) = self.container_of(child).await? else { return Ok(()) };
        let relations: Vec<_> = container.objects(INSERTED_CONTENT_RELATION).filter_map(text_of).collect();
        let touches = |own: &Statements| {
            relations.iter().any(|relation| own.doubt.is_some() || own.values(relation).next().is_some())
        };
        let (adds, removes) = (touches(&change.added), touches(&change.removed));
        self.require_on(&Membership::of(&container), adds, removes, |other| *other != path).await
    }

    /// For a container that goes with the tree at `top`.
    pub(super) async fn require_end_of_membership(&self, container: &Resource, top: &Path) -> Judged {
        self.require_on(&Membership::of(container), false, true, |other| !other.is_within(top)).await
    }

    /// For a change to what the resource at `path` says of its own membership.
    pub(super) async fn require_membership(&self, path: &Path, old: Option<&Resource>, change: &Change) -> Judged {
        let bears_on_it = |(predicate, value): &(NamedNode, Option<Term>)| {
            let class = value.as_ref().and_then(text_of).filter(|_| *predicate == rdf::TYPE);
            predicate.as_str().starts_with(LDP) || class.is_some_and(|class| class.starts_with(LDP))
        };
        if change.doubt().is_none() && !change.statements().any(bears_on_it) {
            return Ok(());
        }
        let mut membership = old.map(Membership::of).unwrap_or_default();
        let unknown = || self.unjudgeable("a change to a container's membership that cannot be known beforehand");
        // Fedora 4 lets any container become a direct one.
        let may_have_members = !membership.resources.is_empty()
            || (self.version == Version::Four && change.added.doubt.is_some() && self.has_children(path, old).await);
        if change.added.doubt.is_some() && may_have_members {
            return Err(unknown());
        }
        let added = |predicate| change.added.values(predicate).map(|value| value.cloned()).collect::<Option<Vec<_>>>();
        membership.resources.extend(added(MEMBERSHIP_RESOURCE).ok_or_else(unknown)?);
        membership.relations.extend(added(HAS_MEMBER_RELATION).ok_or_else(unknown)?);
        self.require_on(&membership, true, old.is_some(), |other| other != path).await
    }

    async fn require_on(&self, own: &Membership, adds: bool, removes: bool, counts: impl Fn(&Path) -> bool) -> Judged {
        let mut paths = BTreeSet::new();
        for resource in own.resources.iter().filter(|_| adds || removes).filter_map(text_of) {
            match Address::parse(resource) {
                Ok(address) if address.part.is_some_and(|part| part.controls_access()) => {
                    return Err(self.unjudgeable("a membership resource that is part of the rules of access"));
                }
                Ok(address) => paths.extend(Some(address.path).filter(&counts)),
                Err(AddressError::Foreign(_)) => {}
                Err(AddressError::Ambiguous(_)) => return Err(self.unjudgeable("a membership resource of that name")),
            }
        }
        for path in paths {
            self.require(SET_PROPERTY, &uri_of(path.as_str()), Some(&own.change(adds, removes))).await?;
        }
        Ok(())
    }

    /// In doubt, it has.
    async fn has_children(&self, path: &Path, resource: Option<&Resource>) -> bool {
        let repository = self.pdp().repository();
        match (resource.filter(|own| !own.is_binary), repository.nearest(path).await) {
            (None, _) => false,
            (_, Ok(place)) if self.transaction.is_none() => repository.descendants(place, 1).next().await.is_some(),
            _ => true,
        }
    }

    /// What contains `child`, across gaps and Fedora 4's pairtree nodes.
    async fn container_of(&self, child: &Path) -> Result<Option<(Path, Arc<Resource>)>, Refusal> {
        for ancestor in child.ancestors() {
            if let Some(resource) = self.look(&ancestor).await?.filter(|resource| !resource.has_type(PAIRTREE)) {
                return Ok(Some((ancestor, resource)));
            }
        }
        Ok(None)
    }
}
