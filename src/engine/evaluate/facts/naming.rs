//! What to call an operand: as little as tells it from the attributes that the request carries.

use super::wording::shown;
use crate::engine::expression::{Bag, Scalar};
use crate::xacml::explanation::{last_part, listed, short_name};
use crate::xacml::{Request, Slot, category, id, quoted};

/// How deep into a computed value its name goes.
const DEPTH: usize = 3;

const CLOCK: [(&str, &str); 3] =
    [(id::CURRENT_DATE, "today"), (id::CURRENT_DATE_TIME, "now"), (id::CURRENT_TIME, "now")];

#[derive(Clone, Copy)]
pub struct Names<'a>(pub &'a Request);

impl Names<'_> {
    /// `None` for a constant.
    pub fn of_value(self, scalar: &Scalar) -> Option<String> {
        self.value(scalar, DEPTH)
    }

    /// `None` for a constant.
    pub fn of_bag(self, bag: &Bag) -> Option<String> {
        self.bag(bag, DEPTH)
    }

    /// Else "level has no value" could stand above a `level` that the request does carry.
    pub fn of_attribute(self, slot: Slot, issuer: Option<&str>) -> String {
        let short = last_part(slot.id());
        let (mut other_id, mut other_category, mut other_type) = (false, false, false);
        for namesake in self.0.attributes().iter().filter(|own| last_part(own.key.id()) == short) {
            if namesake.key.id() != slot.id() {
                other_id = true;
            } else if namesake.key.category() != slot.category() {
                other_category = true;
            } else {
                other_type |= namesake.key.data_type() != slot.data_type() && !namesake.is_untyped;
            }
        }
        let words = [
            other_category.then(|| short_name(slot.category())),
            Some(if other_id { slot.id() } else { short }.escape_debug().to_string()),
            other_type.then(|| format!("of the type {}", slot.data_type())),
            issuer.map(|issuer| format!("from the issuer {}", quoted(issuer))),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub fn moment_of_value(self, scalar: &Scalar) -> Option<&'static str> {
        match scalar {
            Scalar::OneAndOnly(bag) => self.moment_of_bag(bag),
            Scalar::Variable(variable) => self.moment_of_bag(&variable.definition),
            _ => None,
        }
    }

    /// "Today" or "now" for the clock, unless the request says what moment it is, which may be any.
    pub fn moment_of_bag(self, bag: &Bag) -> Option<&'static str> {
        match bag {
            Bag::Single(scalar) => self.moment_of_value(scalar),
            Bag::Variable(variable) => self.moment_of_bag(&variable.definition),
            Bag::Designator(designator) if designator.issuer.is_none() => {
                let (own, word) = CLOCK.into_iter().find(|(id, _)| designator.slot.is(category::ENVIRONMENT, id))?;
                let is_sent = |id| self.0.attributes().iter().any(|sent| sent.key.is(category::ENVIRONMENT, id));
                (!is_sent(own) && !is_sent(id::CURRENT_DATE_TIME)).then_some(word)
            }
            _ => None,
        }
    }

    fn value(self, scalar: &Scalar, depth: usize) -> Option<String> {
        match scalar {
            Scalar::Constant(_) => None,
            Scalar::OneAndOnly(bag) => self.bag(bag, depth),
            Scalar::Variable(variable) => self.bag(&variable.definition, depth),
            Scalar::BagSize(bag) => Some(format!("the count of {}", self.bag(bag, depth)?)),
            Scalar::Call(call) => Some(self.call(&call.callee.function.name, &call.arguments, depth, Self::argument)),
            Scalar::Test(_) | Scalar::Failed(_) => Some("a test".into()),
        }
    }

    fn bag(self, bag: &Bag, depth: usize) -> Option<String> {
        Some(match bag {
            Bag::Constant(_) | Bag::Failed(_) => return None,
            Bag::Single(scalar) => return self.value(scalar, depth),
            Bag::Variable(variable) => return self.bag(&variable.definition, depth),
            Bag::Designator(designator) => self.of_attribute(designator.slot, designator.issuer.as_deref()),
            Bag::Selector(selector) => quoted(selector.path.written()),
            Bag::Of(scalars) => self.call("bag", scalars, depth, Self::argument),
            Bag::Intersection(bags) => self.call("intersection", &**bags, depth, Self::bag),
            Bag::Union(bags) => self.call("union", bags, depth, Self::bag),
            Bag::Map(call) => self.call(&call.callee.function.name, &call.arguments, depth, Self::bag),
        })
    }

    fn argument(self, scalar: &Scalar, depth: usize) -> Option<String> {
        if let Scalar::Constant(value) = scalar { Some(shown(value)) } else { self.value(scalar, depth) }
    }

    fn call<T>(
        self,
        function: &str,
        arguments: &[T],
        depth: usize,
        name: fn(Self, &T, usize) -> Option<String>,
    ) -> String {
        let names = |depth| arguments.iter().map(move |own| name(self, own, depth).unwrap_or_else(|| "…".into()));
        let inside = depth.checked_sub(1).map(|depth| listed(names(depth)));
        format!("{function}({})", inside.as_deref().unwrap_or("…"))
    }
}
