//! Makes one test of a set out of many tests, so that ten thousand policies need not be as many clauses.

use std::collections::BTreeSet;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use super::condition::{Condition, Junction, Shape};
use super::fact::{Attribute, Fact, Position, ValueTest};

/// Fewer operands with the same meaning, if there are such.
pub fn merged(junction: Junction, operands: &[Condition]) -> Option<Vec<Condition>> {
    let holds = junction.decisive();
    by_group(operands, |operand| SetOf::literal(operand, holds), |set, alike| set.union(alike, holds))
        .or_else(|| narrowed(operands, holds))
        .or_else(|| factored(junction, operands))
}

/// What a literal tests for membership.
#[derive(PartialEq, Eq, Hash)]
enum SetOf<'c> {
    Paths(Position),
    Values(&'c Attribute),
}

impl<'c> SetOf<'c> {
    fn literal(condition: &'c Condition, holds: bool) -> Option<Self> {
        match fact_of(condition, holds)? {
            Fact::Located(position, _) => Some(Self::Paths(*position)),
            Fact::Value { attribute, test: ValueTest::Among(_), passes: true } => Some(Self::Values(attribute)),
            _ => None,
        }
    }

    fn union(&self, literals: &[&Condition], holds: bool) -> Condition {
        let (mut paths, mut values, mut seen) = (BTreeSet::new(), Vec::new(), HashSet::default());
        for fact in literals.iter().filter_map(|literal| fact_of(literal, holds)) {
            match fact {
                Fact::Located(_, own) => paths.extend(own.iter().cloned()),
                Fact::Value { test: ValueTest::Among(own), .. } => {
                    values.extend(own.iter().filter(|value| seen.insert(*value)).cloned());
                }
                _ => {}
            }
        }
        let fact = match *self {
            Self::Paths(position) => Fact::Located(position, paths),
            Self::Values(attribute) => {
                Fact::Value { attribute: attribute.clone(), test: ValueTest::Among(values), passes: true }
            }
        };
        Condition::literal(fact, holds)
    }
}

/// A resource has one path, so to be at one of these and not at one of those is to be at one of the rest.
fn narrowed(operands: &[Condition], holds: bool) -> Option<Vec<Condition>> {
    let mut required = operands.iter().filter_map(|operand| exact_paths(operand, !holds));
    let is_exact = |operand: &&Condition| exact_paths(operand, holds).or(exact_paths(operand, !holds)).is_some();
    let first = required.next().filter(|_| operands.iter().filter(is_exact).count() > 1)?;
    let mut left = first.clone();
    required.for_each(|paths| left.retain(|path| paths.contains(path)));
    for excluded in operands.iter().filter_map(|operand| exact_paths(operand, holds)) {
        left.retain(|path| !excluded.contains(path));
    }
    let others = operands.iter().filter(|operand| !is_exact(operand)).cloned();
    Some(std::iter::once(Condition::literal(Fact::Located(Position::At, left), !holds)).chain(others).collect())
}

/// `(here & x) | (there & x)` is `(here | there) & x`.
fn factored(junction: Junction, operands: &[Condition]) -> Option<Vec<Condition>> {
    let split = |operand: &Condition| {
        let Shape::Join(_, parts) = operand.shape() else { return None };
        let is_place = |part: &Condition| matches!(fact_of(part, junction.decisive()), Some(Fact::Located(..)));
        let (places, rest): (Vec<_>, Vec<_>) = parts.iter().cloned().partition(is_place);
        <[Condition; 1]>::try_from(places).ok().map(|[place]| (place, rest))
    };
    by_group(
        operands,
        |operand| split(operand).map(|(_, rest)| rest),
        |rest, alike| {
            let places = Condition::join(junction, alike.iter().filter_map(|operand| Some(split(operand)?.0)));
            Condition::join(junction.dual(), std::iter::once(places).chain(rest.iter().cloned()))
        },
    )
}

/// Puts one operand in the place of all that have the same key. `None` if no two have.
fn by_group<'c, Key: Eq + Hash>(
    operands: &'c [Condition],
    key_of: impl Fn(&'c Condition) -> Option<Key>,
    unite: impl Fn(&Key, &[&Condition]) -> Condition,
) -> Option<Vec<Condition>> {
    let keys: Vec<_> = operands.iter().map(key_of).collect();
    let mut groups: HashMap<&Key, Vec<&Condition>> = HashMap::default();
    for (key, operand) in keys.iter().zip(operands) {
        key.iter().for_each(|key| groups.entry(key).or_default().push(operand));
    }
    let has_group = groups.values().any(|group| group.len() > 1);
    let replace = |(key, operand): (&Option<Key>, &Condition)| match key {
        None => Some(operand.clone()),
        Some(key) => groups.remove(key).map(|group| if group.len() > 1 { unite(key, &group) } else { operand.clone() }),
    };
    has_group.then(|| keys.iter().zip(operands).filter_map(replace).collect())
}

fn fact_of(condition: &Condition, holds: bool) -> Option<&Fact> {
    match condition.shape() {
        Shape::Literal(fact, own) if *own == holds => Some(fact),
        _ => None,
    }
}

fn exact_paths(condition: &Condition, holds: bool) -> Option<&BTreeSet<String>> {
    if let Fact::Located(Position::At, paths) = fact_of(condition, holds)? { Some(paths) } else { None }
}
