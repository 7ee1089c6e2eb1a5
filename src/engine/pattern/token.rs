//! Resolves escapes (XSD §F.1.1, and those of Java that have one meaning), so the parser never sees a backslash.

use std::str::Chars;

use super::char_set::CharSet;
use super::{Cause, PatternError};

#[derive(Debug)]
pub(super) enum Token {
    /// A character without an escape, which may be an operator.
    Bare(char),
    /// A character that stands for itself.
    Escaped(char),
    /// `names_case` marks `\p{Lu}`, `\p{Ll}`, `\p{Lt}` and their complements.
    Set {
        set: CharSet,
        names_case: bool,
    },
    WordBoundary,
}

/// Each token with the position of its first character.
pub(super) fn tokenize(source: &str) -> Result<Vec<(usize, Token)>, PatternError> {
    let mut scanner = Scanner { rest: source.chars(), position: 1 };
    let mut tokens = Vec::with_capacity(source.len());
    let mut quoting = false;
    loop {
        let position = scanner.position;
        if scanner.eat(if quoting { r"\E" } else { r"\Q" }) {
            quoting = !quoting;
            continue;
        }
        let token = match scanner.next() {
            None => return Ok(tokens),
            Some(c) if quoting => Token::Escaped(c),
            Some('\\') => scanner.escape().map_err(|cause| cause.at(position))?,
            Some(c) => Token::Bare(c),
        };
        tokens.push((position, token));
    }
}

struct Scanner<'a> {
    rest: Chars<'a>,
    position: usize,
}

impl Scanner<'_> {
    fn next(&mut self) -> Option<char> {
        self.position += 1;
        self.rest.next()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.rest.as_str().strip_prefix(prefix) else { return false };
        self.rest = rest.chars();
        self.position += prefix.chars().count();
        true
    }

    fn escape(&mut self) -> Result<Token, Cause> {
        Ok(match self.next().ok_or(Cause::TrailingBackslash)? {
            'n' => Token::Escaped('\n'),
            'r' => Token::Escaped('\r'),
            't' => Token::Escaped('\t'),
            'x' => Token::Escaped(self.hex(2).and_then(char::from_u32).ok_or(Cause::MalformedCode)?),
            'u' => Token::Escaped(self.utf16().ok_or(Cause::MalformedCode)?),
            'b' => Token::WordBoundary,
            c @ ('p' | 'P') => self.property(c == 'P')?,
            '1'..='9' | 'k' => return Err(Cause::BackReference),
            c if c.is_ascii_punctuation() || c == ' ' => Token::Escaped(c),
            c => Token::Set { set: CharSet::for_escape(c).ok_or(Cause::UnknownEscape(c))?, names_case: false },
        })
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |code, _| Some(code * 16 + self.next()?.to_digit(16)?))
    }

    /// Java writes a character beyond U+FFFF as two escapes.
    fn utf16(&mut self) -> Option<char> {
        let first = self.hex(4)?;
        char::from_u32(first).or_else(|| {
            let second = self.eat(r"\u").then(|| self.hex(4))??;
            char::decode_utf16([first.try_into().ok()?, second.try_into().ok()?]).next()?.ok()
        })
    }

    fn property(&mut self, negated: bool) -> Result<Token, Cause> {
        let braced = self.rest.as_str().strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let (name, rest) = braced.ok_or(Cause::MalformedProperty)?;
        let set = CharSet::for_property(name).ok_or_else(|| Cause::UnknownProperty(name.to_owned()))?;
        self.rest = rest.chars();
        self.position += name.len() + "{}".len();
        let set = if negated { set.negated() } else { set };
        Ok(Token::Set { set, names_case: matches!(name, "Lu" | "Ll" | "Lt") })
    }
}
