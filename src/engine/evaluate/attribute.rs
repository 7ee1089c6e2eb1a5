//! Where expressions get their attributes from (§7.3).

use std::cell::Cell;

use super::memo::Memo;
use super::out_of_turn::{Refuted, Turn};
use super::request_view::RequestViews;
use crate::engine::Failure;
use crate::engine::expression::{Among, Variable};
use crate::engine::logic::Truth;
use crate::xacml::request::Carried;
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

/// All that an expression can see.
///
/// What it evaluates to is borrowed where it already exists. Else it is made in a `spare` that the
/// caller lends.
pub struct Scope<'a> {
    pub(super) request: &'a Request,
    pub(super) context: &'a dyn Context,
    pub(super) views: RequestViews,
    pub(super) turn: Cell<Turn>,
    pub(super) memo: Memo,
    pub(super) refuted: Refuted,
}

impl<'a> Scope<'a> {
    pub(super) fn new(request: &'a Request, context: &'a dyn Context, turn: Turn) -> Self {
        Self {
            request,
            context,
            views: RequestViews::default(),
            turn: Cell::new(turn),
            memo: Memo::default(),
            refuted: Refuted::default(),
        }
    }

    /// For evaluating expressions one by one, with nobody to run them again if a shortcut is given up.
    pub fn in_written_order(request: &'a Request, context: &'a dyn Context) -> Self {
        Self::new(request, context, Turn::Strict)
    }

    /// Runs `evaluate` where every attribute is missing.
    pub fn without_request<T>(evaluate: impl FnOnce(&Scope<'_>) -> T) -> T {
        evaluate(&Scope::in_written_order(&Request::new(), &Bare))
    }

    /// §7.3.5
    #[inline(never)]
    pub(super) fn attribute<'s>(
        &'s self,
        slot: Slot,
        issuer: Option<&str>,
        must_be_present: bool,
        spare: &'s mut Option<Values>,
    ) -> Result<&'s [Value], Failure> {
        let values = match issuer {
            None => match self.carried(slot, spare) {
                Some(values) => values,
                None if self.turn.get().may_fetch() => self.context.find(slot)?,
                None => self.context.peek(slot).ok_or_else(Failure::pending)?,
            },
            // What a finder supplies has no issuer.
            Some(_) => {
                let issued = self.request.matching(slot).filter(|attribute| attribute.issuer.as_deref() == issuer);
                spare.insert(issued.flat_map(|attribute| &attribute.values).cloned().collect())
            }
        };
        if must_be_present && values.is_empty() { Err(Failure::missing(slot, issuer)) } else { Ok(values) }
    }

    #[inline(always)]
    pub(super) fn is_among(&self, among: &Among) -> Truth {
        Ok(match self.request.carried(among.slot) {
            Carried::Once(attribute) => {
                among.values.sketch().may_overlap(attribute.sketch) && among.values.overlap(&attribute.values)
            }
            _ => self.is_found_among(among)?,
        })
    }

    #[inline(never)]
    fn is_found_among(&self, among: &Among) -> Truth {
        Ok(among.values.overlap(self.attribute(among.slot, None, among.must_be_present, &mut None)?))
    }

    #[inline]
    pub fn at_hand<'s>(&'s self, slot: Slot, spare: &'s mut Option<Values>) -> Option<&'s [Value]> {
        self.carried(slot, spare).or_else(|| self.context.peek(slot))
    }

    #[inline]
    fn carried<'s>(&'s self, slot: Slot, spare: &'s mut Option<Values>) -> Option<&'s [Value]> {
        match self.request.carried(slot) {
            Carried::No => None,
            Carried::Once(attribute) => Some(&attribute.values),
            Carried::Perhaps => self.gathered(slot, spare),
        }
    }

    #[inline(never)]
    fn gathered<'s>(&'s self, slot: Slot, spare: &'s mut Option<Values>) -> Option<&'s [Value]> {
        let mut attributes = self.request.matching(slot);
        Some(match (attributes.next()?, attributes.next()) {
            (only, None) => &only.values,
            _ => spare.insert(self.request.matching(slot).flat_map(|attribute| &attribute.values).cloned().collect()),
        })
    }

    /// A variable is evaluated when it is first reached, and once only (§7.8).
    #[inline(never)]
    pub(super) fn variable(&self, variable: &Variable) -> Result<&[Value], Failure> {
        let value = self.memo.cell(variable.fingerprint).get_or_init(|| self.values_of(&variable.definition));
        value.as_deref().map_err(Failure::clone)
    }
}
