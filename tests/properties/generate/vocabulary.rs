//! The attributes and values that policies and requests share. There are few, so that they meet often.

use fastrand::Rng;

use super::pick;
use crate::model::Category::{self, Action, Environment, Resource, Subject};
use crate::model::{Key, Moment, Type, Value};

const fn key(category: Category, id: &'static str, data_type: Type) -> Key {
    Key { category, data_type, id }
}

/// Some differ only in category, and some only in type (§7.3.4).
pub const KEYS: [Key; 14] = [
    key(Subject, "urn:test:name", Type::String),
    key(Subject, "urn:test:level", Type::Integer),
    key(Subject, "urn:test:staff", Type::Boolean),
    key(Resource, "urn:test:name", Type::String),
    key(Resource, "urn:test:size", Type::Integer),
    key(Resource, "urn:test:size", Type::Double),
    key(Resource, "urn:test:home", Type::Uri),
    key(Action, "urn:test:verb", Type::String),
    key(Environment, "urn:test:day", Type::Date),
    key(Environment, "urn:test:moment", Type::DateTime),
    FINDABLE[0],
    FINDABLE[1],
    FINDABLE[2],
    FINDABLE[3],
];

/// What the finder provides. A request may carry these too.
pub const FINDABLE: [Key; 4] = [
    key(Subject, "urn:test:group", Type::String),
    key(Resource, "urn:test:owner", Type::String),
    key(Resource, "urn:test:level", Type::Integer),
    key(Environment, "urn:test:site", Type::String),
];

pub const ISSUERS: [&str; 2] = ["registry", "Registry"];

/// Within what `interpreter::pattern` reads.
pub const PATTERNS: [&str; 12] =
    ["^re", "d$", "ea", "^read$", "^.ead", "r.*e", "^[a-m]", "^[0-9]+$", "^$", "^w|n$", "^-?[0-9]", "^caf.$"];

/// One of the few values that turn up everywhere or, now and then, one at the edge of its type.
pub fn value(rng: &mut Rng, data_type: Type) -> Value {
    let among = if rng.bool() { 4 } else { 10 };
    let position = rng.usize(..among);
    match data_type {
        Type::Integer if rng.u8(..25) == 0 => Value::Integer(pick(rng, &[i64::MAX, i64::MIN, 1 << 32])),
        Type::Double if rng.u8(..10) == 0 => Value::Double(pick(rng, &[f64::INFINITY, f64::NEG_INFINITY, 1e300])),
        _ => nth_value(rng, data_type, position),
    }
}

/// One of enough values to fill a large bag.
pub fn rarer_value(rng: &mut Rng, data_type: Type) -> Value {
    let position = rng.usize(..40);
    nth_value(rng, data_type, position)
}

fn nth_value(rng: &mut Rng, data_type: Type, position: usize) -> Value {
    const WORDS: [&str; 9] = ["read", "write", "2", "café", "Read", "admin", "", "-1", "<a & b>"];
    const INTEGERS: [i64; 6] = [1, 0, 2, 3, -1, -2];
    const DOUBLES: [f64; 7] = [1.0, 0.0, 2.5, -0.0, f64::NAN, -1.5, 0.1];
    let number = position as i64;
    match data_type {
        Type::String => {
            Value::String(WORDS.get(position).map_or_else(|| format!("word{position}"), |word| (*word).into()))
        }
        Type::Uri => Value::Uri(format!("http://example.org/{position}")),
        Type::Boolean => Value::Boolean(rng.bool()),
        Type::Integer => Value::Integer(INTEGERS.get(position).copied().unwrap_or(number)),
        Type::Double => Value::Double(DOUBLES.get(position).copied().unwrap_or(number as f64 / 2.0)),
        // The ends of long months, which adding months has to cut short.
        Type::Date => Value::Date(Moment::midnight(2027 + number / 6, [1, 3, 12][position % 3], 31 - number / 3 % 2)),
        Type::DateTime => {
            // The zone changes the spelling and not the instant.
            let zone = pick(rng, &[0, 0, -5, 10]);
            let hour = 48 + 5 * number + zone;
            Value::DateTime(Moment {
                second: (hour % 24 * 3_600) as f64,
                zone,
                ..Moment::midnight(2030, 1, hour / 24 + 1)
            })
        }
        Type::Months => Value::Months(pick(rng, &[-13, -1, 0, 1, 2, 11, 12])),
        Type::Time | Type::IpAddress => unreachable!("no generated attribute has the type {data_type:?}"),
    }
}
