//! Applies a function to single values.

use super::Scope;
use crate::engine::Failure;
use crate::engine::expression::Callee;
use crate::engine::function::{Arguments, Body, Matcher};
use crate::engine::logic::{self, Truth};
use crate::xacml::{DataType, Value, quoted};

impl Scope<'_> {
    /// A function of two values that gives a boolean.
    #[inline(always)]
    pub(super) fn holds(&self, callee: &Callee, first: &Value, second: &Value) -> Truth {
        match callee.function.body {
            Body::Equal => Ok(first == second),
            Body::Order(relation) => Ok(relation.holds(first, second)),
            Body::Predicate(holds) => Ok(holds(first, second)),
            _ => self.holds_at_length(callee, first, second),
        }
    }

    fn holds_at_length(&self, callee: &Callee, first: &Value, second: &Value) -> Truth {
        match callee.function.body {
            Body::Matching(syntax) => {
                let source = || first.text().unwrap_or_default();
                // If any of the first argument's values is constant, all are, and all have a matcher.
                let prepared = match &*callee.matchers {
                    [only] => Some(only),
                    several => several.iter().find(|matcher| matcher.source() == source()),
                };
                match prepared {
                    Some(matcher) => Ok(matcher.accepts(second)),
                    None => Ok(Matcher::for_one_use(syntax, source()).map_err(Failure::processing)?.accepts(second)),
                }
            }
            _ => Ok(self.apply(callee, &[first, second])?.is_true()),
        }
    }

    #[inline]
    pub(super) fn apply(&self, callee: &Callee, arguments: Arguments<'_, '_>) -> Result<Value, Failure> {
        match callee.function.body {
            Body::Compute(compute, cause) => compute(arguments).ok_or_else(|| undefined(callee, cause)),
            _ => self.apply_at_length(callee, arguments),
        }
    }

    fn apply_at_length(&self, callee: &Callee, arguments: Arguments<'_, '_>) -> Result<Value, Failure> {
        let name = &callee.function.name;
        let truths = |from| arguments.iter().skip(from).map(|argument| Ok(argument.is_true()));
        let truth = match (callee.function.body, arguments) {
            (Body::FromString(data_type), [text]) => return from_string(data_type, text.text().unwrap_or_default()),
            (Body::XPath(test), _) => return self.test_nodes(test, arguments, callee.xpath.as_deref()),
            (Body::Equal | Body::Order(_) | Body::Predicate(_) | Body::Matching(_), [first, second]) => {
                self.holds(callee, first, second)
            }
            (Body::And, _) => logic::all(truths(0)),
            (Body::Or, _) => logic::any(truths(0)),
            (Body::Not, [operand]) => Ok(!operand.is_true()),
            (Body::NOf, [count, ..]) => logic::at_least(count.integer().unwrap_or(-1), truths(1)),
            (Body::AccessPermitted, _) if !self.turn.get().may_fetch() => Err(Failure::pending()),
            (Body::AccessPermitted, [category, attributes]) => {
                self.context.access_permitted(&category.written(), &attributes.written())
            }
            _ => Err(Failure::fault(format!("`{name}` cannot be applied to these values"))),
        };
        truth.map(Value::from)
    }
}

#[cold]
fn undefined(callee: &Callee, cause: &str) -> Failure {
    Failure::processing(format!("`{}` is undefined here: {cause}", callee.function.name))
}

/// §A.3.9
fn from_string(data_type: DataType, text: &str) -> Result<Value, Failure> {
    // XML Schema escapes odd characters in an anyURI before it checks the syntax (its §3.2.17).
    let escaped = || crate::xacml::trim(text).replace([' ', '<', '>', '"', '{', '}', '|', '\\', '^', '`'], "%20");
    if data_type == DataType::AnyUri && !crate::xacml::value::is_uri(&escaped()) {
        return Err(Failure::syntax(format!("{} is not a valid anyURI", quoted(text))));
    }
    // An integer beyond 64 bits is well spelt. It is Trilby that cannot hold it.
    let is_integer = || {
        let text = crate::xacml::trim(text);
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        data_type == DataType::Integer && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    Value::parse(data_type, text).map_err(|error| {
        if is_integer() { Failure::processing(error.to_string()) } else { Failure::syntax(error.to_string()) }
    })
}
