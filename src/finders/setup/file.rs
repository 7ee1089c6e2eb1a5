//! The configuration file as a finder needs it: to point at a line, and to reach what a key names.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::Spanned;
use url::Url;

use crate::Error;
use crate::format::{Diagnostic, Lines};

#[derive(Default)]
pub struct File {
    path: PathBuf,
    text: String,
}

impl File {
    pub fn new(path: &Path, text: String) -> Self {
        Self { path: path.to_owned(), text }
    }

    pub(super) fn parse<T: DeserializeOwned>(&self) -> Result<T, Error> {
        toml::from_str(&self.text)
            .map_err(|error| self.problem_at(error.span().map_or(0, |span| span.start), error.message()))
    }

    pub fn problem<T>(&self, value: &Spanned<T>, cause: impl Into<String>) -> Error {
        self.problem_at(value.span().start, cause)
    }

    pub fn problem_at(&self, offset: usize, cause: impl Into<String>) -> Error {
        let position = Lines::of(&self.text).position(offset);
        Error::from(Diagnostic::error(position, "configuration", cause)).in_file(&self.path)
    }

    /// The URL of a service. Messages about the service show it, so it may hold no login.
    pub fn url(&self, text: &Spanned<String>, [plain, secure]: [&str; 2]) -> Result<Url, Error> {
        let cause = match Url::parse(text.get_ref()) {
            Ok(url) if !url.username().is_empty() || url.password().is_some() => {
                "a URL may not hold a login; that has keys of its own".to_owned()
            }
            Ok(url) if url.has_host() && [plain, secure].contains(&url.scheme()) => return Ok(url),
            Ok(_) => format!("the URL must begin with {plain}:// or {secure}:// and a host"),
            Err(cause) => format!("the URL is malformed: {cause}"),
        };
        Err(self.problem(text, cause))
    }

    /// The secret that the key `NAME-file` or `NAME-env` points to.
    pub fn secret(
        &self,
        name: &str,
        file: Option<&Spanned<PathBuf>>,
        variable: Option<&Spanned<String>>,
    ) -> Result<Option<String>, Error> {
        let (read, source, span) = match (file, variable) {
            (None, None) => return Ok(None),
            (Some(_), Some(variable)) => {
                return Err(self.problem(variable, format!("give `{name}-file` or `{name}-env`, not both")));
            }
            (Some(file), None) => {
                let path = self.beside(file.get_ref());
                let read = std::fs::read_to_string(&path).map_err(|cause| cause.to_string());
                (read, path.display().to_string(), file.span())
            }
            (None, Some(variable)) => {
                // The error of `var` would show a value that is not Unicode.
                let read = std::env::var(variable.get_ref()).map_err(|_| "it is not set".to_owned());
                (read, format!("the variable {}", variable.get_ref()), variable.span())
            }
        };
        let cause = match read.as_deref().map(|secret| secret.trim_end_matches(['\r', '\n'])) {
            // LDAP takes an empty password for an anonymous login, which may be shown fewer groups.
            Ok("") => "it is empty",
            Ok(secret) => return Ok(Some(secret.to_owned())),
            Err(cause) => cause,
        };
        Err(self.problem_at(span.start, format!("cannot read the {name} from {source}: {cause}")))
    }

    /// The certificate authorities in a PEM file.
    pub fn authorities(&self, file: &Spanned<PathBuf>) -> Result<rustls::RootCertStore, Error> {
        let path = self.beside(file.get_ref());
        crate::http::read_authorities(&path)
            .map_err(|cause| self.problem(file, format!("cannot use {}: {cause}", path.display())))
    }

    fn beside(&self, path: &Path) -> PathBuf {
        self.path.with_file_name("").join(path)
    }
}
