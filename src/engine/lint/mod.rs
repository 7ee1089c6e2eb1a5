//! Warnings about policies that are valid but unlikely to do what their author meant.

mod lapse;

use std::collections::HashSet;
use std::sync::Arc;

use super::combine::{self, Extended};
use super::expression::Test;
use super::function::{Body, Function, Syntax};
use super::node::{Children, Node, Rule};
use crate::format::Diagnostic;
use crate::xacml::policy::Position;
use crate::xacml::{Algorithm, quoted};

/// What stands above a node.
#[derive(Clone, Default)]
struct Above {
    permits_by_default: bool,
    /// An attribute that the targets below that algorithm need.
    needed: Option<String>,
}

/// Warnings about the rules in `roots` and in all that they refer to.
pub fn lint<'a>(roots: impl IntoIterator<Item = &'a Arc<Node>>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut seen = HashSet::new();
    let mut waiting: Vec<_> = roots.into_iter().map(|root| (root, Above::default())).collect();
    while let Some((node, above)) = waiting.pop() {
        let needed = above.permits_by_default.then(|| above.needed.or_else(|| lapse::needed_by(&node.head.target)));
        let above = match node.head.algorithm {
            Algorithm::PermitUnlessDeny => Above { permits_by_default: true, needed: needed.flatten() },
            Algorithm::DenyUnlessPermit => Above::default(),
            _ => Above { needed: needed.flatten(), ..above },
        };
        match (&node.children, &node.head.identity.file) {
            _ if !seen.insert((Arc::as_ptr(node), above.permits_by_default, above.needed.is_some())) => {}
            (Children::Policies(nodes), _) => waiting.extend(nodes.iter().map(|child| (child, above.clone()))),
            (Children::Rules(rules), Some(file)) => {
                let lapsing = rules.iter().filter(|_| above.permits_by_default);
                let lapsing = lapsing.filter_map(|rule| lapse::deny_that_can_lapse(rule, above.needed.as_deref()));
                warnings.extend(
                    unreachable(node.head.algorithm, rules).chain(lapsing).map(|warning| warning.in_file(file)),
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

/// A constant first argument that looks as if it were written for another function.
pub(super) fn rarely_matches(function: &Function, text: &str, position: Position) -> Option<Diagnostic> {
    let (cause, hint) = match function.body {
        Body::Equal
            if (text.starts_with('^') && text.ends_with('$'))
                || text == "*"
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
