//! The functions whose arguments are all evaluated first (§A.3).

use std::cmp::Ordering;

use super::{Error, departures, pattern};
use crate::model::{Function, Moment, Value};

/// What an expression evaluates to.
#[derive(Debug)]
pub enum Operand {
    One(Value),
    Bag(Vec<Value>),
}

impl Operand {
    pub fn is_true(&self) -> bool {
        matches!(self, Self::One(Value::Boolean(true)))
    }

    pub fn into_values(self) -> Vec<Value> {
        match self {
            Self::One(value) => vec![value],
            Self::Bag(values) => values,
        }
    }

    fn one(&self) -> &Value {
        let Self::One(value) = self else { panic!("a bag stands where one value is due") };
        value
    }

    fn bag(&self) -> &[Value] {
        let Self::Bag(values) = self else { panic!("one value stands where a bag is due") };
        values
    }
}

impl From<bool> for Operand {
    fn from(truth: bool) -> Self {
        Self::One(Value::Boolean(truth))
    }
}

pub fn apply(function: Function, arguments: &[Operand]) -> Result<Operand, Error> {
    use Operand::{Bag, One};
    Ok(match (function, arguments) {
        // §A.3.10
        (Function::OneAndOnly(_), [Bag(bag)]) if bag.len() == 1 => One(bag[0].clone()),
        (Function::OneAndOnly(_), _) => return Err(Error::PROCESSING),
        (Function::BagSize(_), [Bag(bag)]) => One(Value::Integer(bag.len() as i64)),
        (Function::IsIn(_), [One(value), Bag(bag)]) => is_in(value, bag).into(),
        (Function::Bag(_), values) => Bag(values.iter().map(Operand::one).cloned().collect()),
        // §A.3.11
        (Function::Intersection(_), [Bag(left), Bag(right)]) => {
            Bag(distinct(left.iter().filter(|one| is_in(one, right))))
        }
        (Function::AtLeastOneMemberOf(_), [Bag(left), Bag(right)]) => left.iter().any(|one| is_in(one, right)).into(),
        (Function::Union(_), bags) => Bag(distinct(bags.iter().flat_map(Operand::bag))),
        (Function::Subset(_), [Bag(left), Bag(right)]) => is_subset(left, right).into(),
        (Function::SetEquals(_), [Bag(left), Bag(right)]) => (is_subset(left, right) && is_subset(right, left)).into(),
        (_, values) => One(of_values(function, &values.iter().map(Operand::one).collect::<Vec<_>>())?),
    })
}

/// A function from single values to a single value.
pub fn of_values(function: Function, arguments: &[&Value]) -> Result<Value, Error> {
    use Value::{Boolean, Date, Double, Integer, IpAddress, Months, String};
    Ok(match (function, arguments) {
        // §A.3.1
        (Function::Equal(_), [left, right]) => Boolean(equal(left, right)),
        (Function::EqualIgnoreCase, [String(left), String(right)]) => {
            Boolean(left.to_lowercase() == right.to_lowercase())
        }
        // §A.3.2
        (Function::Add(_) | Function::Subtract(_) | Function::Multiply(_) | Function::Divide(_) | Function::Mod, _) => {
            arguments[1..].iter().try_fold(arguments[0].clone(), |so_far, next| arithmetic(function, &so_far, next))?
        }
        (Function::Abs(_), [Integer(number)]) => departures::integer(i128::from(*number).abs())?,
        (Function::Abs(_), [Double(number)]) => Double(number.abs()),
        (Function::Floor, [Double(number)]) => Double(number.floor()),
        // §7.5 sets the rounding.
        (Function::Round, [Double(number)]) => Double(number.round_ties_even()),
        // §A.3.3, §A.3.4
        (Function::LowerCase, [String(text)]) => String(text.to_lowercase()),
        (Function::DoubleToInteger, [Double(number)]) if number.is_finite() => departures::integer(*number as i128)?,
        (Function::DoubleToInteger, _) => return Err(Error::PROCESSING),
        (Function::IntegerToDouble, [Integer(number)]) => Double(*number as f64),
        // §A.3.5
        (Function::Not, [Boolean(truth)]) => Boolean(!truth),
        // §A.3.6, §A.3.8
        (Function::Less(_), [left, right]) => Boolean(order(left, right).is_some_and(Ordering::is_lt)),
        (Function::LessOrEqual(_), [left, right]) => Boolean(order(left, right).is_some_and(Ordering::is_le)),
        (Function::Greater(_), [left, right]) => Boolean(order(left, right).is_some_and(Ordering::is_gt)),
        (Function::GreaterOrEqual(_), [left, right]) => Boolean(order(left, right).is_some_and(Ordering::is_ge)),
        // §A.3.7
        (Function::AddMonths, [Date(date), Months(more)]) => Date(months_after(*date, *more)),
        // §A.3.9
        (Function::Concatenate, parts) => String(parts.iter().map(|part| part.text()).collect()),
        (Function::IntegerFromString, [String(text)]) => integer_from(text)?,
        (Function::StringFromInteger, [Integer(number)]) => String(number.to_string()),
        (Function::StartsWith, [String(part), String(whole)]) => Boolean(whole.starts_with(part)),
        (Function::EndsWith, [String(part), String(whole)]) => Boolean(whole.ends_with(part)),
        (Function::Contains, [String(part), String(whole)]) => Boolean(whole.contains(part)),
        // §A.3.13
        (Function::RegexpMatch, [String(pattern), String(text)]) => Boolean(pattern::matches(pattern, text)),
        (Function::IpAddressInRange, [String(range), IpAddress(address)]) => {
            Boolean(departures::is_in_range(range, *address))
        }
        _ => panic!("{function:?} does not take {arguments:?}"),
    })
}

fn equal(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Double(left), Value::Double(right)) => departures::doubles_equal(*left, *right),
        _ => order(left, right) == Some(Ordering::Equal),
    }
}

fn order(left: &Value, right: &Value) -> Option<Ordering> {
    use Value::{Boolean, Date, DateTime, Double, Integer, String, Time, Uri};
    match (left, right) {
        // UTF-8 sorts as its code points do.
        (String(left), String(right)) | (Uri(left), Uri(right)) => left.partial_cmp(right),
        (Boolean(left), Boolean(right)) => left.partial_cmp(right),
        (Integer(left), Integer(right)) => left.partial_cmp(right),
        (Double(left), Double(right)) => left.partial_cmp(right),
        (Date(left), Date(right)) | (Time(left), Time(right)) | (DateTime(left), DateTime(right)) => {
            left.instant().partial_cmp(&right.instant())
        }
        _ => panic!("{left:?} cannot be compared with {right:?}"),
    }
}

fn arithmetic(function: Function, left: &Value, right: &Value) -> Result<Value, Error> {
    match (left, right) {
        (Value::Integer(left), Value::Integer(right)) => {
            let (left, right) = (i128::from(*left), i128::from(*right));
            departures::integer(match function {
                Function::Add(_) => left + right,
                Function::Subtract(_) => left - right,
                Function::Multiply(_) => left * right,
                _ if right == 0 => return Err(Error::PROCESSING),
                Function::Mod => left % right,
                _ => left / right,
            })
        }
        (Value::Double(left), Value::Double(right)) => Ok(Value::Double(match function {
            Function::Add(_) => left + right,
            Function::Subtract(_) => left - right,
            Function::Multiply(_) => left * right,
            _ if *right == 0.0 => return Err(Error::PROCESSING),
            _ => left / right,
        })),
        _ => panic!("{function:?} does not take {left:?} and {right:?}"),
    }
}

/// XML Schema part 2, §3.3.13.1
fn integer_from(text: &str) -> Result<Value, Error> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Error::SYNTAX);
    }
    departures::integer(text.parse().unwrap_or(i128::MAX))
}

/// The same day of that month, or its last day (XML Schema part 2, appendix E).
fn months_after(date: Moment, more: i64) -> Moment {
    let months = date.year * 12 + date.month - 1 + more;
    let (year, month) = (months / 12, months % 12 + 1);
    let last_day = match month {
        2 if year % 400 == 0 || (year % 4 == 0 && year % 100 != 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    Moment { year, month, day: date.day.min(last_day), ..date }
}

fn is_in(value: &Value, bag: &[Value]) -> bool {
    bag.iter().any(|member| equal(value, member))
}

fn is_subset(part: &[Value], whole: &[Value]) -> bool {
    part.iter().all(|value| is_in(value, whole))
}

fn distinct<'a>(values: impl Iterator<Item = &'a Value>) -> Vec<Value> {
    let mut set = Vec::new();
    for value in values {
        if !is_in(value, &set) {
            set.push(value.clone());
        }
    }
    set
}
