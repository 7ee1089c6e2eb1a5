//! A condition as a Solr `fq`, over the fields of [`Document`].

mod document;
mod syntax;
mod term;

use std::cmp::Ordering;
use std::ops::Bound::{self, Excluded, Included, Unbounded};

pub use self::document::{Document, Fields, field_name};
use self::syntax::Field;
use self::term::Mark;
use super::fact::ancestors;
use super::{Attribute, Condition, Fact, Junction, Position, Shape, Source, ValueTest};
use crate::xacml::DataType;

const EVERYTHING: &str = "*:*";

pub fn write(condition: &Condition, fields: &Fields) -> String {
    // A document without the fields would pass every test of what a resource must not have.
    let mut clauses = vec![format!("+{}", Field(&fields.properties).term(term::FORMAT))];
    if condition.constant().is_none() {
        clauses.push(format!("+{}", Field(&fields.ancestors).term("/")));
        clauses.push(format!("+{}", Field(&fields.path).exists()));
    }
    match condition.shape() {
        Shape::Join(Junction::All, operands) => clauses.extend(operands.iter().map(|own| required(own, fields))),
        _ => clauses.push(required(condition, fields)),
    }
    clauses.join(" ")
}

/// A clause with its `+` or `-`. Every operator is written out, so `q.op` changes nothing.
fn required(condition: &Condition, fields: &Fields) -> String {
    match condition.shape() {
        Shape::Literal(fact, false) => format!("-{}", documents_with(fact, false, fields)),
        _ if condition.is_false() => format!("-{EVERYTHING}"),
        _ => format!("+{}", query(condition, fields)),
    }
}

fn query(condition: &Condition, fields: &Fields) -> String {
    match condition.shape() {
        Shape::Literal(fact, true) => documents_with(fact, true, fields),
        Shape::Literal(..) => all(vec![required(condition, fields)]),
        Shape::Join(Junction::All, operands) => all(operands.iter().map(|own| required(own, fields)).collect()),
        Shape::Join(Junction::Any, operands) => any(operands.iter().map(|own| query(own, fields)).collect()),
        Shape::Obstacle(_) => any(Vec::new()),
    }
}

fn all(mut clauses: Vec<String>) -> String {
    // In Lucene, exclusions alone match nothing.
    if clauses.iter().all(|clause| clause.starts_with('-')) {
        clauses.insert(0, format!("+{EVERYTHING}"));
    }
    format!("({})", clauses.join(" "))
}

fn any(queries: Vec<String>) -> String {
    match <[String; 1]>::try_from(queries) {
        Ok([only]) => only,
        Err(none) if none.is_empty() => all(vec![format!("-{EVERYTHING}")]),
        Err(several) => format!("({})", several.join(" OR ")),
    }
}

/// Unless `must_hold`, it also takes in those of which the index cannot tell.
fn documents_with(fact: &Fact, must_hold: bool, fields: &Fields) -> String {
    let properties = Field(&fields.properties);
    match fact {
        Fact::Located(Position::At, paths) => Field(&fields.path).terms(paths),
        Fact::Located(Position::Within, paths) => Field(&fields.ancestors).terms(paths),
        Fact::Located(Position::Below, paths) => {
            let is_topmost = |path: &&String| !ancestors(path).any(|ancestor| paths.contains(ancestor));
            let topmost = Field(&fields.path).terms(paths.iter().filter(is_topmost));
            all(vec![format!("+{}", Field(&fields.ancestors).terms(paths)), format!("-{topmost}")])
        }
        Fact::Located(Position::ChildOf, paths) => properties.terms(paths.iter().map(|path| term::parent(path))),
        Fact::Present(attribute) => properties.term(attribute.source.name()),
        Fact::Several(attribute) => properties.term(&Mark::Several.of(attribute)),
        Fact::Malformed(attribute) => {
            let counted = properties.terms([Mark::One, Mark::Several].map(|mark| mark.of(attribute)));
            all(vec![format!("+{}", properties.term(attribute.source.name())), format!("-{counted}")])
        }
        Fact::Value { attribute, test, passes } => {
            let mut queries = values(attribute, test, *passes, &properties);
            if !must_hold && may_concern_a_long_value(attribute, test, *passes) {
                queries.push(properties.term(&Mark::TooLong.of(attribute)));
            }
            any(queries)
        }
    }
}

fn may_concern_a_long_value(attribute: &Attribute, test: &ValueTest, passes: bool) -> bool {
    match test {
        ValueTest::Among(values) if passes => values.iter().any(|value| term::value(attribute, value).is_none()),
        _ => attribute.is_text() && attribute.source != Source::Path,
    }
}

fn values(attribute: &Attribute, test: &ValueTest, passes: bool, field: &Field<'_>) -> Vec<String> {
    let start = term::start_of_values(attribute);
    let matching = |expression: String| vec![field.regular_expression(&(syntax::literally(&start) + &expression))];
    let spans = match test {
        ValueTest::Among(values) if passes => {
            return vec![field.terms(values.iter().filter_map(|value| term::value(attribute, value)))];
        }
        ValueTest::EndsWith(end) => return matching(format!(".*{}", syntax::literally(end))),
        ValueTest::Contains(part) => return matching(format!(".*{}.*", syntax::literally(part))),
        ValueTest::Matches(expression) => return matching(format!("({})", expression.replace('/', r"\/"))),
        ValueTest::Among(values) => {
            let keys: std::collections::BTreeSet<_> = values.iter().map(term::key).collect();
            keys.into_iter().map(|key| (Included(key.clone()), Included(key))).collect()
        }
        ValueTest::StartsWith(prefix) => vec![(Included(prefix.clone()), after_all_with(prefix))],
        ValueTest::Compare { bound, .. } if bound.double().is_some_and(f64::is_nan) => Vec::new(),
        ValueTest::Compare { side, or_equal, bound } => {
            let bound = if *or_equal { Included(term::key(bound)) } else { Excluded(term::key(bound)) };
            let last = if attribute.data_type == DataType::Double { Excluded(term::NAN.into()) } else { Unbounded };
            vec![if *side == Ordering::Less { (Unbounded, bound) } else { (bound, last) }]
        }
    };
    let range = |(from, to): Span| {
        let within = |bound: Bound<String>| bound.map(|key| format!("{start}{key}"));
        let from = if from == Unbounded { Included(start.clone()) } else { within(from) };
        field.range(from, if to == Unbounded { after_all_with(&start) } else { within(to) })
    };
    if passes { spans } else { gaps(spans) }.into_iter().map(range).collect()
}

/// Of keys.
type Span = (Bound<String>, Bound<String>);

/// All that lies outside `spans`, which are in order.
fn gaps(spans: Vec<Span>) -> Vec<Span> {
    let beyond = |bound| match bound {
        Included(key) => Some(Excluded(key)),
        Excluded(key) => Some(Included(key)),
        Unbounded => None,
    };
    let (mut gaps, mut next) = (Vec::new(), Some(Unbounded));
    for (from, to) in spans {
        gaps.extend(next.zip(beyond(from)));
        next = beyond(to);
    }
    gaps.extend(next.map(|from| (from, Unbounded)));
    gaps
}

/// The upper end of the texts that begin with `prefix`.
fn after_all_with(prefix: &str) -> Bound<String> {
    let mut text = prefix.trim_end_matches(char::MAX).to_owned();
    let next = text.pop().and_then(|last| (last..=char::MAX).nth(1));
    next.map_or(Unbounded, |next| Excluded(format!("{text}{next}")))
}
