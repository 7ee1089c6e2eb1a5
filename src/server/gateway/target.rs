//! What a URL, a `Slug` or a `Destination` names. Fedora is sent only what is spelt anew from this.

use axum::http::StatusCode;
use percent_encoding::percent_decode_str;

use crate::repository::fedora::{Base, Transaction, Version, rest_after};
use crate::repository::{Address, Path, URI_PREFIX, is_uuid, uri_of};
use crate::server::refusal::Refusal;
use crate::xacml::quoted;

#[derive(Debug, Clone)]
pub struct Target {
    /// Fedora 4's, which is a prefix of the path.
    pub transaction: Option<Transaction>,
    /// The resource, as far as the names are plain.
    pub path: Path,
    /// The names after that.
    tail: Vec<String>,
    pub endpoint: Endpoint,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Endpoint {
    Resource,
    Description,
    Versions,
    Version,
    Fixity,
    Tombstone,
    Acl,
    AccessRoles,
    NewTransaction,
    Transaction { id: Transaction, is_commit: bool },
    Unknown,
}

impl Target {
    /// `sent` is the path of a URL, as it came.
    pub fn parse(sent: &str, base: &Base, version: Version) -> Result<Self, Refusal> {
        let outside = || Refusal::new(StatusCode::NOT_FOUND, format!("the repository is at {}/", base.path()));
        Self::below_base(rest_after(base.path(), sent).ok_or_else(outside)?, version)
    }

    pub fn below_base(rest: &str, version: Version) -> Result<Self, Refusal> {
        if version == Version::Four && rest.contains('+') {
            let hint = "write %20 for that, or %2B for a plus";
            return Err(Refusal::bad_request(format!(
                "{} has a `+`, which Fedora 4 reads as a space; {hint}",
                quoted(rest)
            )));
        } else if rest.contains('#') {
            return Err(Refusal::bad_request(format!("{} has a fragment", quoted(rest))));
        }
        // A child below a version is well spelt, though only `fedoraAdmin` may have it.
        let parse = |rest: &str| Address::parse(&[URI_PREFIX, rest].concat());
        parse(rest)
            .or_else(|cause| parse(&rest.replace("/fcr:versions/", "/v/")).map_err(|_| Refusal::bad_request(cause)))?;
        let decode = |name| percent_decode_str(name).decode_utf8_lossy().into_owned();
        let mut names = rest.split_terminator('/').skip(1).map(decode).peekable();
        let prefix = names.next_if(|first| version == Version::Four && first.starts_with("tx:"));
        let transaction = prefix.and_then(|prefix| Some(Transaction(prefix.strip_prefix("tx:")?.to_owned())));
        let mut path = Path::ROOT;
        while let Some(name) = names.next_if(|name| is_plain(name, transaction.is_some())) {
            path = path.child(&name);
        }
        let tail: Vec<_> = names.collect();
        let endpoint = Endpoint::of(&path, &tail, transaction.as_ref(), version);
        Ok(Self { transaction, path, tail, endpoint })
    }

    /// Where a `Slug` would put a new resource. Fedora decodes it as a form would be, and goes down at each slash.
    pub fn slugged(&self, slug: &str, version: Version) -> Result<Self, Refusal> {
        let slug = slug.replace('+', "%20").replace('#', "%23").replace('?', "%3F");
        Self::below_base(&format!("{}/{slug}", self.spelt().trim_end_matches('/')), version)
    }

    /// As it follows the base in a URL.
    pub fn spelt(&self) -> String {
        let prefix = self.transaction.as_ref().map(|Transaction(id)| format!("/tx:{id}")).unwrap_or_default();
        format!("{prefix}{}", Base::escape(self.whole().as_str()))
    }

    /// For a decision.
    pub fn uri(&self) -> String {
        uri_of(self.whole().as_str())
    }

    pub fn whole(&self) -> Path {
        self.tail.iter().fold(self.path.clone(), |path, name| path.child(name))
    }
}

/// Whether both versions of Fedora take it for the name of a resource, and nothing more.
fn is_plain(name: &str, is_in_transaction: bool) -> bool {
    let has_escape = percent_decode_str(name).ne(name.bytes());
    !(has_escape
        || ["fcr:", "jcr:", "#"].iter().any(|special| name.contains(special))
        || ["authz:", "tx:", "fedora:system"].iter().any(|special| name.starts_with(special))
        // Fedora 4 cuts its transaction's prefix out of a path wherever it stands.
        || (is_in_transaction && name.contains("tx:")))
}

/// Whether a resource that is made under this name is sure to be found under it, and under no other.
pub fn is_fit_for_new(name: &str, version: Version) -> bool {
    let is_respelt = |character| version == Version::Four && "+[]{}*|".contains(character);
    name == name.trim() && !name.contains(|character| "?;\\".contains(character) || is_respelt(character))
}

impl Endpoint {
    fn of(path: &Path, tail: &[String], transaction: Option<&Transaction>, version: Version) -> Self {
        let tail: Vec<_> = tail.iter().map(String::as_str).collect();
        let step = |id: &str, is_commit| Self::Transaction { id: Transaction(id.into()), is_commit };
        let is_label = |label: &str| is_plain(label, transaction.is_some());
        match (&*tail, transaction, version) {
            // There Fedora 4 keeps the blank nodes of every resource.
            (.., Version::Four) if path.lineage().nth(1) == Some("/.well-known") => Self::Unknown,
            ([], ..) => Self::Resource,
            (["fcr:tx", ..], ..) if *path != Path::ROOT => Self::Unknown,
            (["fcr:tx"], None, _) => Self::NewTransaction,
            (["fcr:tx", id] | ["fcr:tx", id, "commit"], _, Version::Six) if is_uuid(id) => step(id, true),
            (["fcr:tx"] | ["fcr:tx", "fcr:rollback"], Some(Transaction(id)), _) => step(id, false),
            (["fcr:tx", "fcr:commit"], Some(Transaction(id)), _) => step(id, true),
            (["fcr:metadata"], ..) => Self::Description,
            (["fcr:fixity"], ..) => Self::Fixity,
            (["fcr:tombstone"], ..) => Self::Tombstone,
            (["fcr:acl"], _, Version::Six) => Self::Acl,
            (["fcr:accessroles"] | ["fcr:metadata", "fcr:accessroles"], ..) => Self::AccessRoles,
            (["fcr:versions"] | ["fcr:metadata", "fcr:versions"], ..) => Self::Versions,
            (
                ["fcr:versions", label]
                | ["fcr:versions", label, "fcr:metadata"]
                | ["fcr:metadata", "fcr:versions", label],
                ..,
            ) if is_label(label) => Self::Version,
            _ => Self::Unknown,
        }
    }
}
