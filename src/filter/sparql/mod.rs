//! A condition as a SPARQL 1.1 group pattern on `?resource`, over the repository's own triples.

mod path;
mod syntax;
mod text;
mod value;

pub use self::path::Base;
use self::syntax::{UNSURE, iri, or_else};
use super::{Attribute, Condition, Fact, Junction, Shape, Source};

pub fn write(condition: &Condition, base: &Base) -> String {
    // A group cannot see the variables around it. A path of no steps binds `?resource` here too, once for
    // each node, and costs nothing where the engine already has it.
    let mut lines = vec!["?resource <urn:trilby:itself>? ?resource .".to_owned()];
    lines.extend(base.bindings());
    lines.push("FILTER EXISTS { ?resource ?trilby_predicate ?trilby_object }".into());
    lines.push(format!("FILTER({})", base.names_a_resource()));
    lines.push(format!("FILTER({})", expression(condition, base, 1)));
    format!("{{\n  {}\n}}", lines.join("\n  "))
}

fn expression(condition: &Condition, base: &Base, depth: usize) -> String {
    match condition.shape() {
        Shape::Join(junction, operands) if operands.is_empty() => (*junction == Junction::All).to_string(),
        Shape::Join(junction, operands) => {
            let operands: Vec<_> = operands.iter().map(|operand| expression(operand, base, depth + 1)).collect();
            let operator = if *junction == Junction::All { "&&" } else { "||" };
            format!("({})", operands.join(&format!("\n{}{operator} ", "  ".repeat(depth + 1))))
        }
        Shape::Literal(fact, true) => holds(fact, true, base),
        Shape::Literal(fact, false) => format!("!({})", holds(fact, false, base)),
        Shape::Obstacle(_) => false.to_string(),
    }
}

/// Where it cannot be told, it is false if it `must_hold` and true if not.
fn holds(fact: &Fact, must_hold: bool, base: &Base) -> String {
    match fact {
        Fact::Located(position, paths) => base.located(*position, paths, must_hold),
        Fact::Present(attribute) => format!("EXISTS {{ {} }}", objects(attribute, "?trilby_object")),
        Fact::Several(attribute) => several(attribute, must_hold, base),
        Fact::Malformed(attribute) => {
            let test = match must_hold {
                true => value::is_surely_malformed("?trilby_term", attribute.data_type),
                false => "isBlank(?trilby_term) || !BOUND(?trilby_value)".into(),
            };
            some_value(attribute, base, &test)
        }
        Fact::Value { attribute, test, passes } => {
            // A value that fails is found by doubting in the other direction.
            let passing = match attribute.source {
                Source::Path => path::passes(test, must_hold == *passes),
                Source::Uri => value::passes(&path::uri(), attribute.data_type, test, must_hold == *passes),
                Source::Property { .. } => {
                    value::passes("?trilby_value", attribute.data_type, test, must_hold == *passes)
                }
            };
            let test = or_else(&if *passes { passing } else { format!("!({passing})") }, !must_hold);
            if let Source::Property { .. } = attribute.source { some_value(attribute, base, &test) } else { test }
        }
    }
}

/// Whether `test` holds for some `?trilby_term`, which is `?trilby_value` once converted.
fn some_value(attribute: &Attribute, base: &Base, test: &str) -> String {
    let conversion = value::conversion("?trilby_term", attribute.data_type, base);
    format!("EXISTS {{ {} {conversion} FILTER({test}) }}", objects(attribute, "?trilby_term"))
}

fn several(attribute: &Attribute, must_hold: bool, base: &Base) -> String {
    let (one, other) = ("?trilby_term", "?trilby_other");
    let Source::Property { predicate, other_name } = &attribute.source else { return false.to_string() };
    if other_name.is_none() {
        // The same triple of a binary and of its description counts twice.
        let two = |first, second, test| {
            format!("EXISTS {{ {first} {0} {one} . {second} {0} {other}{test} }}", iri(predicate))
        };
        let distinct = format!(" FILTER(!sameTerm({one}, {other}))");
        let pairs = [
            ("?resource", "?resource", &*distinct),
            (DESCRIPTION, DESCRIPTION, &distinct),
            ("?resource", DESCRIPTION, ""),
        ];
        return format!("({})", pairs.map(|(first, second, test)| two(first, second, test)).join(" || "));
    }
    let [first, second] = [one, other].map(|term| value::text(term, attribute.data_type, base));
    let differ = match must_hold {
        true => format!(
            "IF({}, {UNSURE}, {first} != {second})",
            text::may_be_unnormalized(&format!("CONCAT({first}, {second})"))
        ),
        false => format!("{first} != {second}"),
    };
    format!(
        "EXISTS {{ {} {} FILTER({}) }}",
        objects(attribute, one),
        objects(attribute, other),
        or_else(&differ, !must_hold)
    )
}

/// What is said of a binary's description is said of the binary.
const DESCRIPTION: &str = "?trilby_description";

fn objects(attribute: &Attribute, variable: &str) -> String {
    let Source::Property { predicate, other_name } = &attribute.source else { return String::new() };
    let names: Vec<_> = std::iter::once(&**predicate).chain(*other_name).map(iri).collect();
    ["?resource", DESCRIPTION].map(|subject| format!("{{ {subject} {} {variable} }}", names.join("|"))).join(" UNION ")
}
