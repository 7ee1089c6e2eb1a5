//! A value survives `Display` and `parse`.

use std::hash::{BuildHasher, RandomState};

use trilby::Value;

use crate::generate::text::{DATA_TYPES, spelling};
use crate::seeds;

#[test]
fn a_printed_value_parses_to_an_equal_one() {
    let hasher = RandomState::new();
    seeds::check(4, |rng| {
        for data_type in DATA_TYPES {
            let parse = |text: &str| Value::parse(data_type, text).unwrap_or_else(|error| panic!("{error}"));
            let written = spelling(rng, data_type);
            let value = parse(&written);
            let printed = value.to_string();
            let again = parse(&printed);
            assert_eq!(again.data_type(), data_type);
            assert_eq!(again, value, "{written:?} was printed as {printed:?}");
            assert_eq!(again.to_string(), printed, "{written:?} prints differently the second time");
            // The index finds values by their hash.
            assert_eq!(
                hasher.hash_one(&again),
                hasher.hash_one(&value),
                "{written:?} and {printed:?} hash differently"
            );
        }
    });
}
