//! Warnings about policies that are valid but unlikely to do what their author meant.

use std::collections::HashSet;
use std::sync::Arc;

use super::combine::{self, Extended};
use super::evaluate::Scope;
use super::expression::{Bag, Fingerprint, Scalar, Test, Variable};
use super::function::{Body, Function, Syntax};
use super::node::{Children, Node, Rule};
use crate::format::Diagnostic;
use crate::xacml::policy::{Effect, Position};
use crate::xacml::{Algorithm, Slot, id, quoted};

/// Warnings about the rules in `roots` and in all that they refer to.
pub fn lint<'a>(roots: impl IntoIterator<Item = &'a Arc<Node>>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut seen = HashSet::new();
    let mut waiting: Vec<(&Arc<Node>, bool)> = roots.into_iter().map(|root| (root, false)).collect();
    while let Some((node, above_permits_by_default)) = waiting.pop() {
        let permits_by_default = match node.head.algorithm {
            Algorithm::PermitUnlessDeny => true,
            Algorithm::DenyUnlessPermit => false,
            _ => above_permits_by_default,
        };
        match (&node.children, &node.head.identity.file) {
            _ if !seen.insert((Arc::as_ptr(node), permits_by_default)) => {}
            (Children::Policies(nodes), _) => waiting.extend(nodes.iter().map(|child| (child, permits_by_default))),
            (Children::Rules(rules), Some(file)) => {
                let switched_off = rules.iter().filter(|_| permits_by_default).filter_map(deny_that_can_lapse);
                warnings.extend(
                    unreachable(node.head.algorithm, rules).chain(switched_off).map(|warning| warning.in_file(file)),
                );
            }
            (Children::Rules(_), None) => {}
        }
    }
    warnings.sort();
    warnings.dedup();
    warnings
}

fn unreachable(algorithm: Algorithm, rules: &[Rule]) -> impl Iterator<Item = Diagnostic> {
    let settles = |rule: &Rule| {
        matches!(rule.condition, Test::Constant(true))
            && combine::is_settled(algorithm, combine::step(algorithm, Extended::NotApplicable, rule.effect.into()))
    };
    let settling: Vec<_> = rules.iter().enumerate().filter(|(_, rule)| settles(rule)).take(256).collect();
    rules.iter().enumerate().filter_map(move |(place, rule)| {
        let outweighs = |(other_place, other): &&(usize, &Rule)| {
            let comes_first =
                *other_place < place || (algorithm != Algorithm::FirstApplicable && other.effect != rule.effect);
            comes_first && implies(&rule.target, &other.target)
        };
        let (cause, hint) = match settling.iter().find(outweighs) {
            _ if is_never_true(&rule.condition) => {
                ("its condition is always false".to_owned(), "correct the condition or remove the rule")
            }
            Some((_, other)) => (
                format!("wherever it applies, {} on line {} decides", quoted(&other.id), other.position.line),
                "narrow that rule, or change their order or the combining algorithm",
            ),
            None => return None,
        };
        Some(
            Diagnostic::warning(
                rule.position,
                "unreachable-rule",
                format!("the rule {} can never be reached: {cause}", quoted(&rule.id)),
            )
            .hint(hint),
        )
    })
}

fn is_never_true(test: &Test) -> bool {
    match test {
        Test::Constant(truth) => !truth,
        Test::All(operands) => operands.iter().any(is_never_true),
        _ => false,
    }
}

/// Whether `wide` is sure to be true wherever `narrow` is.
fn implies(narrow: &Test, wide: &Test) -> bool {
    match (narrow, wide) {
        (_, Test::Constant(true)) => true,
        (Test::Among(narrow), Test::Among(wide)) => {
            narrow.slot == wide.slot && narrow.values.values().iter().all(|value| wide.values.contains(value))
        }
        (_, Test::All(parts) | Test::AllStrictly(parts)) => parts.iter().all(|part| implies(narrow, part)),
        (Test::Any(choices), _) => choices.iter().all(|choice| implies(choice, wide)),
        (Test::All(parts) | Test::AllStrictly(parts), _) if parts.iter().any(|part| implies(part, wide)) => true,
        (_, Test::Any(choices)) => choices.iter().any(|choice| implies(narrow, choice)),
        _ => false,
    }
}

/// Under `permit-unless-deny`, a Deny that does not apply and one that fails both give Permit.
fn deny_that_can_lapse(rule: &Rule) -> Option<Diagnostic> {
    let holds_without_attributes = |test| Scope::without_request(|scope| matches!(scope.test(test), Ok(true)));
    let mut search = Search { visited: HashSet::new() };
    let mut tests = [&rule.target, &rule.condition]
        .into_iter()
        .filter(|test| rule.effect == Effect::Deny && !holds_without_attributes(test));
    let attribute = tests.find_map(|test| search.in_test(test))?;
    let message = format!(
        "under permit-unless-deny, the Deny rule {} is switched off when {attribute} is missing",
        quoted(&rule.id)
    );
    let hint = "also deny when the bag's size is 0, or use deny-overrides with MustBePresent=\"true\"";
    Some(Diagnostic::warning(rule.position, "deny-can-lapse", message).hint(hint))
}

/// Looks for an attribute that a request may well lack.
struct Search {
    visited: HashSet<Fingerprint>,
}

impl Search {
    fn optional(slot: Slot) -> Option<String> {
        let always_there = [
            id::ACTION_ID,
            id::RESOURCE_ID,
            id::ANCESTOR_OR_SELF,
            id::CURRENT_TIME,
            id::CURRENT_DATE,
            id::CURRENT_DATE_TIME,
        ];
        (!always_there.contains(&slot.id())).then(|| format!("the attribute {}", quoted(slot.id())))
    }

    fn in_test(&mut self, test: &Test) -> Option<String> {
        match test {
            Test::Constant(_) => None,
            Test::Among(among) => Self::optional(among.slot),
            Test::All(tests) | Test::Any(tests) | Test::AllStrictly(tests) => self.in_tests(tests),
            Test::AtLeast(_, tests) => self.in_tests(tests),
            Test::Not(test) => self.in_test(test),
            Test::Compare(comparison) => self.in_scalars(&comparison.1),
            Test::Sets(_, bags) => self.in_bags(&**bags),
            Test::Quantified(_, call) => self.in_bags(&call.arguments),
            Test::Boolean(scalar) => self.in_scalars(std::slice::from_ref(scalar)),
        }
    }

    fn in_tests(&mut self, tests: &[Test]) -> Option<String> {
        tests.iter().find_map(|test| self.in_test(test))
    }

    fn in_scalars(&mut self, scalars: &[Scalar]) -> Option<String> {
        scalars.iter().find_map(|scalar| match scalar {
            Scalar::Constant(_) | Scalar::Failed(_) => None,
            Scalar::OneAndOnly(bag) | Scalar::BagSize(bag) => self.in_bags(std::slice::from_ref(bag)),
            Scalar::Call(call) => self.in_scalars(&call.arguments),
            Scalar::Test(test) => self.in_test(test),
            Scalar::Variable(variable) => self.in_variable(variable),
        })
    }

    fn in_bags(&mut self, bags: &[Bag]) -> Option<String> {
        bags.iter().find_map(|bag| match bag {
            Bag::Constant(_) | Bag::Failed(_) => None,
            Bag::Designator(designator) => Self::optional(designator.slot),
            Bag::Selector(selector) => Some(format!("the content at {}", quoted(selector.path.written()))),
            Bag::Single(scalar) => self.in_scalars(std::slice::from_ref(scalar)),
            Bag::Of(scalars) => self.in_scalars(scalars),
            Bag::Intersection(bags) => self.in_bags(&**bags),
            Bag::Union(bags) => self.in_bags(bags),
            Bag::Map(call) => self.in_bags(&call.arguments),
            Bag::Variable(variable) => self.in_variable(variable),
        })
    }

    fn in_variable(&mut self, variable: &Variable) -> Option<String> {
        self.visited.insert(variable.fingerprint).then(|| self.in_bags(std::slice::from_ref(&variable.definition)))?
    }
}

/// A constant first argument that looks as if it were written for another function.
pub(super) fn rarely_matches(function: &Function, text: &str, position: Position) -> Option<Diagnostic> {
    let (cause, hint) = match function.body {
        Body::Equal
            if (text.starts_with('^') && text.ends_with('$'))
                || text.ends_with(".*")
                || text.ends_with("/*")
                || text.starts_with(".*") =>
        {
            ("is compared as plain text, not as a pattern", "use a `-regexp-match` or `-starts-with` function")
        }
        Body::Matching(Syntax::Regexp) if text.contains(r"\\d") || text.contains(r"\\w") || text.contains(r"\\.") => {
            ("has a doubled backslash, which stands for a backslash", "XML needs no doubling: write \\d, not \\\\d")
        }
        Body::Matching(Syntax::Regexp) if text.starts_with("/^") && text.ends_with('/') => {
            ("has slashes around it, which must be matched too", "remove them")
        }
        _ => return None,
    };
    Some(
        Diagnostic::warning(position, "rarely-matches", format!("{} {cause}, so it will rarely match", quoted(text)))
            .hint(hint),
    )
}
