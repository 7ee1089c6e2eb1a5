//! One table of `finders.sparql`: a source of triples, and the attributes that it supplies.

use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// Without one, the queries run over the repository.
    pub(super) endpoint: Option<Spanned<String>>,
    pub(super) resource_base: Option<Spanned<String>>,
    pub(super) user: Option<Spanned<String>>,
    pub(super) password_file: Option<Spanned<PathBuf>>,
    pub(super) password_env: Option<Spanned<String>>,
    pub(super) attributes: Vec<Attribute>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Attribute {
    pub category: Spanned<String>,
    pub id: Spanned<String>,
    pub query: Spanned<String>,
}

impl Settings {
    pub fn ids(&self) -> impl Iterator<Item = &Spanned<String>> {
        self.attributes.iter().map(|attribute| &attribute.id)
    }
}
