//! Terms and small expressions. No text reaches a query but through [`string`] or [`iri`].

use oxrdf::LiteralRef;

/// An error, which an expression gives where it cannot tell.
pub const UNSURE: &str = "1/0";

pub fn string(text: &str) -> String {
    // `\u` is an escape before a query is parsed (SPARQL 1.1 §19.2), even after another backslash.
    let pieces: Vec<_> = text.split_inclusive('\\').collect();
    if !pieces.iter().skip(1).any(|piece| piece.starts_with(['u', 'U'])) {
        return LiteralRef::new_simple_literal(text).to_string();
    }
    format!("CONCAT({})", pieces.into_iter().map(string).collect::<Vec<_>>().join(", "))
}

/// `text` must be a valid IRI, which has nothing to escape.
pub fn iri(text: &str) -> String {
    format!("<{text}>")
}

pub fn xsd(name: &str) -> String {
    format!("<http://www.w3.org/2001/XMLSchema#{name}>")
}

pub fn or_else(test: &str, if_unsure: bool) -> String {
    format!("COALESCE({test}, {if_unsure})")
}

pub fn among(expression: &str, terms: impl IntoIterator<Item = String>) -> String {
    format!("{expression} IN ({})", terms.into_iter().collect::<Vec<_>>().join(", "))
}

pub fn matches(text: &str, pattern: &str) -> String {
    format!("REGEX({text}, {})", string(pattern))
}

/// In some engines `$` also matches before a last line end, so the text is given another end.
pub fn matches_whole(text: &str, pattern: &str) -> String {
    format!("REGEX(CONCAT({text}, \"!\"), {}, \"s\")", string(&format!("^({pattern})!$")))
}

pub fn replace(text: &str, pattern: &str, replacement: &str) -> String {
    format!("REPLACE({text}, {}, {})", string(pattern), string(replacement))
}
