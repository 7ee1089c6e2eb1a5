//! The table `finders.ldap`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    pub(super) url: Spanned<String>,
    #[serde(default)]
    pub(super) start_tls: bool,
    pub(super) ca_file: Option<Spanned<PathBuf>>,
    pub(super) bind_dn: Option<Spanned<String>>,
    pub(super) password_file: Option<Spanned<PathBuf>>,
    pub(super) password_env: Option<Spanned<String>>,
    #[serde(default)]
    pub(super) ignore_referrals: bool,
    pub(super) cache_ttl: Option<Spanned<String>>,
    pub(super) users: Users,
    pub(super) groups: Option<Groups>,
    /// The directory's name for each attribute id.
    #[serde(default)]
    pub(super) attributes: BTreeMap<Spanned<String>, String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Users {
    pub base: String,
    pub filter: Spanned<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Groups {
    pub base: String,
    pub filter: Spanned<String>,
    /// The attribute that holds a group's name.
    pub name: Option<String>,
}

impl Settings {
    pub fn ids(&self) -> impl Iterator<Item = &Spanned<String>> {
        self.attributes.keys()
    }
}
