//! Function calls: `Apply`, and `Match`, which is `any-of` in other words (§7.6).

use super::Compiler;
use super::expression::{Checked, Code, refused};
use crate::engine::Failure;
use crate::engine::expression::{Bag, Call, Callee, Scalar, Test};
use crate::engine::function::{BagRule, Body, Function, HigherOrder, MISSPELLING, Matcher, Quantifier, Type};
use crate::engine::plan::{Mark, Plan};
use crate::engine::{lint, optimize};
use crate::format::{Diagnostic, closest};
use crate::xacml::policy::{Expression, FunctionName, Match, Position, Term};
use crate::xacml::{DataType, Value, quoted};

impl<'p> Compiler<'p, '_> {
    pub(super) fn one_match(&mut self, written: &'p Match<'p>) -> Test {
        let any_of = HigherOrder { quantifier: Some(Quantifier::Any), bags: BagRule::ExactlyOne };
        let function = self.function(&written.function, written.position);
        let arguments = self.arguments([&written.value, &written.attribute]);
        let lifted = function.zip(arguments).and_then(|(function, arguments)| {
            self.lift("Match", any_of, function, &written.function, arguments, written.position)
        });
        lifted.map_or_else(refused, Checked::into_test)
    }

    pub(super) fn apply(
        &mut self,
        name: &FunctionName<'_>,
        arguments: &'p [Expression<'p>],
        position: Position,
    ) -> Option<Checked> {
        let function = self.function(name, position);
        match (function, arguments.split_first()) {
            (
                Some(Function { body: Body::HigherOrder(order), name: outer, .. }),
                Some((Expression { term: Term::Function(inner), position: at }, rest)),
            ) => {
                let (function, arguments) = (self.function(inner, *at), self.arguments(rest));
                self.lift(outer, *order, function?, inner, arguments?, position)
            }
            (Some(Function { body: Body::HigherOrder(_), name, .. }), _) => {
                let error = Diagnostic::error(
                    position,
                    "type-error",
                    format!("`{name}` takes a `Function` as its first argument"),
                );
                self.report(error.hint("add <Function FunctionId=\"…\"/>"))
            }
            (Some(function), _) => {
                let (written, arguments) = (arguments, self.arguments(arguments)?);
                self.check_arguments(function, &arguments, Checked::kind, position)?;
                let callee = self.callee(function, name, &arguments)?;
                let (Type::One(data_type) | Type::Bag(data_type)) = function.returns;
                // With a constant among them, the operands would not stay as they are written.
                let is_marked = self.may_repeat
                    && matches!(function.body, Body::And)
                    && written.len() > 1
                    && !arguments.iter().any(Checked::is_constant);
                let mut checked =
                    self.finish(function, data_type, arguments, position, |arguments| call(callee, arguments))?;
                if is_marked
                    && let Code::One(Scalar::Test(test)) = &mut checked.code
                    && let Test::All(operands) = &mut **test
                {
                    let mark = |operand| Mark(self.variables.fingerprint(operand).0 as u64);
                    operands.plan = Some(Box::new(Plan::marked(operands, |position| {
                        written.get(position).map_or(Mark::NONE, mark)
                    })));
                }
                Some(checked)
            }
            (None, _) => {
                self.arguments(arguments.iter().filter(|argument| !matches!(argument.term, Term::Function(_))));
                None
            }
        }
    }

    fn function(&mut self, name: &FunctionName<'_>, position: Position) -> Option<&'static Function> {
        let (misspelt, meant) = MISSPELLING;
        if name.id == misspelt {
            let warning = Diagnostic::warning(
                position,
                "misspelt-function",
                "`url-string-concatenate` is read as `uri-string-concatenate`",
            );
            self.diagnostics.push(warning.hint(format!("write {meant}")));
            return Function::named(meant);
        }
        Function::named(name.id).or_else(|| {
            let error =
                Diagnostic::error(position, "unknown-function", format!("unknown function {}", quoted(name.id)));
            self.report(
                error.suggest(
                    closest(name.id, Function::identifiers()),
                    "other engines' own functions are not supported",
                ),
            )
        })
    }

    /// Compiles every one, even after an error.
    fn arguments(&mut self, arguments: impl IntoIterator<Item = &'p Expression<'p>>) -> Option<Vec<Checked>> {
        let checked: Vec<_> = arguments.into_iter().map(|argument| self.expression(argument)).collect();
        checked.into_iter().collect()
    }

    /// `seen_as` tells whether an argument is passed whole, or a value at a time.
    fn check_arguments(
        &mut self,
        function: &Function,
        arguments: &[Checked],
        seen_as: fn(&Checked) -> Type,
        position: Position,
    ) -> Option<()> {
        let Function { name, parameters, repeated, .. } = function;
        if arguments.len() < parameters.len() || (arguments.len() > parameters.len() && repeated.is_none()) {
            let at_least = if repeated.is_some() { "at least " } else { "" };
            let message =
                format!("`{name}` takes {at_least}{} argument(s), but has {}", parameters.len(), arguments.len());
            let expected: Vec<_> = parameters.iter().map(Type::to_string).collect();
            return self.report(
                Diagnostic::error(position, "wrong-count", message)
                    .hint(format!("give it {}", expected.join(", then "))),
            );
        }
        let mut all_sound = true;
        for (number, (argument, due)) in
            (1..).zip(arguments.iter().zip(parameters.iter().chain(repeated.iter().cycle())))
        {
            if seen_as(argument) != *due {
                self.mismatch(argument.position, seen_as(argument), *due, &format!("argument {number} of `{name}`"));
                all_sound = false;
            }
        }
        all_sound.then_some(())
    }

    /// Applies `function` to the values of bags, as the higher-order function `outer` does (§A.3.12).
    fn lift(
        &mut self,
        outer: &str,
        order: HigherOrder,
        function: &'static Function,
        name: &FunctionName<'_>,
        arguments: Vec<Checked>,
        position: Position,
    ) -> Option<Checked> {
        let takes_values = function.parameters.iter().all(|parameter| matches!(parameter, Type::One(_)))
            && !matches!(function.body, Body::HigherOrder(_));
        let data_type = match function.returns {
            Type::One(data_type) if takes_values && (order.quantifier.is_none() || data_type == DataType::Boolean) => {
                data_type
            }
            _ => {
                let result = if order.quantifier.is_some() { "a boolean" } else { "one value" };
                let error =
                    Diagnostic::error(position, "type-error", format!("`{outer}` cannot apply `{}`", function.name));
                return self
                    .report(error.hint(format!("it needs a function that takes single values and gives {result}")));
            }
        };
        let bags = arguments.iter().filter(|argument| matches!(argument.code, Code::Bag(_))).count();
        let (fits, due) = match order.bags {
            BagRule::ExactlyOne => (bags == 1, "exactly one bag among its arguments"),
            BagRule::BothOfTwo => (bags == 2 && arguments.len() == 2, "two bags"),
            BagRule::Any => (!arguments.is_empty(), "at least one argument"),
        };
        if !fits {
            let error = Diagnostic::error(
                position,
                "type-error",
                format!("`{outer}` takes {due} after the function, but has {bags} bag(s) among {}", arguments.len()),
            );
            return self.report(error.hint("`any-of-any` takes any mixture of values and bags"));
        }
        self.check_arguments(function, &arguments, |argument| Type::One(argument.data_type), position)?;
        let callee = self.callee(function, name, &arguments)?;
        self.finish(function, data_type, arguments, position, |arguments| {
            let call = Box::new(Call { callee, arguments: arguments.into_iter().map(Checked::into_bag).collect() });
            Some(match order.quantifier {
                Some(quantifier) => test(Test::Quantified(quantifier, call)),
                None => Code::Bag(Bag::Map(call)),
            })
        })
    }

    /// Parses the constant patterns among the first argument.
    fn callee(
        &mut self,
        function: &'static Function,
        name: &FunctionName<'_>,
        arguments: &[Checked],
    ) -> Option<Callee> {
        let mut matchers = Vec::new();
        if let Some(first) = arguments.first() {
            let constants = match &first.code {
                Code::One(Scalar::Constant(value)) => std::slice::from_ref(value),
                Code::Bag(Bag::Constant(constants)) => constants.values(),
                _ => &[],
            };
            for text in constants.iter().filter_map(Value::text) {
                self.diagnostics.extend(lint::rarely_matches(function, text, first.position));
                let Body::Matching(syntax) = function.body else { continue };
                match Matcher::shared(syntax, text) {
                    Ok(matcher) => matchers.push(matcher),
                    Err(message) => return self.report(Diagnostic::error(first.position, "invalid-pattern", message)),
                }
            }
        }
        Some(Callee { function, matchers: matchers.into(), xpath: name.xpath.clone() })
    }

    /// Builds the call and, if nothing in it depends on the request, evaluates it now.
    fn finish(
        &mut self,
        function: &Function,
        data_type: DataType,
        arguments: Vec<Checked>,
        position: Position,
        build: impl FnOnce(Vec<Checked>) -> Option<Code>,
    ) -> Option<Checked> {
        let is_constant = function.is_pure() && arguments.iter().all(Checked::is_constant);
        let height = arguments.iter().map(|argument| argument.height).max().unwrap_or(0) + 1;
        let Some(code) = build(arguments) else {
            return self.report(Diagnostic::error(
                position,
                "type-error",
                format!("`{}` cannot be called like this", function.name),
            ));
        };
        let mut always_fails = |failure: Failure| {
            let warning = Diagnostic::warning(position, "always-fails", failure.clone().into_status().message);
            self.diagnostics.push(warning.hint("this is Indeterminate whenever it is reached"));
            failure
        };
        let code = match code {
            _ if !is_constant => code,
            Code::One(scalar) => Code::One(
                optimize::folded_scalar(&scalar).unwrap_or_else(|failure| Scalar::Failed(always_fails(failure))),
            ),
            Code::Bag(bag) => {
                Code::Bag(optimize::folded_bag(&bag).unwrap_or_else(|failure| Bag::Failed(always_fails(failure))))
            }
        };
        Some(Checked { data_type, code, position, height })
    }
}

fn test(test: Test) -> Code {
    Code::One(optimize::simplified(test).into())
}

/// The code for a first-order call whose arguments have been checked.
fn call(callee: Callee, arguments: Vec<Checked>) -> Option<Code> {
    let mut arguments = arguments.into_iter();
    let mut next = || arguments.next();
    Some(match callee.function.body {
        Body::And => test(Test::All(arguments.map(Checked::into_test).collect())),
        Body::Or => test(Test::Any(arguments.map(Checked::into_test).collect())),
        Body::Not => test(Test::Not(Box::new(next()?.into_test()))),
        Body::NOf => test(Test::AtLeast(Box::new(next()?.into_scalar()), arguments.map(Checked::into_test).collect())),
        Body::Equal | Body::Order(_) | Body::Predicate(_) | Body::Matching(_) => {
            test(Test::Compare(Box::new((callee, [next()?.into_scalar(), next()?.into_scalar()]))))
        }
        Body::Sets(set_test) => test(Test::Sets(set_test, Box::new([next()?.into_bag(), next()?.into_bag()]))),
        Body::OneAndOnly => Code::One(Scalar::OneAndOnly(Box::new(next()?.into_bag()))),
        Body::BagSize => Code::One(Scalar::BagSize(Box::new(next()?.into_bag()))),
        Body::MakeBag => Code::Bag(Bag::Of(arguments.map(Checked::into_scalar).collect())),
        Body::Intersection => Code::Bag(Bag::Intersection(Box::new([next()?.into_bag(), next()?.into_bag()]))),
        Body::Union => Code::Bag(Bag::Union(arguments.map(Checked::into_bag).collect())),
        Body::Compute(..) | Body::FromString(_) | Body::XPath(_) | Body::AccessPermitted => {
            Code::One(Scalar::Call(Box::new(Call { callee, arguments: arguments.map(Checked::into_scalar).collect() })))
        }
        Body::HigherOrder(_) => return None,
    })
}
