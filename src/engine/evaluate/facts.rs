//! Says in words which comparisons made a test true or false.
//!
//! It goes through the operands in written order and stops where evaluation did, so it asks for nothing new.

use std::cell::Cell;

use super::Scope;
use crate::engine::expression::{Among, Bag, Call, Callee, Scalar, Test};
use crate::engine::function::{Body, Quantifier, SetTest};
use crate::xacml::explanation::{listed, short_name};
use crate::xacml::{DataType, Value, id, quoted};

/// Variables can make a test far larger than its text, so only this many of its parts are looked at.
const MOST_PARTS: usize = 200;
const MOST_FACTS: usize = 6;
/// How deep into a computed value its name goes.
const NAME_DEPTH: usize = 3;

/// One side of a comparison.
struct Operand {
    /// `None` for a constant.
    name: Option<String>,
    values: Vec<Value>,
    /// What to call it if it is the clock.
    moment: Option<&'static str>,
}

impl Scope<'_> {
    pub(super) fn facts(&self, test: &Test) -> String {
        let mut facts = Vec::new();
        self.gather(test, &mut facts, &Cell::new(MOST_PARTS));
        facts.dedup();
        let more = if facts.len() > MOST_FACTS { "; and more" } else { "" };
        facts.truncate(MOST_FACTS);
        facts.join("; ") + more
    }

    fn gather(&self, test: &Test, facts: &mut Vec<String>, parts: &Cell<usize>) {
        let (Some(left), Ok(truth)) = (parts.get().checked_sub(1), self.test(test)) else { return };
        parts.set(left);
        let mut junction = |operands: &[Test], decisive: bool| {
            let agreeing = operands.iter().filter(|operand| self.test(operand).is_ok_and(|own| own == truth));
            let count = if truth == decisive { 1 } else { MOST_FACTS + 1 };
            agreeing.take(count).for_each(|operand| self.gather(operand, facts, parts));
        };
        let fact = match test {
            Test::All(operands) | Test::AllStrictly(operands) => return junction(operands, false),
            Test::Any(operands) => return junction(operands, true),
            Test::Not(operand) => return self.gather(operand, facts, parts),
            Test::Boolean(scalar) if let Some(inner) = defined_test(scalar) => return self.gather(inner, facts, parts),
            Test::Constant(_) => format!("it is always {truth}"),
            Test::AtLeast(_, operands) => {
                format!("{} of the {} operands of n-of hold", if truth { "enough" } else { "too few" }, operands.len())
            }
            Test::Among(among) => self.among(among, truth),
            Test::Compare(comparison) => {
                let (callee, scalars) = &**comparison;
                compared(callee, &scalars.each_ref().map(|scalar| self.one(scalar)), truth)
            }
            Test::Quantified(quantifier, call) => self.quantified_fact(*quantifier, call, truth),
            Test::Sets(set_test, bags) => related(*set_test, &bags.each_ref().map(|bag| self.several(bag)), truth),
            Test::Boolean(scalar) => match &**scalar {
                Scalar::Call(call) => {
                    applied(&call.callee, &call.arguments.iter().map(|own| self.one(own)).collect::<Vec<_>>(), truth)
                }
                other => self.one(other).stated(),
            },
        };
        facts.push(fact);
    }

    fn among(&self, Among { slot, values: constants, .. }: &Among, truth: bool) -> String {
        let values = self.attribute(*slot, None, false, &mut None).map(<[Value]>::to_vec).unwrap_or_default();
        let attribute = Operand { name: Some(short_name(slot.id())), values, moment: None };
        related(
            SetTest::Overlap,
            &[attribute, Operand { name: None, values: constants.values().into(), moment: None }],
            truth,
        )
    }

    fn quantified_fact(&self, quantifier: Quantifier, Call { callee, arguments }: &Call<Bag>, truth: bool) -> String {
        let operands: Vec<_> = arguments.iter().map(|bag| self.several(bag)).collect();
        match &*operands {
            [first, second] if first.values.len() == 1 && second.values.len() == 1 => {
                compared(callee, &operands, truth)
            }
            _ if let Some(empty) = operands.iter().find(|own| own.values.is_empty()) => empty.stated(),
            _ => {
                let how_many = match (quantifier == Quantifier::Any, truth) {
                    (true, true) => "some",
                    (true, false) => "none",
                    (false, true) => "all",
                    (false, false) => "not all",
                };
                format!("{}, and {} holds for {how_many}", stated(&operands), called(callee, &operands))
            }
        }
    }

    fn one(&self, scalar: &Scalar) -> Operand {
        let values = self.value(scalar, &mut None).cloned().into_iter().collect();
        Operand::new(name_of(scalar, NAME_DEPTH), values)
    }

    fn several(&self, bag: &Bag) -> Operand {
        Operand::new(
            name_of_bag(bag, NAME_DEPTH),
            self.values_of(bag).map(|values| values.to_vec()).unwrap_or_default(),
        )
    }
}

impl Operand {
    fn new(name: Option<String>, values: Vec<Value>) -> Self {
        let clock = [(id::CURRENT_DATE, "today"), (id::CURRENT_DATE_TIME, "now"), (id::CURRENT_TIME, "now")];
        let moment = clock.into_iter().find(|(id, _)| name == Some(short_name(id))).map(|(_, word)| word);
        Self { name, values, moment }
    }

    fn shown(&self) -> String {
        listed(self.values.iter().map(shown))
    }

    /// As the subject of a sentence.
    fn stated(&self) -> String {
        match (self.name.as_deref().unwrap_or("the value"), self.values.len()) {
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

    /// What varies most makes the best subject.
    fn interest(&self) -> u8 {
        u8::from(self.name.is_some()) + u8::from(self.name.is_some() && self.moment.is_none())
    }
}

fn compared(callee: &Callee, operands: &[Operand], truth: bool) -> String {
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

fn related(set_test: SetTest, [first, second]: &[Operand; 2], truth: bool) -> String {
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

fn applied(callee: &Callee, operands: &[Operand], truth: bool) -> String {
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

fn shown(value: &Value) -> String {
    use DataType::{Boolean, Date, DateTime, Double, Integer, Time};
    match value.data_type() {
        Boolean | Integer | Double | Date | DateTime | Time => value.to_string(),
        _ => quoted(&value.written()),
    }
}

/// The test that a boolean variable stands for.
fn defined_test(scalar: &Scalar) -> Option<&Test> {
    match scalar {
        Scalar::Test(test) => Some(test),
        Scalar::Variable(variable) if let Bag::Single(inner) = &variable.definition => defined_test(inner),
        _ => None,
    }
}

fn name_of(scalar: &Scalar, depth: usize) -> Option<String> {
    match scalar {
        Scalar::Constant(_) => None,
        Scalar::OneAndOnly(bag) => name_of_bag(bag, depth),
        Scalar::Variable(variable) => name_of_bag(&variable.definition, depth),
        Scalar::BagSize(bag) => Some(format!("the count of {}", name_of_bag(bag, depth)?)),
        Scalar::Call(call) => Some(call_name(&call.callee.function.name, call.arguments.iter(), depth, argument)),
        Scalar::Test(_) | Scalar::Failed(_) => Some("a test".into()),
    }
}

fn name_of_bag(bag: &Bag, depth: usize) -> Option<String> {
    let of_bag = |bag: &Bag, depth| name_of_bag(bag, depth).unwrap_or_else(|| "…".into());
    Some(match bag {
        Bag::Constant(_) | Bag::Failed(_) => return None,
        Bag::Single(scalar) => return name_of(scalar, depth),
        Bag::Variable(variable) => return name_of_bag(&variable.definition, depth),
        Bag::Designator(designator) => short_name(designator.slot.id()),
        Bag::Selector(selector) => quoted(selector.path.written()),
        Bag::Of(scalars) => call_name("bag", scalars.iter(), depth, argument),
        Bag::Intersection(bags) => call_name("intersection", bags.iter(), depth, of_bag),
        Bag::Union(bags) => call_name("union", bags.iter(), depth, of_bag),
        Bag::Map(call) => call_name(&call.callee.function.name, call.arguments.iter(), depth, of_bag),
    })
}

fn argument(scalar: &Scalar, depth: usize) -> String {
    if let Scalar::Constant(value) = scalar {
        shown(value)
    } else {
        name_of(scalar, depth).unwrap_or_else(|| "…".into())
    }
}

fn call_name<T>(
    function: &str,
    arguments: impl ExactSizeIterator<Item = T>,
    depth: usize,
    name: impl Fn(T, usize) -> String,
) -> String {
    let inside = depth.checked_sub(1).map(|depth| listed(arguments.map(|argument| name(argument, depth))));
    format!("{function}({})", inside.as_deref().unwrap_or("…"))
}
