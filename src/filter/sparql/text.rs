//! Tests of text. XACML compares strings in normalization form C (§7.1.1), which SPARQL cannot make.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::syntax::{UNSURE, among, matches, matches_whole, string};
use super::value::operator;
use crate::filter::{ValueTest, has_one_spelling};
use crate::xacml::Value;

/// The characters without which a text is sure to be normalized. All are in the first three planes.
static DOUBTFUL: LazyLock<Vec<char>> = LazyLock::new(|| {
    let is_doubtful =
        |own: &char| canonical_combining_class(*own) != 0 || is_nfc_quick(std::iter::once(*own)) != IsNormalized::Yes;
    ('\u{300}'..'\u{30000}').filter(is_doubtful).collect()
});

pub fn may_be_unnormalized(text: &str) -> String {
    static CLASS: LazyLock<String> = LazyLock::new(|| {
        let runs = DOUBTFUL.chunk_by(|one, next| u32::from(*one) + 1 == u32::from(*next));
        let ranges = runs.map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run.iter().collect(),
        });
        format!("[{}]", ranges.collect::<String>())
    });
    matches(text, &CLASS)
}

/// A pattern for the first two bytes of each doubtful character, as percent escapes.
pub fn escaped_doubts() -> &'static str {
    static PATTERN: LazyLock<String> = LazyLock::new(|| {
        let start = |own: &char| own.to_string().bytes().take(2).map(|byte| format!("%{byte:02X}")).collect();
        DOUBTFUL.iter().map(start).collect::<BTreeSet<String>>().into_iter().collect::<Vec<_>>().join("|")
    });
    &PATTERN
}

/// The two usual spellings of a string, which are often one.
pub fn spellings(value: &Value) -> BTreeSet<String> {
    let text = value.text().unwrap_or_default();
    [text.to_owned(), text.nfd().collect()].into()
}

/// Whether a string passes `test`. It is an error where normalizing might make it fail if it
/// `must_pass`, or pass if not.
pub fn passes(text: &str, test: &ValueTest, must_pass: bool) -> String {
    let passing = match test {
        ValueTest::Among(values) => among(text, values.iter().flat_map(spellings).map(|own| string(&own))),
        _ => passes_as_written(text, test),
    };
    if depends_on_spelling(test, must_pass) {
        return format!("IF({}, {UNSURE}, {passing})", may_be_unnormalized(text));
    }
    passing
}

pub fn depends_on_spelling(test: &ValueTest, must_pass: bool) -> bool {
    // An accent that follows can make another character of these.
    let takes_accents = |last: char| !last.is_ascii() || last.is_ascii_alphabetic() || "<=>".contains(last);
    match test {
        ValueTest::Among(values) => !must_pass && !values.iter().filter_map(Value::text).all(has_one_spelling),
        ValueTest::EndsWith(end) => !has_one_spelling(end),
        ValueTest::StartsWith(part) | ValueTest::Contains(part) => {
            !has_one_spelling(part) || (must_pass && part.ends_with(takes_accents))
        }
        ValueTest::Compare { .. } | ValueTest::Matches(_) => true,
    }
}

pub fn passes_as_written(text: &str, test: &ValueTest) -> String {
    let constant = |value: &Value| string(value.text().unwrap_or_default());
    match test {
        ValueTest::Among(values) => among(text, values.iter().map(constant)),
        ValueTest::StartsWith(start) => format!("STRSTARTS({text}, {})", string(start)),
        ValueTest::EndsWith(end) => format!("STRENDS({text}, {})", string(end)),
        ValueTest::Contains(part) => format!("CONTAINS({text}, {})", string(part)),
        ValueTest::Matches(pattern) => matches_whole(text, pattern),
        // Engines in Java order UTF-16 units, which from here on is not the order of characters.
        ValueTest::Compare { bound, .. } if bound.written().chars().any(|own| own >= '\u{E000}') => UNSURE.into(),
        ValueTest::Compare { side, or_equal, bound } => {
            format!("{text} {} {}", operator(*side, *or_equal), constant(bound))
        }
    }
}
