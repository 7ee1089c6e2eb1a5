//! Orders a query's joins so that each pattern is reached with its subject known.
//!
//! Left to itself, `spareval` would begin `?resource :in ?c . ?c :curator "ada"` at either end, and
//! only one end can be looked up. It leaves lateral joins in the order that they have.

use std::mem;

use spargebra::Query;
use spargebra::algebra::GraphPattern;
use spargebra::term::TermPattern;

use super::walk::{self, Visitor};

pub fn along_links(mut query: Query) -> Query {
    walk::query(&mut query, &mut Order);
    query
}

struct Order;

impl Visitor for Order {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        if !matches!(pattern, GraphPattern::Bgp { .. } | GraphPattern::Join { .. }) {
            return;
        }
        let join = |so_far, next| {
            let (left, right) = (Box::new(so_far), Box::new(next));
            if is_plain(&right) { GraphPattern::Lateral { left, right } } else { GraphPattern::Join { left, right } }
        };
        *pattern = in_order(operands(mem::take(pattern))).into_iter().reduce(join).unwrap_or_default();
    }
}

/// Whether matching it once for each earlier solution is the same as joining it with them.
fn is_plain(pattern: &GraphPattern) -> bool {
    use GraphPattern::{Bgp, Join, Lateral, Path, Union};
    match pattern {
        Bgp { .. } | Path { .. } => true,
        Join { left, right } | Lateral { left, right } | Union { left, right } => is_plain(left) && is_plain(right),
        _ => false,
    }
}

/// What a join joins, with each triple pattern on its own.
fn operands(pattern: GraphPattern) -> Vec<GraphPattern> {
    let both = |left, right| operands(left).into_iter().chain(operands(right)).collect();
    match pattern {
        GraphPattern::Bgp { patterns } => {
            patterns.into_iter().map(|triple| GraphPattern::Bgp { patterns: vec![triple] }).collect()
        }
        GraphPattern::Join { left, right } => both(*left, *right),
        GraphPattern::Lateral { left, right } if is_plain(&right) => both(*left, *right),
        other => vec![other],
    }
}

/// As written, except that a pattern waits for the one that leads to its subject.
fn in_order(mut waiting: Vec<GraphPattern>) -> Vec<GraphPattern> {
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let lead_to = |others: &[GraphPattern], node| others.iter().filter_map(ends).any(|(_, object)| object == node);
        let is_ready = |operand| match ends(operand) {
            Some((subject @ (TermPattern::Variable(_) | TermPattern::BlankNode(_)), _)) => {
                lead_to(&ordered, subject) || !lead_to(&waiting, subject)
            }
            _ => true,
        };
        let next = waiting.iter().position(is_ready).unwrap_or(0);
        ordered.push(waiting.remove(next));
    }
    ordered
}

/// The subject and the object of a lone triple pattern or path.
fn ends(operand: &GraphPattern) -> Option<(&TermPattern, &TermPattern)> {
    match operand {
        GraphPattern::Bgp { patterns } => patterns.first().map(|triple| (&triple.subject, &triple.object)),
        GraphPattern::Path { subject, object, .. } => Some((subject, object)),
        _ => None,
    }
}
