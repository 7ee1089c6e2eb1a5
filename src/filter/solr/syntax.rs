//! Queries on one field, in the syntax of Solr's standard parser. No text reaches it but through [`escaped`].

use std::collections::HashSet;
use std::fmt::Write;
use std::ops::Bound;

pub struct Field<'n>(pub &'n str);

impl Field<'_> {
    pub fn exists(&self) -> String {
        format!("{}:*", self.0)
    }

    pub fn term(&self, term: &str) -> String {
        format!("{}:\"{}\"", self.0, escaped(term))
    }

    /// However many there are, they count as one clause towards `maxBooleanClauses`.
    pub fn terms(&self, terms: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        let terms: Vec<_> = terms.into_iter().collect();
        let terms: Vec<&str> = terms.iter().map(AsRef::as_ref).collect();
        match *terms {
            [only] => self.term(only),
            _ if terms.iter().all(|term| !term.contains(',')) => {
                format!("{{!terms f={} v='{}'}}", self.0, escaped(&terms.join(",")))
            }
            // The terms parser has no escape for its separator.
            _ => {
                let taken: HashSet<_> = terms.iter().flat_map(|term| term.chars()).collect();
                let separator: String = (';'..=char::MAX).filter(|free| !taken.contains(free)).take(1).collect();
                let (list, separator) = (escaped(&terms.join(&separator)), escaped(&separator));
                format!("{{!terms f={} separator='{separator}' v='{list}'}}", self.0)
            }
        }
    }

    pub fn range(&self, from: Bound<String>, to: Bound<String>) -> String {
        let end = |bound: Bound<String>, closed, open| match bound {
            Bound::Included(term) => (closed, format!("\"{}\"", escaped(&term))),
            Bound::Excluded(term) => (open, format!("\"{}\"", escaped(&term))),
            Bound::Unbounded => (closed, "*".to_owned()),
        };
        let ((opening, from), (closing, to)) = (end(from, '[', '{'), end(to, ']', '}'));
        format!("{}:{opening}{from} TO {to}{closing}", self.0)
    }

    /// It is a query of its own, since between slashes there is no escape for a line end.
    pub fn regular_expression(&self, expression: &str) -> String {
        format!("{{!lucene v='{}'}}", escaped(&format!("{}:/({expression})/", self.0)))
    }
}

/// A Lucene regular expression that matches just `text`.
pub fn literally(text: &str) -> String {
    let escape = |character: char| character.is_ascii_punctuation().then_some('\\').into_iter().chain([character]);
    text.chars().flat_map(escape).collect()
}

/// For between quotes of either kind. It also hides `${…}`, which Solr expands before it parses.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_ascii_alphanumeric() || "/:;#|._-,+@%*()[]".contains(character) {
            escaped.push(character);
        } else {
            character.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(escaped, "\\u{unit:04X}"));
        }
    }
    escaped
}
