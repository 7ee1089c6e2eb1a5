//! Variables (§7.8): defined in any order, compiled once, and never in terms of themselves.

use std::sync::Arc;

use foldhash::HashMap;

use super::expression::{Checked, Code};
use super::{Compiler, fingerprint};
use crate::engine::expression::{self, Bag, Fingerprint, Scalar};
use crate::format::{Diagnostic, closest};
use crate::xacml::policy::{Expression, Position, Variable};
use crate::xacml::quoted;

#[derive(Default)]
pub struct Variables<'p> {
    by_id: HashMap<&'p str, State<'p>>,
    /// The definitions being compiled, outermost first.
    open: Vec<&'p str>,
}

enum State<'p> {
    Waiting(&'p Variable<'p>),
    Open,
    /// What a reference to it compiles to; `None` if its definition has an error.
    Done(Option<(Checked, Fingerprint)>),
}

impl Variables<'_> {
    /// Of an expression that has been compiled.
    pub fn fingerprint(&self, expression: &Expression<'_>) -> Fingerprint {
        fingerprint::of(expression, &|id| match self.by_id.get(id) {
            Some(State::Done(Some((_, fingerprint)))) => Some(*fingerprint),
            _ => None,
        })
    }
}

/// What stands for a definition: itself, if it is as cheap to repeat as to look up.
fn reference(definition: Checked, fingerprint: Fingerprint) -> Checked {
    let wrap: fn(_) -> Code = match &definition.code {
        Code::One(Scalar::Constant(_)) | Code::Bag(Bag::Designator(_)) => return definition,
        Code::Bag(Bag::Constant(constants)) if constants.values().len() <= 1_024 => return definition,
        Code::One(_) => |variable| Code::One(Scalar::Variable(variable)),
        Code::Bag(_) => |variable| Code::Bag(Bag::Variable(variable)),
    };
    let Checked { data_type, position, height, .. } = definition;
    let code = wrap(Arc::new(expression::Variable { fingerprint, definition: definition.into_bag() }));
    Checked { data_type, code, position, height: height + 1 }
}

impl<'p> Compiler<'p, '_> {
    pub(super) fn define(&mut self, definitions: &'p [Variable<'p>]) {
        for definition in definitions {
            if self.variables.by_id.insert(definition.id, State::Waiting(definition)).is_some() {
                let error = Diagnostic::error(
                    definition.position,
                    "duplicate-id",
                    format!("the variable {} is defined twice", quoted(definition.id)),
                );
                self.diagnostics.push(error.hint("rename one of them"));
            }
        }
        for definition in definitions {
            self.variable(definition.id, definition.position);
        }
    }

    pub(super) fn variable(&mut self, id: &'p str, position: Position) -> Option<Checked> {
        match self.variables.by_id.get(id) {
            Some(State::Done(checked)) => {
                let (checked, _) = checked.clone()?;
                self.check_depth(position, checked.height - 1)?;
                Some(Checked { position, ..checked })
            }
            Some(&State::Waiting(definition)) => {
                self.variables.by_id.insert(id, State::Open);
                self.variables.open.push(id);
                let checked = self.expression(&definition.expression).map(|checked| {
                    let fingerprint = self.variables.fingerprint(&definition.expression);
                    (reference(checked, fingerprint), fingerprint)
                });
                self.variables.open.pop();
                self.variables.by_id.insert(id, State::Done(checked));
                self.variable(id, position)
            }
            Some(State::Open) => {
                let cycle: Vec<_> = self
                    .variables
                    .open
                    .iter()
                    .skip_while(|open| **open != id)
                    .chain([&id])
                    .map(|id| quoted(id))
                    .collect();
                let error =
                    Diagnostic::error(position, "cycle", format!("a cycle of variables: {}", cycle.join(" → ")));
                self.report(error.hint("a variable cannot be defined by itself"))
            }
            None => {
                let error = Diagnostic::error(position, "unknown-variable", format!("unknown variable {}", quoted(id)));
                // Each suggestion compares with every id, so thousands of them would take too long.
                let intended =
                    (self.diagnostics.len() < 50).then(|| closest(id, self.variables.by_id.keys().copied())).flatten();
                self.report(error.suggest(intended, "define it in this policy with a `VariableDefinition`"))
            }
        }
    }
}
