//! Puts a user's text in a message so that it cannot steer a terminal, or pass for the words around it.

use std::borrow::Cow;

const LONGEST_QUOTE: usize = 160;

/// A control character, a line separator, or one that changes the direction in which the rest is shown.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The whole text, with what is unprintable escaped.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let mut shown = String::new();
    text.chars().for_each(|character| push_printable(&mut shown, character));
    shown.into()
}

/// Between backticks: escaped, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    with_quotes([("", text)])
}

/// Each text, quoted, after the words that lead up to it.
#[inline]
pub fn with_quotes<const N: usize>(parts: [(&str, &str); N]) -> String {
    let length = |(words, text): &(&str, &str)| words.len() + text.len().min(LONGEST_QUOTE) + "``".len();
    let mut shown = String::with_capacity(parts.iter().map(length).sum());
    for (words, text) in parts {
        shown.push_str(words);
        shown.push('`');
        push_quote(&mut shown, text);
        shown.push('`');
    }
    shown
}

fn push_quote(shown: &mut String, text: &str) {
    let is_plain = |byte| matches!(byte, b' '..=b'~') & (byte != b'`');
    if text.len() <= LONGEST_QUOTE && text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return shown.push_str(text);
    }
    for character in text.chars().take(LONGEST_QUOTE) {
        match character {
            '`' => shown.extend(character.escape_unicode()),
            _ => push_printable(shown, character),
        }
    }
    if text.chars().nth(LONGEST_QUOTE).is_some() {
        shown.push('…');
    }
}

fn push_printable(shown: &mut String, character: char) {
    if is_unprintable(character) { shown.extend(character.escape_default()) } else { shown.push(character) }
}
