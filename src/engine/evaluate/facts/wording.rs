//! The words for one comparison.

use crate::engine::expression::Callee;
use crate::engine::function::{Body, Quantifier, SetTest};
use crate::xacml::explanation::listed;
use crate::xacml::{DataType, Value, quoted};

/// One side of a comparison.
pub struct Operand {
    /// `None` for a constant.
    pub name: Option<String>,
    pub values: Vec<Value>,
    /// What to call it if it is the clock.
    pub moment: Option<&'static str>,
}

impl Operand {
    fn shown(&self) -> String {
        listed(self.values.iter().map(shown))
    }

    /// As the subject of a sentence.
    pub fn stated(&self) -> String {
        match (self.name.as_deref().unwrap_or("a constant"), self.values.len()) {
            (name, 0) => format!("{name} has no value"),
            (name, 1) => format!("{name} is {}", self.shown()),
            (name, _) => format!("{name} has {}", self.shown()),
        }
    }

    /// As what the subject is compared with.
    fn mentioned(&self) -> String {
        match (self.moment, &self.name) {
            (Some(moment), _) => moment.to_owned(),
            (_, Some(name)) if self.values.is_empty() => format!("{name}, which has no value"),
            (_, Some(name)) => format!("{name} ({})", self.shown()),
            _ => self.shown(),
        }
    }

    /// After "each" or "some".
    fn ranged_over(&self) -> String {
        self.name.as_ref().map_or_else(|| format!("of {}", self.shown()), |name| format!("value of {name}"))
    }

    /// What varies most makes the best subject.
    fn interest(&self) -> u8 {
        u8::from(self.name.is_some()) + u8::from(self.name.is_some() && self.moment.is_none())
    }
}

pub fn compared(callee: &Callee, operands: &[Operand], truth: bool) -> String {
    let [first, second] = operands else { return applied(callee, operands, truth) };
    let is_turned = second.interest() > first.interest();
    let (subject, other) = if is_turned { (second, first) } else { (first, second) };
    let name = &callee.function.name;
    let relation = match callee.function.body {
        Body::Equal if truth && other.name.is_none() => return subject.stated(),
        Body::Equal if truth => "the same as",
        Body::Equal => "",
        Body::Order(_) => {
            let is_time = matches!(
                first.values.first().map(Value::data_type),
                Some(DataType::Date | DataType::DateTime | DataType::Time)
            );
            match (is_time, name.contains("less-than") != is_turned, name.ends_with("or-equal")) {
                (true, true, false) => "before",
                (true, true, true) => "at or before",
                (true, false, false) => "after",
                (true, false, true) => "at or after",
                (false, true, false) => "less than",
                (false, true, true) => "at most",
                (false, false, false) => "greater than",
                (false, false, true) => "at least",
            }
        }
        Body::Matching(_) if is_turned => "matching",
        _ => return applied(callee, operands, truth),
    };
    let words = [if truth { "" } else { "not" }, relation, &other.mentioned()].map(str::to_owned);
    format!("{}, {}", subject.stated(), words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
}

pub fn related(set_test: SetTest, [first, second]: &[Operand; 2], truth: bool) -> String {
    let (subject, other) = if second.interest() > first.interest() && set_test != SetTest::Subset {
        (second, first)
    } else {
        (first, second)
    };
    let relation = match (set_test, truth, subject.values.len(), other.values.len()) {
        (SetTest::Overlap, _, 0, _) if other.name.is_none() => "so not",
        (SetTest::Overlap, true, 1, _) if other.name.is_none() => return subject.stated(),
        (SetTest::Overlap, true, _, 1) => "which includes",
        (SetTest::Overlap, true, ..) => "sharing a value with",
        (SetTest::Overlap, false, 1, 1) => "not",
        (SetTest::Overlap, false, 1, _) => "not one of",
        (SetTest::Overlap, false, ..) => "sharing no value with",
        (SetTest::Subset, true, ..) => "all among",
        (SetTest::Subset, false, ..) => "not all among",
        (SetTest::Equal, true, ..) => "the same set as",
        (SetTest::Equal, false, ..) => "not the same set as",
    };
    format!("{}, {relation} {}", subject.stated(), other.mentioned())
}

/// §A.3.12
pub fn quantified(quantifier: Quantifier, callee: &Callee, operands: &[Operand], truth: bool) -> String {
    if let Some(empty) = operands.iter().find(|own| own.values.is_empty()) {
        return empty.stated();
    }
    let paired = |each: &Operand, some: &Operand| {
        let (each, some) = (each.ranged_over(), some.ranged_over());
        if truth {
            format!("holds for each {each} with some {some}")
        } else {
            format!("fails for some {each} with each {some}")
        }
    };
    let extent = match (quantifier, operands) {
        (_, [first, second]) if first.values.len() == 1 && second.values.len() == 1 => {
            return compared(callee, operands, truth);
        }
        (Quantifier::EachOfFirst, [first, second]) => paired(first, second),
        (Quantifier::EachOfSecond, [first, second]) => paired(second, first),
        (Quantifier::Any, _) => if truth { "holds for some" } else { "holds for none" }.into(),
        _ => if truth { "holds for all" } else { "does not hold for all" }.into(),
    };
    format!("{}, and {} {extent}", stated(operands), called(callee, operands))
}

pub fn applied(callee: &Callee, operands: &[Operand], truth: bool) -> String {
    let (known, call) = (stated(operands), called(callee, operands));
    format!("{known}{}{call} is {truth}", if known.is_empty() { "" } else { ", so " })
}

fn stated(operands: &[Operand]) -> String {
    operands.iter().filter(|own| own.name.is_some()).map(Operand::stated).collect::<Vec<_>>().join(" and ")
}

fn called(callee: &Callee, operands: &[Operand]) -> String {
    let arguments = operands.iter().map(|own| own.name.clone().unwrap_or_else(|| own.shown()));
    format!("{}({})", callee.function.name, listed(arguments))
}

pub fn shown(value: &Value) -> String {
    use DataType::{Boolean, Date, DateTime, Double, Integer, Time};
    match value.data_type() {
        Boolean | Integer | Double | Date | DateTime | Time => value.to_string(),
        _ => quoted(&value.written()),
    }
}
