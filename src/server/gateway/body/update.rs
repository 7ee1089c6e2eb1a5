//! A SPARQL Update, and the most that it could add and remove.

use oxrdf::{NamedNode, Term};
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::{GroundTermPattern, NamedNodePattern, TermPattern};
use spargebra::{GraphUpdateOperation, SparqlParser, Update};

use super::{Doubt, cost, too_large};
use crate::Limits;
use crate::finders::sparql::walk::{self, Visitor};
use crate::finders::{Change, Statements};
use crate::repository::{Path, Resource};
use crate::server::gateway::names::Names;
use crate::xacml::quoted;

/// `bytes` is `None` for a body that is too large to hold.
pub fn read_update(bytes: Option<&[u8]>, base: &str, limits: &Limits) -> Result<Update, Doubt> {
    let bytes = bytes.ok_or_else(|| Doubt::Reach(format!("an update where {}", too_large(limits))))?;
    let text = String::from_utf8_lossy(bytes);
    let mut update = parse(&text, base).map_err(|cause| {
        // Unread, it may still be one that Jena reads, and that makes Fedora fetch something.
        let spelt = unescaped(&text).to_ascii_lowercase();
        let mut words = spelt.split(|character: char| !character.is_ascii_alphabetic());
        if words.any(|word| {
            ["load", "loadsilent", "service", "servicesilent", "java"].iter().any(|own| word.ends_with(own))
        }) {
            Doubt::Reach(format!("an update that may load something, and where {cause}"))
        } else {
            Doubt::Effect(cause)
        }
    })?;
    let mut fetching = Fetching(false);
    for operation in &mut update.operations {
        match operation {
            GraphUpdateOperation::Load { .. } => fetching.0 = true,
            GraphUpdateOperation::DeleteInsert { pattern, .. } => walk::pattern(pattern, &mut fetching),
            _ => {}
        }
    }
    if fetching.0 { Err(Doubt::Reach("an update that loads something".into())) } else { Ok(update) }
}

fn parse(text: &str, base: &str) -> Result<Update, String> {
    // A parser that expands escapes first, as SPARQL 1.1 §19.2 says, would let one end a string or a comment.
    if escapes(text).any(|(_, _, character)| character.is_ascii() && !is_inert(character)) {
        return Err("the body has a \\u escape for a character of SPARQL's own syntax".into());
    }
    cost::check_update(text)?;
    let parser = SparqlParser::new().with_base_iri(base).map_err(|cause| cause.to_string())?;
    let parsed = parser.parse_update(text.trim_start_matches('\u{feff}'));
    parsed.map_err(|cause| format!("the body cannot be parsed: {}", quoted(&cause.to_string())))
}

fn is_inert(character: char) -> bool {
    !matches!(character, '"' | '\'' | '\\' | '<' | '>' | '\n' | '\r')
}

/// Where each escape begins and ends, with its character. Java lets the `u` be repeated.
fn escapes(text: &str) -> impl Iterator<Item = (usize, usize, char)> {
    text.match_indices('\\').filter_map(|(start, _)| {
        let rest = text.get(start + 1..)?;
        let (after, length) = match rest.strip_prefix('U') {
            Some(after) => (after, 8),
            None => (Some(rest.trim_start_matches('u')).filter(|after| after.len() < rest.len())?, 4),
        };
        let character = char::from_u32(u32::from_str_radix(after.get(..length)?, 16).ok()?)?;
        Some((start, text.len() - after.len() + length, character))
    })
}

fn unescaped(text: &str) -> String {
    let (mut plain, mut done) = (String::new(), 0);
    for (start, end, character) in escapes(text) {
        plain.extend(text.get(done..start));
        plain.push(character);
        done = end;
    }
    plain + text.get(done..).unwrap_or_default()
}

struct Fetching(bool);

impl Visitor for Fetching {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        self.0 |= match pattern {
            GraphPattern::Service { .. } => true,
            GraphPattern::Bgp { patterns } => {
                patterns.iter().any(|own| own.predicate.to_string().starts_with("<java:"))
            }
            _ => false,
        };
    }

    fn expression(&mut self, expression: &mut Expression) {
        self.0 |= matches!(expression, Expression::FunctionCall(Function::Custom(name), _) if name.as_str().starts_with("java:"));
    }
}

/// A `WHERE` is not evaluated: whatever a template could touch, it counts as touching.
pub fn effect_of_update(update: &Update, (path, old): (&Path, &Resource), names: &Names) -> Change {
    let mut change = Change::default();
    let Change { added, removed, overwrites } = &mut change;
    let note = |side: &mut Statements, predicate: &NamedNode, value: Option<Term>| {
        side.known.push((predicate.clone(), value.map(|value| names.local_term(value))));
    };
    let any_predicate = || Some("the update has a variable for a predicate".to_owned());
    for operation in &update.operations {
        match operation {
            GraphUpdateOperation::InsertData { data } => {
                data.iter().for_each(|quad| note(added, &quad.predicate, Some(quad.object.clone())));
            }
            GraphUpdateOperation::DeleteData { data } => {
                data.iter().for_each(|quad| note(removed, &quad.predicate, Some(quad.object.clone().into())));
            }
            GraphUpdateOperation::DeleteInsert { delete, insert, .. } => {
                *overwrites |= !delete.is_empty();
                for quad in delete {
                    match (&quad.predicate, &quad.object) {
                        (NamedNodePattern::Variable(_), _) => removed.doubt = any_predicate(),
                        (NamedNodePattern::NamedNode(predicate), GroundTermPattern::Variable(_)) => {
                            let held = old.description(path).filter(|triple| triple.predicate == *predicate);
                            let mut values: Vec<_> = held.map(|triple| Some(triple.object)).collect();
                            // The predicate is touched even if it has no value now.
                            values.extend(values.is_empty().then_some(None));
                            values.into_iter().for_each(|value| note(removed, predicate, value));
                        }
                        (NamedNodePattern::NamedNode(predicate), value) => {
                            note(removed, predicate, TermPattern::from(value.clone()).try_into().ok());
                        }
                    }
                }
                for quad in insert {
                    match &quad.predicate {
                        NamedNodePattern::Variable(_) => added.doubt = any_predicate(),
                        NamedNodePattern::NamedNode(predicate) => {
                            note(added, predicate, quad.object.clone().try_into().ok())
                        }
                    }
                }
            }
            _ => return Change::unknown("the update acts on a whole graph"),
        }
    }
    change
}
