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

/// An update with each string and IRI shrunk to its first character, and each comment to a space.
#[derive(Default)]
struct Outline<'t> {
    syntax: String,
    longest_token: usize,
    deepest: usize,
    minus_signs: usize,
    /// From where strings can no longer be told for sure. All of it counts as syntax, and as one token.
    unsure: &'t str,
}

impl<'t> Outline<'t> {
    fn of(mut rest: &'t str) -> Self {
        let (mut outline, mut depth, mut parentheses) = (Self::default(), 0_usize, 0_usize);
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '<' if parentheses > 0 && !outline.expects_operand() && is_plain_either_way(rest) => 1,
                '<' if parentheses > 0 && !outline.expects_operand() => break,
                _ => token_length(rest).unwrap_or(first.len_utf8()),
            };
            match first {
                '(' => (depth, parentheses) = (depth + 1, parentheses + 1),
                ')' => (depth, parentheses) = (depth.saturating_sub(1), parentheses.saturating_sub(1)),
                '{' | '[' => depth += 1,
                '}' | ']' => depth = depth.saturating_sub(1),
                '-' if parentheses > 0 => outline.minus_signs += 1,
                _ => {}
            }
            outline.syntax.push(if first == '#' { ' ' } else { first });
            (outline.longest_token, outline.deepest) = (outline.longest_token.max(length), outline.deepest.max(depth));
            rest = rest.get(length..).unwrap_or_default();
        }
        outline.deepest = outline.deepest.max(depth + rest.matches(['(', '{', '[']).count());
        Self { unsure: rest, ..outline }
    }

    /// Within parentheses a `<` begins an IRI for sure only here. Elsewhere it may be an operator.
    fn expects_operand(&self) -> bool {
        self.syntax
            .chars()
            .rev()
            .take(64)
            .find(|own| !own.is_whitespace())
            .is_some_and(|last| "(,=&|!^+*/".contains(last))
    }

    fn count(&self, characters: &str) -> usize {
        self.syntax.chars().chain(self.unsure.chars()).filter(|own| characters.contains(*own)).count()
    }
}

/// Whether what follows a `<` holds nothing that would read differently inside an IRI and outside one.
fn is_plain_either_way(text: &str) -> bool {
    let ends = |own: &char| !(own.is_alphanumeric() || "-_.~:/?=&%+@$*!;,".contains(*own));
    text.chars()
        .skip(1)
        .find(ends)
        .is_none_or(|end| matches!(end, '>' | '<' | ' ' | '\t' | '\r' | '\n' | '"' | '{' | '}'))
        || !text.chars().skip(1).take_while(|own| !own.is_ascii_whitespace()).take(MOST_LINKS).any(|own| own == '>')
            && text.chars().take(MOST_LINKS).any(|own| own.is_ascii_whitespace())
}

pub fn check_update(text: &str) -> Result<(), String> {
    let outline = Outline::of(text);
    let words = outline.syntax.split(|own: char| own.is_whitespace() || "<\"',;".contains(own));
    let longest = words.map(str::len).fold(outline.longest_token.max(outline.unsure.len()), usize::max);
    let bases = outline.syntax.to_ascii_lowercase().split_whitespace().collect::<String>().matches("base<").count();
    within([
        (outline.deepest, MOST_LEVELS, "levels of brackets"),
        (
            outline.count("{|&+*/!^") + outline.minus_signs + outline.unsure.len() / 2,
            MOST_LINKS,
            "groups and operators",
        ),
        (bases, 2, "BASE declarations"),
        (longest.saturating_mul(outline.count(",;:<")), MOST_COPIED, "bytes once its terms are written out"),
    ])
}

fn within<const N: usize>(measures: [(usize, usize, &str); N]) -> Result<(), String> {
    let exceeded = measures.into_iter().find(|(measure, most, _)| measure > most);
    exceeded.map_or(Ok(()), |(_, most, what)| {
        Err(format!("the body is too intricate: it may have more than {most} {what}"))
    })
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
    let copied = (tally.context_bytes + tally.longest).saturating_mul(tally.values);
    within([
        (tally.terms, MOST_TERMS, "terms in its contexts"),
        (copied, MOST_COPIED, "bytes once its terms are written out"),
    ])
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
