//! An error or a warning about a place in a document.

use std::fmt;
use std::sync::Arc;

use crate::xacml::policy::Position;
use crate::xacml::{is_unprintable, printable};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}

/// Sorts by file and then by place.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Diagnostic {
    pub file: Option<Arc<str>>,
    /// Line 0 means the file as a whole.
    pub position: Position,
    pub severity: Severity,
    /// A stable name for the kind of problem, so that tools need not match on wording.
    pub code: &'static str,
    pub message: String,
    pub hint: Option<String>,
}

impl Diagnostic {
    pub fn error(position: Position, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            file: None,
            position,
            severity: Severity::Error,
            code,
            message: printable_lines(message.into()),
            hint: None,
        }
    }

    pub fn warning(position: Position, code: &'static str, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(position, code, message) }
    }

    #[must_use]
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(printable_lines(hint.into())), ..self }
    }

    /// Hints at `suggestion` if there is one, and says `otherwise` if not.
    #[must_use]
    pub fn suggest(self, suggestion: Option<impl fmt::Display>, otherwise: &str) -> Self {
        self.hint(suggestion.map_or_else(|| otherwise.to_owned(), |name| format!("did you mean `{name}`?")))
    }

    #[must_use]
    pub fn in_file(self, file: &Arc<str>) -> Self {
        Self { file: Some(file.clone()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// A message may hold a file's name, a known id or another parser's words, none of them quoted.
fn printable_lines(text: String) -> String {
    if text.contains(is_unprintable) { text.split('\n').map(printable).collect::<Vec<_>>().join("\n") } else { text }
}

/// One line: `policies/embargo.xml:14: unknown function …; did you mean …?`
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file.as_deref().map(printable), self.position.line) {
            (Some(file), 0) => write!(f, "{file}: ")?,
            (Some(file), line) => write!(f, "{file}:{line}: ")?,
            (None, 0) => {}
            (None, line) => write!(f, "line {line}, column {}: ", self.position.column)?,
        }
        f.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for Diagnostic {}

/// Where the lines of a text begin.
#[derive(Debug)]
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn of(text: impl AsRef<[u8]>) -> Self {
        let bytes = text.as_ref();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|end| bytes.get(*end..end + 2) != Some(b"\r\n"));
        Self(std::iter::once(0).chain(ends.map(|end| end + 1)).collect())
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.0.partition_point(|start| *start <= offset);
        let start = self.0.get(line.saturating_sub(1)).copied().unwrap_or(0);
        Position { line: line as u32, column: (offset - start + 1) as u32 }
    }

    pub fn line<'t>(&self, text: &'t str, line: u32) -> Option<&'t str> {
        let start = *self.0.get((line as usize).checked_sub(1)?)?;
        text.get(start..)?.split(['\r', '\n']).next()
    }
}

/// The known name that `unknown` is most likely a slip for.
///
/// Identifiers share long prefixes, so it is their last parts that must be alike.
pub fn closest<S: AsRef<str>>(unknown: &str, known: impl IntoIterator<Item = S>) -> Option<S> {
    const LONGEST: usize = 300;
    let last_part = |name: &str| name.rsplit([':', '#', '/']).next().unwrap_or(name).to_lowercase();
    let wanted = (unknown.len() <= LONGEST).then(|| last_part(unknown))?;
    let tolerance = (wanted.len() / 4).clamp(1, 4);
    let near = known.into_iter().filter_map(|name| {
        let part = last_part(name.as_ref());
        let distance =
            (part.len().abs_diff(wanted.len()) <= tolerance).then(|| strsim::osa_distance(&wanted, &part))?;
        (distance <= tolerance).then(|| ((distance, strsim::levenshtein(unknown, name.as_ref())), name))
    });
    near.min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref()))).map(|(_, name)| name)
}
