//! The source line that a diagnostic points at.

use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use crate::format::{Diagnostic, Lines, decode};
use crate::xacml::is_unprintable;

/// Characters shown before and after the place. Generated policies are often one long line.
const BEFORE: usize = 50;
const AFTER: usize = 90;

pub struct Excerpt {
    pub text: String,
    /// The width of the text before the place.
    pub indent: usize,
    /// In characters, from 1.
    pub column: usize,
}

/// Holds one file at a time, since diagnostics come sorted by file.
#[derive(Default)]
pub struct Excerpts(Option<(Arc<str>, String, Lines)>);

impl Excerpts {
    pub fn of(&mut self, problem: &Diagnostic) -> Option<Excerpt> {
        let file = problem.file.as_ref().filter(|_| problem.position.line > 0)?;
        if self.0.as_ref().is_none_or(|(held, ..)| held != file) {
            let bytes = std::fs::metadata(&**file)
                .is_ok_and(|metadata| metadata.is_file())
                .then(|| std::fs::read(&**file))?
                .ok()?;
            let text = decode::xml(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes)).into_owned();
            self.0 = Some((file.clone(), text.clone(), Lines::of(text)));
        }
        let (_, text, lines) = self.0.as_ref()?;
        let line = lines.line(text, problem.position.line)?;
        let (before, after) =
            line.split_at(line.floor_char_boundary((problem.position.column as usize).saturating_sub(1)));
        let column = before.chars().count() + 1;
        let before = before.trim_start();
        let cut = before.chars().count().saturating_sub(BEFORE);
        let shown = format!("{}{}", if cut > 0 { "…" } else { "" }, printable(before.chars().skip(cut)));
        let rest = printable(after.chars().take(AFTER)) + if after.chars().nth(AFTER).is_some() { "…" } else { "" };
        Some(Excerpt { indent: shown.width(), text: shown + &rest, column })
    }
}

/// A policy's text must not steer the terminal.
fn printable(characters: impl Iterator<Item = char>) -> String {
    characters.map(|character| if is_unprintable(character) { ' ' } else { character }).collect()
}
