//! Turns down a body that would take a parser too much time, stack or memory. Anyone can send one.

use serde_json::Value;

/// How many times the largest body its graph may take in memory.
pub const EXPANSION: usize = 32;

/// A bound on what a parser may copy: its longest token, times the places where that can be repeated.
const MOST_COPIED: usize = 256 << 20;
/// The SPARQL parser backtracks, so its time doubles with each level.
const MOST_LEVELS: usize = 12;
/// Each of a chain of operators or groups is a level of the tree, and of the recursion over it.
const MOST_LINKS: usize = 4_000;
/// A JSON-LD term may be defined by the next, and so on.
const MOST_TERMS: usize = 4_000;

const TOO_INTRICATE: &str = "the body is too intricate to be read";

/// Until the first parenthesis, strings, IRIs and comments can be told for sure and are passed over.
/// After it a `<` may be an operator, so all that follows counts as syntax, and as one token.
pub fn check_update(text: &str) -> Result<(), String> {
    let (mut rest, mut syntax, mut longest) = (text, String::new(), 0);
    while let Some(first) = rest.chars().next().filter(|first| *first != '(') {
        let length = token_length(rest).unwrap_or(first.len_utf8());
        syntax.push(if first == '#' { ' ' } else { first });
        longest = longest.max(length);
        rest = rest.get(length..).unwrap_or_default();
    }
    let (mut depth, mut deepest) = (0_usize, 0);
    for character in syntax.chars() {
        depth =
            if "{[".contains(character) { depth + 1 } else { depth.saturating_sub("}]".contains(character).into()) };
        deepest = deepest.max(depth);
    }
    let count = |characters: &str| syntax.chars().chain(rest.chars()).filter(|own| characters.contains(*own)).count();
    let words = syntax.to_ascii_lowercase();
    let longest =
        syntax.split(|own: char| own.is_whitespace() || "<\"',;".contains(own)).map(str::len).fold(longest, usize::max);
    let is_modest = deepest.max(depth + rest.matches(['(', '{', '[']).count()) <= MOST_LEVELS
        && count("{|&+*/!^") + rest.matches('-').count() + rest.len() / 8 <= MOST_LINKS
        && words.split_whitespace().collect::<String>().matches("base<").count() <= 2
        && longest.max(rest.len()).saturating_mul(count(",;:<")) <= MOST_COPIED;
    if is_modest { Ok(()) } else { Err(TOO_INTRICATE.into()) }
}

/// Of the string, IRI, comment or escape that `text` begins with (SPARQL 1.1 §19.8).
fn token_length(text: &str) -> Option<usize> {
    let to_end_of = |opening: &str, closing: &[&str]| {
        let mut characters = text.strip_prefix(opening)?.char_indices();
        while let Some((offset, character)) = characters.next() {
            let ahead = text.get(opening.len() + offset..)?;
            if let Some(closing) = closing.iter().find(|closing| ahead.starts_with(**closing)) {
                return Some(opening.len() + offset + closing.len());
            } else if character == '\\' && opening.starts_with(['"', '\'']) {
                characters.next();
            }
        }
        Some(text.len())
    };
    let quoted = [r#"""""#, "'''", "\"", "'"].into_iter().find_map(|quote| to_end_of(quote, &[quote]));
    let escape = || Some(1 + text.strip_prefix('\\')?.chars().next()?.len_utf8());
    quoted.or_else(|| to_end_of("<", &[">"])).or_else(|| to_end_of("#", &["\n", "\r"])).or_else(escape)
}

#[derive(Default)]
struct Tally {
    values: usize,
    longest: usize,
    terms: usize,
    context_bytes: usize,
}

/// The JSON parser has bounded the depth already.
pub fn check_json(document: &Value) -> Result<(), String> {
    let mut tally = Tally::default();
    tally.add("", document, false);
    let is_modest =
        tally.terms <= MOST_TERMS && (tally.context_bytes + tally.longest).saturating_mul(tally.values) <= MOST_COPIED;
    if is_modest { Ok(()) } else { Err(TOO_INTRICATE.into()) }
}

impl Tally {
    fn add(&mut self, key: &str, value: &Value, is_in_context: bool) {
        let is_in_context = is_in_context || key == "@context";
        let bytes = key.len() + value.as_str().map_or(0, str::len);
        self.values += 1;
        self.longest = self.longest.max(bytes);
        if is_in_context {
            self.terms += 1;
            self.context_bytes += bytes;
        }
        match value {
            Value::Array(values) => values.iter().for_each(|value| self.add("", value, is_in_context)),
            Value::Object(members) => members.iter().for_each(|(key, value)| self.add(key, value, is_in_context)),
            _ => {}
        }
    }
}
