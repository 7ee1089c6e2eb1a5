//! Finds beforehand what would keep a filter from being made, whoever the caller.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Origin, Partial, Unknowns};
use crate::engine::expression::Test;
use crate::engine::node::{Children, Directive, Node};
use crate::format::Diagnostic;

/// An error for each rule and policy that cannot be translated, in `roots` and all that they refer to.
pub fn obstacles<'n>(roots: impl IntoIterator<Item = &'n Arc<Node>>, unknowns: Unknowns<'_>) -> Vec<Diagnostic> {
    let (mut waiting, mut seen): (Vec<_>, _) = (roots.into_iter().collect(), HashSet::new());
    let mut found = Vec::new();
    while let Some(node) = waiting.pop() {
        if !seen.insert(Arc::as_ptr(node)) {
            continue;
        }
        let head = &node.head;
        found.extend(first_in(&[&head.target], &head.directives, Origin { head, rule: None }, unknowns));
        match &node.children {
            Children::Policies(nodes) => waiting.extend(nodes),
            Children::Rules(rules) => found.extend(rules.iter().filter_map(|rule| {
                let origin = Origin { head, rule: Some(rule) };
                first_in(&[&rule.target, &rule.condition], &rule.directives, origin, unknowns)
            })),
        }
    }
    found.sort();
    found.dedup();
    found
}

fn first_in(
    tests: &[&Test],
    directives: &[Directive],
    origin: Origin<'_>,
    unknowns: Unknowns<'_>,
) -> Option<Diagnostic> {
    let partial = Partial::new(None, unknowns, &[]);
    let truths = tests.iter().map(|test| partial.test(test, origin));
    let assignments = directives.iter().flat_map(|directive| &directive.assignments);
    let mut conditions = truths
        .flat_map(|truth| [truth.yes, truth.no, truth.fault])
        .chain(assignments.map(|assignment| partial.soundness(&assignment.values, origin).sound));
    conditions.find_map(|condition| condition.first_obstacle().cloned())
}
