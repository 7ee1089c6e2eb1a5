//! Finders supply the attributes that a request does not carry.

mod aliases;
mod change;
mod common;
mod delegate;
mod dependence;
mod document;
mod environment;
mod hydra;
mod inquiry;
mod ldap;
pub(crate) mod names;
mod principals;
mod provenance;
mod remote;
mod roles;
pub(crate) mod setup;
pub(crate) mod sparql;
mod triple;
mod unknown;
mod untyped;
pub(crate) mod webac;

use std::fmt;
use std::future::Future;
use std::pin::Pin;
use std::sync::OnceLock;

pub(crate) use self::change::{Change, Statements};
pub(crate) use self::dependence::{Dependence, source_of};
pub(crate) use self::document::document_of;
pub(crate) use self::environment::address_as;
pub use self::inquiry::Inquiry;
pub(crate) use self::inquiry::{Clock, Site};
pub(crate) use self::provenance::{Basis, Provenance};
use self::setup::Configured;
use crate::metrics::{Counter, Family};
use crate::repository::Path;
use crate::xacml::{AttributeKey, DataType, Request, Slot, Value, ValueError, Values};
use crate::{Limits, Repository};

/// A source of attributes.
///
/// It is asked only when evaluation reaches an attribute that the request does not carry, and at
/// most once for each attribute in one decision.
///
/// ```
/// use trilby::{Answer, AttributeKey, Finder, Inquiry, category};
///
/// struct Clearance;
///
/// impl Finder for Clearance {
///     fn provides(&self, key: &AttributeKey) -> bool {
///         key.category() == category::SUBJECT && key.id() == "urn:example:clearance"
///     }
///
///     fn find(&self, _: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
///         let users = inquiry.request().values(category::SUBJECT, "urn:oasis:names:tc:xacml:1.0:subject:subject-id");
///         let user = users.map(ToString::to_string).next();
///         Answer::later(async move {
///             match look_up(user).await {
///                 Ok(level) => Answer::values([level]),
///                 Err(cause) => Answer::failed(cause),
///             }
///         })
///     }
/// }
/// # async fn look_up(_: Option<String>) -> std::io::Result<i64> { Ok(3) }
///
/// let pdp = trilby::Pdp::builder().finder(Clearance).build()?;
/// # Ok::<(), trilby::Error>(())
/// ```
pub trait Finder: Send + Sync + 'static {
    /// Whether this finder answers for the attribute. The first that does is the only one asked.
    /// The answer for one key must never change.
    fn provides(&self, key: &AttributeKey) -> bool;

    /// The attribute's values. It must not block: for anything slow, return [`Answer::later`].
    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer;

    /// What explanations and metrics call it. The default is `custom`.
    fn name(&self) -> &'static str {
        "custom"
    }

    /// Whether the attribute's values can differ from one resource to another. A rule that reads
    /// such an attribute cannot be made into a [`Filter`](crate::Filter). The default is true; a
    /// wrong false gives a filter that is wrong for some resources.
    fn depends_on_resource(&self, _key: &AttributeKey) -> bool {
        true
    }
}

/// What a [`Finder`] found.
pub struct Answer(pub(crate) Reply);

pub(crate) enum Reply {
    Values(Values),
    Failed(String),
    Later(Pin<Box<dyn Future<Output = Answer> + Send>>),
}

impl Answer {
    /// These values. If one is not of [the type asked for](AttributeKey::data_type), the attribute is Indeterminate.
    pub fn values(values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Self(Reply::Values(values.into_iter().map(Into::into).collect()))
    }

    /// There is no such value. If you could not tell, use [`Answer::failed`]: an empty bag can
    /// switch off a Deny rule.
    pub fn none() -> Self {
        Self(Reply::Values(Values::new()))
    }

    /// The finder could not tell. Whatever depends on the attribute is Indeterminate.
    pub fn failed(cause: impl fmt::Display) -> Self {
        Self(Reply::Failed(cause.to_string()))
    }

    /// The answer has to be waited for, up to [`Limits::finder_timeout`](crate::Limits::finder_timeout).
    /// The decision must then run on a Tokio runtime with its timer enabled.
    pub fn later(answer: impl Future<Output = Self> + Send + 'static) -> Self {
        Self(Reply::Later(Box::pin(answer)))
    }

    /// As [`Answer::later`], where an error is the cause of a failure.
    fn attempt(answer: impl Future<Output = Result<Self, String>> + Send + 'static) -> Self {
        Self::later(async { answer.await.unwrap_or_else(Self::failed) })
    }

    /// All of the values or, if any cannot be had, none.
    fn all(values: impl IntoIterator<Item = Result<Value, ValueError>>) -> Self {
        let mut all = Values::new();
        for value in values {
            match value {
                Ok(value) => all.push(value),
                Err(cause) => return Self::failed(cause),
            }
        }
        Self(Reply::Values(all))
    }

    fn parsed<'a>(texts: impl IntoIterator<Item = &'a str>, data_type: DataType) -> Self {
        Self::all(texts.into_iter().map(|text| Value::parse(data_type, text)))
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Reply::Values(values) => f.debug_tuple("Values").field(values).finish(),
            Reply::Failed(cause) => f.debug_tuple("Failed").field(cause).finish(),
            Reply::Later(_) => f.write_str("Later"),
        }
    }
}

const CALLS: Family = Family("finder_calls", "Attributes that a finder was asked for.");
const ERRORS: Family = Family("finder_errors", "Attributes that a finder could not supply.");

const REMEMBERED_SLOTS: usize = 1_024;

/// The finders of one decision point.
pub(crate) struct Finders {
    /// Those that may wait: the user's, the configured ones, Hydra's and WebAC's.
    added: Vec<Box<dyn Finder>>,
    /// How many of those, from the first, are the user's or configured.
    foreign: usize,
    built_in: Vec<Box<dyn Finder>>,
    /// By a finder's position among all: its answers, and those of them that were failures.
    counters: Vec<[Counter; 2]>,
    adds_groups: bool,
    hydra: hydra::Hydra,
    pub webac: webac::WebAc,
    /// By a slot's number: the position of its finder among all, once that has been looked for.
    known: Box<[OnceLock<Option<usize>>]>,
}

/// Who answers for an attribute.
pub(crate) enum Provider<'a> {
    Nobody,
    /// It answers at once and has no side effects, so it may be asked in case that helps.
    BuiltIn(&'a dyn Finder),
    Added(&'a dyn Finder),
}

impl Finders {
    /// A finder that the user added comes before the built-in ones, and so can replace them.
    pub fn new(
        mut added: Vec<Box<dyn Finder>>,
        configured: Configured,
        repository: &Repository,
        limits: Limits,
    ) -> Self {
        let Configured { finders, groups, hydra, webac } = configured;
        added.extend(finders);
        let foreign = added.len();
        if let Some(directory) = &groups {
            added.push(Box::new(ldap::Groups(directory.clone())));
            added.push(Box::new(ldap::Roles(directory.clone())));
        }
        let adds_groups = groups.is_some();
        let webac = webac::WebAc::new(webac, repository.clone(), groups.clone());
        let hydra = hydra::Hydra::new(hydra, repository.clone(), groups, limits);
        added.push(Box::new(hydra.clone()));
        added.push(Box::new(webac.clone()));
        let mut built_in: Vec<Box<dyn Finder>> = vec![
            Box::new(roles::Roles::default()),
            Box::new(environment::Environment),
            Box::new(common::Common),
            Box::new(aliases::Groups),
            Box::new(delegate::Delegate),
            Box::new(change::Changes),
        ];
        if !repository.is_empty() {
            built_in.push(Box::new(triple::Triples));
        }
        let counters =
            |finder: &dyn Finder| [CALLS, ERRORS].map(|family| Counter::new(family, [("finder", finder.name())]));
        let counters = added.iter().chain(&built_in).map(|finder| counters(&**finder)).collect();
        let known = std::iter::repeat_with(OnceLock::new).take(REMEMBERED_SLOTS).collect();
        Self { added, foreign, built_in, counters, adds_groups, hydra, webac, known }
    }

    pub fn hydra_child(&self) -> &str {
        self.hydra.child()
    }

    pub fn is_hydra_child(&self, path: &Path) -> bool {
        path.split().is_some_and(|(_, name)| name == self.hydra_child())
    }

    /// Whether a directory has groups to add to those that the caller sends.
    #[inline]
    pub fn adds_groups(&self) -> bool {
        self.adds_groups
    }

    /// Who answers for an attribute that `request` does not carry in that type.
    #[inline]
    pub fn provider_for(&self, request: &Request, slot: Slot) -> Provider<'_> {
        let is_usual = !request.has_untyped() && !request.is_self_contained;
        if is_usual { self.provider(slot) } else { self.provider_for_unusual(request, slot) }
    }

    #[cold]
    fn provider_for_unusual(&self, request: &Request, slot: Slot) -> Provider<'_> {
        if request.untyped(&slot).next().is_some() {
            Provider::BuiltIn(&untyped::Untyped)
        } else if request.is_self_contained {
            // Without a place in the repository, these go by the request and the clock alone.
            let finder = self.built_in.iter().find(|finder| finder.provides(&slot));
            finder.map_or(Provider::Nobody, |finder| Provider::BuiltIn(&**finder))
        } else {
            self.provider(slot)
        }
    }

    #[inline]
    pub fn count(&self, slot: Slot, has_answered: bool) {
        if let Some([calls, errors]) = self.position(slot).and_then(|position| self.counters.get(position)) {
            calls.count();
            if !has_answered {
                errors.count();
            }
        }
    }

    pub fn name_for(&self, slot: Slot) -> &'static str {
        match self.provider(slot) {
            Provider::BuiltIn(finder) | Provider::Added(finder) => finder.name(),
            Provider::Nobody => "nobody",
        }
    }

    #[inline]
    fn position(&self, slot: Slot) -> Option<usize> {
        let search = || self.added.iter().chain(&self.built_in).position(|finder| finder.provides(&slot));
        self.known.get(slot.number() as usize).map_or_else(search, |known| *known.get_or_init(search))
    }

    #[inline]
    pub fn provider(&self, slot: Slot) -> Provider<'_> {
        let Some(position) = self.position(slot) else { return Provider::Nobody };
        match position.checked_sub(self.added.len()) {
            None => self.added.get(position).map(|finder| Provider::Added(&**finder)),
            Some(position) => self.built_in.get(position).map(|finder| Provider::BuiltIn(&**finder)),
        }
        .unwrap_or(Provider::Nobody)
    }
}
