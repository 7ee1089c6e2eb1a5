//! The leaves of an expression, and the types that all expressions carry while they are compiled.

use std::sync::Arc;

use super::Compiler;
use crate::engine::expression::{Bag, Scalar, Selector, Test};
use crate::engine::function::Type;
use crate::format::Diagnostic;
use crate::limits;
use crate::xacml::content::XPath;
use crate::xacml::policy::{self as written, Expression, Position, Term, XPathDocument};
use crate::xacml::value::Typed;
use crate::xacml::{DataType, Slot};

/// An expression whose types are sound.
#[derive(Debug, Clone)]
pub struct Checked {
    pub data_type: DataType,
    pub code: Code,
    pub position: Position,
    /// Its depth with variables written out, which bounds the evaluator's stack.
    pub height: usize,
}

#[derive(Debug, Clone)]
pub enum Code {
    One(Scalar),
    Bag(Bag),
}

impl Checked {
    pub fn kind(&self) -> Type {
        match self.code {
            Code::One(_) => Type::One(self.data_type),
            Code::Bag(_) => Type::Bag(self.data_type),
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.code, Code::One(Scalar::Constant(_)) | Code::Bag(Bag::Constant(_)))
    }

    pub fn into_bag(self) -> Bag {
        match self.code {
            Code::One(scalar) => scalar.into(),
            Code::Bag(bag) => bag,
        }
    }

    pub fn into_scalar(self) -> Scalar {
        match self.code {
            Code::One(scalar) => scalar,
            Code::Bag(bag) => Scalar::OneAndOnly(Box::new(bag)),
        }
    }

    pub fn into_test(self) -> Test {
        self.into_scalar().into()
    }
}

impl<'p> Compiler<'p, '_> {
    /// `None` once an error has been reported, so that one mistake gives one message.
    pub(super) fn expression(&mut self, expression: &'p Expression<'p>) -> Option<Checked> {
        let position = expression.position;
        self.check_depth(position, 1)?;
        self.depth += 1;
        let leaf = |data_type, code| Some(Checked { data_type, code, position, height: 1 });
        let checked =
            match &expression.term {
                Term::Value(value) => {
                    if let Typed::XPath(expression) = &value.0 {
                        self.check_path(&expression.path, position);
                    }
                    leaf(value.data_type(), Code::One(Scalar::Constant(value.clone())))
                }
                Term::Designator(designator) => {
                    leaf(designator.slot.data_type(), Code::Bag(Bag::Designator(designator.clone())))
                }
                Term::Selector(selector) => leaf(selector.data_type, Code::Bag(self.selector(selector, position))),
                Term::Apply(function, arguments) => self.apply(function, arguments, position),
                Term::Variable(id) => self.variable(id, position),
                Term::Function(_) => {
                    let error = Diagnostic::error(position, "type-error", "a `Function` stands where a value is due");
                    self.report(error.hint(
                        "it can only be the first argument of `any-of`, `map` and their kin; use `Apply` to call it",
                    ))
                }
                Term::Invalid => None,
            };
        self.depth -= 1;
        checked
    }

    pub(super) fn condition(&mut self, condition: &'p Expression<'p>) -> Test {
        let Some(checked) = self.expression(condition) else { return refused() };
        if checked.kind() != Type::One(DataType::Boolean) {
            let error = Diagnostic::error(
                checked.position,
                "type-error",
                format!("a `Condition` takes one boolean, but this is {}", checked.kind()),
            );
            self.diagnostics.push(error.hint("compare it with something"));
            return refused();
        }
        checked.into_test()
    }

    pub(super) fn report<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.diagnostics.push(diagnostic);
        None
    }

    pub(super) fn check_depth(&mut self, position: Position, height: usize) -> Option<()> {
        if self.depth + height <= self.limits.nesting {
            return Some(());
        }
        let message =
            limits::exceeded("the nesting of this expression, with its variables,", "max-nesting", self.limits.nesting);
        self.report(Diagnostic::error(position, "limit", message))
    }

    pub(super) fn mismatch(&mut self, position: Position, found: Type, due: Type, place: &str) {
        let hint = match (found, due) {
            (Type::Bag(found), Type::One(due)) if found == due => {
                format!("wrap it in `{due}-one-and-only`, or test each of its values with `any-of`")
            }
            (Type::One(found), Type::Bag(due)) if found == due => format!("wrap it in `{due}-bag`"),
            (Type::One(found) | Type::Bag(found), Type::One(due) | Type::Bag(due)) => {
                format!("give it the DataType {}, or use a function for {found}", due.uri())
            }
        };
        let message = format!("{place} must be {due}, but this is {found}");
        self.diagnostics.push(Diagnostic::error(position, "type-error", message).hint(hint));
    }

    fn selector(&mut self, selector: &written::Selector<'_>, position: Position) -> Bag {
        let path = XPath::new(selector.path, selector.namespaces.iter());
        self.check_path(&path, position);
        let context = match (&selector.document, selector.context_selector) {
            (XPathDocument::Content(category), Some(id)) => Some(Slot::new(category, id, DataType::XPathExpression)),
            _ => None,
        };
        let written::Selector { data_type, must_be_present, .. } = *selector;
        Bag::Selector(Box::new(Selector {
            document: selector.document.clone(),
            context,
            path: Arc::new(path),
            data_type,
            must_be_present,
        }))
    }

    fn check_path(&mut self, path: &XPath, position: Position) {
        if let Some(error) = path.error() {
            self.diagnostics.push(
                Diagnostic::warning(position, "always-fails", error).hint("it is Indeterminate whenever it is reached"),
            );
        }
    }
}

/// Stands in for a test that has an error. It is never evaluated, and would fail if it were.
pub fn refused() -> Test {
    Scalar::Failed(crate::engine::Failure::fault("the policy has errors")).into()
}
