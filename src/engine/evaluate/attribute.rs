//! Where expressions get their attributes from (§7.3).

use std::cell::OnceCell;

use super::expression::Held;
use super::request_view::RequestViews;
use crate::engine::Failure;
use crate::engine::expression::Bag;
use crate::engine::logic::Truth;
use crate::xacml::{Request, Slot, Value, Values};

/// Supplies what the request does not carry. Nothing here may wait: what is not at hand is
/// [`Failure::pending`]. An answer, once given, must not change within a decision (§7.3.5).
pub trait Context {
    /// An attribute that evaluation has reached.
    fn find(&self, slot: Slot) -> Result<&[Value], Failure>;

    /// An attribute that would be useful to know, but is not worth fetching yet.
    fn peek(&self, slot: Slot) -> Option<&[Value]>;

    /// Whether the request is permitted with one category replaced (§A.3.16).
    fn access_permitted(&self, category: &str, attributes: &str) -> Truth;
}

/// A context with nothing to add.
struct Bare;

impl Context for Bare {
    fn find(&self, _: Slot) -> Result<&[Value], Failure> {
        Ok(&[])
    }

    fn peek(&self, _: Slot) -> Option<&[Value]> {
        Some(&[])
    }

    fn access_permitted(&self, _: &str, _: &str) -> Truth {
        Err(Failure::fault("there is no request to decide"))
    }
}

pub type VariableValue = OnceCell<Result<Values, Failure>>;

/// All that an expression can see.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub(super) request: &'a Request,
    pub(super) context: &'a dyn Context,
    pub(super) views: &'a RequestViews,
    variables: &'a [Bag],
    values: &'a [VariableValue],
}

impl<'a> Scope<'a> {
    pub(super) fn new(request: &'a Request, context: &'a dyn Context, views: &'a RequestViews) -> Self {
        Self { request, context, views, variables: &[], values: &[] }
    }

    /// Runs `evaluate` where every attribute is missing.
    pub fn without_request<T>(evaluate: impl FnOnce(&Scope<'_>) -> T) -> T {
        evaluate(&Scope::new(&Request::new(), &Bare, &RequestViews::default()))
    }

    /// The scope inside a policy. `values` has an empty cell for each of its variables.
    pub fn with_variables(&self, variables: &'a [Bag], values: &'a [VariableValue]) -> Self {
        Self { variables, values, ..*self }
    }

    /// §7.3.5
    #[inline]
    pub(super) fn attribute(
        &self,
        slot: Slot,
        issuer: Option<&str>,
        must_be_present: bool,
    ) -> Result<Held<'a>, Failure> {
        let values = match issuer {
            None => match self.carried(slot) {
                Some(values) => values,
                None => Held::Borrowed(self.context.find(slot)?),
            },
            // What a finder supplies has no issuer.
            Some(_) => {
                let issued = self.request.matching(slot).filter(|attribute| attribute.issuer.as_deref() == issuer);
                Held::Owned(issued.flat_map(|attribute| &attribute.values).cloned().collect())
            }
        };
        if must_be_present && values.is_empty() { Err(Failure::missing(slot, issuer)) } else { Ok(values) }
    }

    #[inline]
    pub(super) fn at_hand(&self, slot: Slot) -> Option<Held<'a>> {
        self.carried(slot).or_else(|| self.context.peek(slot).map(Held::Borrowed))
    }

    #[inline]
    fn carried(&self, slot: Slot) -> Option<Held<'a>> {
        let mut attributes = self.request.matching(slot);
        Some(match (attributes.next()?, attributes.next()) {
            (only, None) => Held::Borrowed(&only.values),
            _ => Held::Owned(self.request.matching(slot).flat_map(|attribute| &attribute.values).cloned().collect()),
        })
    }

    /// A variable is evaluated when it is first reached, and once only (§7.8).
    pub(super) fn variable(&self, number: usize) -> Result<&'a [Value], Failure> {
        let (Some(definition), Some(cell)) = (self.variables.get(number), self.values.get(number)) else {
            return Err(Failure::fault("a variable is used outside its policy"));
        };
        cell.get_or_init(|| self.values_of(definition)).as_deref().map_err(Failure::clone)
    }
}
