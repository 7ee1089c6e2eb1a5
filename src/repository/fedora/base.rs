//! Fedora's base URL, and the URLs of paths below it.

use std::fmt;
use std::str::FromStr;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use url::Url;

use crate::repository::Path;

/// Everything that Fedora might read as more than a part of a name.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

#[derive(Debug, Clone)]
pub struct Base(Url);

impl FromStr for Base {
    type Err = String;

    /// The error leaves the text out, since it may hold a password.
    fn from_str(text: &str) -> Result<Self, String> {
        let url = Url::parse(text).map_err(|cause| format!("the repository's URL is not valid: {cause}"))?;
        if !matches!(url.scheme(), "http" | "https") {
            Err("the repository's URL must begin with http:// or https://".into())
        } else if !url.username().is_empty() || url.password().is_some() {
            Err("the repository's URL must hold no login; use --repository-user".into())
        } else if url.query().is_some() || url.fragment().is_some() {
            Err("the repository's URL must have no query and no fragment".into())
        } else {
            Ok(Self(url))
        }
    }
}

impl Base {
    pub fn url(&self) -> &Url {
        &self.0
    }

    /// With no slash at the end.
    pub fn as_str(&self) -> &str {
        self.0.as_str().trim_end_matches('/')
    }

    pub(super) fn below(&self, name: &str) -> Self {
        let mut url = self.0.clone();
        url.set_path(&format!("{}/{name}", self.path()));
        Self(url)
    }

    /// Such as `/rest`.
    pub fn path(&self) -> &str {
        self.0.path().trim_end_matches('/')
    }

    /// A path, or a part of one, as it stands in a URL.
    pub fn escape(path: &str) -> impl fmt::Display {
        utf8_percent_encode(path, ESCAPED)
    }

    pub fn url_of(&self, path: &Path) -> String {
        format!("{self}{}", Self::escape(path.as_str()))
    }

    /// `part` is as `fcr:acl`.
    pub fn url_of_part(&self, path: &Path, part: &str) -> String {
        format!("{}/{part}", self.url_of(path).trim_end_matches('/'))
    }

    /// What follows the base in `text`, however its scheme, host and port are spelt.
    pub fn rest_of<'t>(&self, text: &'t str) -> Option<&'t str> {
        if text.starts_with('/') {
            return None;
        }
        rest_after(self.as_str(), text).or_else(|| {
            let (scheme, after) = text.split_once("://")?;
            let (authority, path) = after.split_at(after.find(['/', '#', '?']).unwrap_or(after.len()));
            let is_ours = Url::parse(&format!("{scheme}://{authority}")).ok()?.origin() == self.0.origin();
            rest_after(self.path(), path).filter(|_| is_ours)
        })
    }
}

pub fn rest_after<'t>(base: &str, text: &'t str) -> Option<&'t str> {
    text.strip_prefix(base).filter(|rest| rest.is_empty() || rest.starts_with(['/', '#']))
}

impl fmt::Display for Base {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
