//! Why Trilby could not be set up, or could not take a change.

use std::fmt;
use std::path::Path;

use crate::format::Diagnostic;
use crate::xacml::policy::Position;

/// Policies, a repository or a listener could not be loaded or opened.
///
/// `Display` gives every problem on a line of its own, with its place and cause, in words that may
/// change between releases.
#[derive(Debug, Clone)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Diagnostic::error(Position::default(), "failed", message).into()
    }

    pub(crate) fn in_file(self, file: &Path) -> Self {
        let name = file.display().to_string().into();
        Self(self.0.into_iter().map(|problem| problem.in_file(&name)).collect())
    }

    pub(crate) fn about(file: &Path, cause: impl fmt::Display) -> Self {
        Self::new(cause.to_string()).in_file(file)
    }

    /// Fails with the errors among `diagnostics`, if there are any.
    pub(crate) fn unless_sound<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Result<(), Self> {
        let errors: Vec<_> = diagnostics.into_iter().filter(|problem| problem.is_error()).cloned().collect();
        if errors.is_empty() { Ok(()) } else { Err(Self(errors)) }
    }

    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}

/// Reads a whole file, naming it if that fails.
pub(crate) fn read_file(file: &Path) -> Result<Vec<u8>, Error> {
    std::fs::read(file).map_err(|cause| Error::about(file, cause))
}
