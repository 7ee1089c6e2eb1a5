//! A decision request (§5.42 to §5.46).

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use smallvec::smallvec;

use super::attribute::RequestKey;
use super::content::{Fragment, Tree};
use super::directory::{Directory, Listing};
use super::name::check_length;
use super::value::Sketch;
use super::{AttributeKey, DataType, Echo, Meaning, Slot, Value, Values, category};

/// An XACML request: attributes, by category.
///
/// ```
/// use trilby::{Request, category};
///
/// let request = Request::new()
///     .with(category::SUBJECT, "urn:oasis:names:tc:xacml:1.0:subject:subject-id", "johndoe")
///     .with(category::RESOURCE, "urn:oasis:names:tc:xacml:1.0:resource:resource-id", "/A/1");
/// assert_eq!(request.values(category::RESOURCE, "urn:example:absent").count(), 0);
/// ```
#[derive(Debug, Clone, Default)]
pub struct Request {
    directory: Directory,
    attributes: Vec<Attribute>,
    traits: Traits,
    /// The `Attributes` elements. A request built in code has none and means one per category.
    pub(crate) groups: Vec<Group>,
    /// `MultiRequests`: for each individual request, the positions of its groups.
    pub(crate) references: Vec<Vec<usize>>,
    pub(crate) return_policy_ids: bool,
    pub(crate) combined_decision: bool,
    pub(crate) explains: bool,
    /// SAML's `InputContextOnly`: no attribute may come from the repository or another source.
    pub(crate) is_self_contained: bool,
    /// The obligations that its sender carries out, if that is known.
    pub(crate) fulfilled: Option<Arc<[String]>>,
}

/// What the decision point would otherwise search the attributes for on every decision.
#[derive(Debug, Clone, Copy, Default)]
struct Traits {
    first_resource_id: Option<u32>,
    several_resource_ids: bool,
    echoes: bool,
    multiple: bool,
    untyped: bool,
}

/// One `Attributes` element, or one `Subject`, `Resource`, `Action` or `Environment` before 3.0.
#[derive(Debug, Clone, Default)]
pub(crate) struct Group {
    pub category: Cow<'static, str>,
    /// Whether it adds to the others of its category, as subjects do before 3.0, instead of
    /// asking for a decision of its own.
    pub merges: bool,
    pub content: Option<Arc<Tree<'static>>>,
    /// The element as it was sent before 3.0, where XPath ranges over the whole request.
    pub element: Option<Fragment>,
}

impl Group {
    pub fn of(category: &str) -> Self {
        let standard = category::SHORT_NAMES.iter().find(|(_, standard)| *standard == category);
        Self {
            category: standard.map_or_else(|| category.to_owned().into(), |(_, standard)| (*standard).into()),
            ..Self::default()
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Attribute {
    pub key: RequestKey,
    pub values: Values,
    pub issuer: Option<Box<str>>,
    pub include_in_result: bool,
    /// Its sender could name no data type, so its values are strings that a policy may read as any other.
    pub is_untyped: bool,
    /// Its position in [`Request::groups`].
    pub group: Option<u32>,
    /// Of its values. The request keeps it up to date.
    pub sketch: Sketch,
}

/// Whether a request has values for a slot.
pub(crate) enum Carried<'a> {
    No,
    Once(&'a Attribute),
    /// It takes [`Request::matching`] to tell.
    Perhaps,
}

impl Attribute {
    pub fn new(category: &str, id: &str, value: Value) -> Self {
        Self::of(RequestKey::new(category, id, value.data_type()), smallvec![value])
    }

    pub fn untyped(category: &str, id: &str, texts: Values) -> Self {
        Self { is_untyped: true, ..Self::of(RequestKey::new(category, id, DataType::String), texts) }
    }

    pub fn in_slot(slot: Slot, values: Values) -> Self {
        Self::of(RequestKey::Slot(slot), values)
    }

    fn of(key: RequestKey, values: Values) -> Self {
        Self {
            key,
            values,
            issuer: None,
            include_in_result: false,
            is_untyped: false,
            group: None,
            sketch: Sketch::default(),
        }
    }
}

/// How a reader describes the attribute that its values belong to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Label<'a> {
    pub category: &'a str,
    pub id: &'a str,
    pub issuer: Option<&'a str>,
    pub include_in_result: bool,
}

impl Label<'_> {
    /// The category has a check of its own.
    #[inline]
    pub fn check(&self) -> Result<(), String> {
        check_length("attribute id", self.id)?;
        check_length("issuer", self.issuer.unwrap_or_default())
    }
}

impl Request {
    /// A request with no attributes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a value to an attribute. Call it again to add another.
    #[must_use]
    pub fn with(mut self, category: &str, id: &str, value: impl Into<Value>) -> Self {
        self.add(Label { category, id, issuer: None, include_in_result: false }, value.into());
        self
    }

    /// Asks for an [`Explanation`](crate::Explanation) with each outcome. It takes many times as long as the decision.
    #[must_use]
    pub fn explain(self) -> Self {
        Self { explains: true, ..self }
    }

    /// The values that the request carries for an attribute, of whatever type and issuer.
    pub fn values<'a>(&'a self, category: &'a str, id: &'a str) -> impl Iterator<Item = &'a Value> {
        self.attributes
            .iter()
            .filter(move |attribute| attribute.key.is(category, id))
            .flat_map(|attribute| &attribute.values)
    }

    /// An empty request with room for a usual one.
    pub(crate) fn for_reading() -> Self {
        Self::with_capacity(8)
    }

    pub(crate) fn with_capacity(attributes: usize) -> Self {
        Self { attributes: Vec::with_capacity(attributes), ..Self::default() }
    }

    /// Starts a group. The values added next belong to it.
    pub(crate) fn open(&mut self, group: Group) {
        // With many groups some category is all but sure to repeat, and looking would be quadratic.
        let repeats = || self.groups.len() > 32 || self.groups.iter().any(|other| other.category == group.category);
        self.traits.multiple |= !group.merges && repeats();
        self.groups.push(group);
    }

    /// Adds a value, to the group opened last if that is of its category.
    pub(crate) fn add(&mut self, label: Label<'_>, value: Value) {
        let group =
            self.groups.last().filter(|last| last.category == label.category).map(|_| self.groups.len() as u32 - 1);
        let continues = |last: &&mut Attribute| {
            last.key.data_type() == value.data_type()
                && last.key.is(label.category, label.id)
                && (last.group, last.issuer.as_deref(), last.include_in_result)
                    == (group, label.issuer, label.include_in_result)
        };
        if let Some(last) = self.attributes.last_mut().filter(continues) {
            self.traits.several_resource_ids |= last.key.meaning() == Meaning::ResourceId;
            last.sketch = last.sketch.with(&value);
            last.values.push(value);
        } else {
            let issuer = label.issuer.map(Box::from);
            let include_in_result = label.include_in_result;
            self.push(Attribute {
                issuer,
                include_in_result,
                group,
                ..Attribute::new(label.category, label.id, value)
            });
        }
    }

    /// An attribute without values counts as not sent.
    #[inline]
    pub(crate) fn push(&mut self, mut attribute: Attribute) {
        if attribute.values.is_empty() {
            return;
        }
        attribute.sketch = Sketch::of(&attribute.values);
        let traits = &mut self.traits;
        match attribute.key.meaning() {
            Meaning::Ordinary => {}
            Meaning::Scope | Meaning::MultipleContentSelector => traits.multiple = true,
            Meaning::ResourceId => {
                traits.several_resource_ids |= traits.first_resource_id.is_some() || attribute.values.len() > 1;
                traits.first_resource_id.get_or_insert(self.attributes.len() as u32);
            }
        }
        traits.echoes |= attribute.include_in_result;
        traits.untyped |= attribute.is_untyped;
        self.directory.add(&attribute.key, self.attributes.len());
        self.attributes.push(attribute);
    }

    pub(crate) fn value_count(&self) -> usize {
        self.attributes.iter().map(|attribute| attribute.values.len()).sum()
    }

    pub(crate) fn attributes(&self) -> &[Attribute] {
        &self.attributes
    }

    /// The attributes that match a designator without an issuer (§7.3.4).
    #[inline]
    pub(crate) fn matching(&self, slot: Slot) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().filter(move |attribute| attribute.key.fills(slot))
    }

    #[inline(always)]
    pub(crate) fn carried(&self, slot: Slot) -> Carried<'_> {
        match self.directory.look_up(slot) {
            Listing::At(position) => match self.attributes.get(position) {
                Some(attribute) if attribute.key.is_slot(slot) => Carried::Once(attribute),
                _ => Carried::No,
            },
            Listing::Absent => Carried::No,
            Listing::Unknown => Carried::Perhaps,
        }
    }

    #[inline]
    pub(crate) fn has_untyped(&self) -> bool {
        self.traits.untyped
    }

    /// The values that were sent for `key` without a data type.
    pub(crate) fn untyped<'a>(&'a self, key: &'a AttributeKey) -> impl Iterator<Item = &'a Value> {
        let candidates = if self.has_untyped() { &self.attributes[..] } else { &[] };
        let is_meant = |attribute: &&Attribute| attribute.is_untyped && attribute.key.is(key.category(), key.id());
        candidates.iter().filter(is_meant).flat_map(|attribute| &attribute.values)
    }

    pub(crate) fn meaning(&self, meaning: Meaning) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().filter(move |attribute| attribute.key.meaning() == meaning)
    }

    pub(crate) fn resource_id(&self) -> Option<&Value> {
        self.attributes.get(self.traits.first_resource_id? as usize)?.values.first()
    }

    pub(crate) fn has_several_resource_ids(&self) -> bool {
        self.traits.several_resource_ids
    }

    /// Whether the request uses any part of the multiple decision profile.
    pub(crate) fn may_be_multiple(&self) -> bool {
        self.traits.multiple || self.combined_decision || !self.references.is_empty()
    }

    pub(crate) fn content(&self, category: &str) -> Option<&Tree<'static>> {
        self.groups.iter().filter(|group| group.category == category).find_map(|group| group.content.as_deref())
    }

    /// The attributes to return with the result, if there are any.
    #[inline(always)]
    pub(crate) fn echoes(&self) -> Option<Vec<Echo>> {
        self.traits.echoes.then(|| self.all_echoes())
    }

    #[inline(never)]
    fn all_echoes(&self) -> Vec<Echo> {
        let echo = |attribute: &Attribute| Echo {
            category: attribute.key.category().into(),
            id: attribute.key.id().into(),
            issuer: attribute.issuer.clone(),
            values: attribute.values.to_vec(),
        };
        self.attributes.iter().filter(|attribute| attribute.include_in_result).map(echo).collect()
    }

    /// The attributes of each group. Those added in code join the first group of their category.
    pub(crate) fn by_group(&self) -> Vec<(Cow<'_, Group>, Vec<&Attribute>)> {
        let mut groups: Vec<_> = self.groups.iter().map(|group| (Cow::Borrowed(group), Vec::new())).collect();
        let mut firsts = HashMap::new();
        for (position, group) in self.groups.iter().enumerate().rev() {
            firsts.insert(&*group.category, position);
        }
        for attribute in &self.attributes {
            let category = attribute.key.category();
            let position =
                attribute.group.map_or_else(|| *firsts.entry(category).or_insert(groups.len()), |own| own as usize);
            match groups.get_mut(position) {
                Some((_, attributes)) => attributes.push(attribute),
                None => groups.push((Cow::Owned(Group::of(category)), vec![attribute])),
            }
        }
        groups
    }

    /// A copy with only the attributes that `keep` accepts.
    pub(crate) fn retaining(&self, keep: impl Fn(&AttributeKey) -> bool) -> Self {
        let mut copy = self.emptied();
        copy.groups.clone_from(&self.groups);
        self.attributes
            .iter()
            .filter(|attribute| keep(&attribute.key))
            .for_each(|attribute| copy.push(attribute.clone()));
        copy
    }

    /// A copy without attributes or groups, for one individual decision.
    pub(crate) fn emptied(&self) -> Self {
        Self {
            return_policy_ids: self.return_policy_ids,
            is_self_contained: self.is_self_contained,
            fulfilled: self.fulfilled.clone(),
            ..Self::default()
        }
    }

    /// Drops the content of a category, and the element that it was sent in.
    pub(crate) fn forget_content(&mut self, category: &str) {
        for group in self.groups.iter_mut().filter(|group| group.category == category) {
            (group.content, group.element) = (None, None);
        }
    }
}
