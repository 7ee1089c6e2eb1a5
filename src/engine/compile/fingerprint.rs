//! Tells which expressions mean the same, whichever policy they are in and whatever their variables are called.

use std::hash::{BuildHasher, DefaultHasher, Hash, RandomState};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::engine::expression::Fingerprint;
use crate::xacml::DataType;
use crate::xacml::policy::{Expression, FunctionName, Term};

/// `of_variable` gives the fingerprint of each variable that `expression` refers to.
pub fn of(expression: &Expression<'_>, of_variable: &impl Fn(&str) -> Option<Fingerprint>) -> Fingerprint {
    // Two secret keys give 128 bits, so that no collision can be hit on or sought out.
    static KEYS: LazyLock<[RandomState; 2]> = LazyLock::new(Default::default);
    let [high, low] = KEYS.each_ref().map(|key| {
        let mut hasher = key.build_hasher();
        feed(expression, of_variable, &mut hasher);
        std::hash::Hasher::finish(&hasher)
    });
    Fingerprint(u128::from(high) << 64 | u128::from(low))
}

fn feed(expression: &Expression<'_>, of_variable: &impl Fn(&str) -> Option<Fingerprint>, hasher: &mut DefaultHasher) {
    static UNIQUE: AtomicU64 = AtomicU64::new(0);
    std::mem::discriminant(&expression.term).hash(hasher);
    match &expression.term {
        // Values that are equal may yet be told apart, as two spellings of one instant can.
        Term::Value(value) if value.data_type() != DataType::XPathExpression => {
            (value.data_type(), value.written()).hash(hasher);
        }
        Term::Designator(designator) => {
            (designator.slot.number(), &designator.issuer, designator.must_be_present).hash(hasher);
        }
        Term::Function(FunctionName { id, xpath: None }) => id.hash(hasher),
        Term::Apply(FunctionName { id, xpath: None }, arguments) => {
            (id, arguments.len()).hash(hasher);
            arguments.iter().for_each(|argument| feed(argument, of_variable, hasher));
        }
        Term::Variable(id) => of_variable(id).hash(hasher),
        // What an XPath means depends on where it is written.
        _ => UNIQUE.fetch_add(1, Ordering::Relaxed).hash(hasher),
    }
}
