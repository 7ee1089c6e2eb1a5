//! `rfc822Name`: a mailbox (RFC 2821 §4.1.2) whose domain ignores letter case.

use super::network::is_host_name;

#[derive(Debug)]
pub struct Rfc822Name {
    written: Box<str>,
    /// The same with the domain in lower case.
    folded: Box<str>,
}

impl Rfc822Name {
    pub fn parse(text: &str) -> Option<Self> {
        let (local, domain) = text.rsplit_once('@')?;
        let is_literal = domain.len() > 2 && domain.starts_with('[') && domain.ends_with(']');
        (is_local_part(local) && (is_literal || is_host_name(domain)))
            .then(|| Self { written: text.into(), folded: fold(local, domain).into() })
    }

    pub fn written(&self) -> &str {
        &self.written
    }

    pub fn folded(&self) -> &str {
        &self.folded
    }

    /// `rfc822Name-match` (§A.3.14): `pattern` is an address, a domain, or `.domain` for all within it.
    pub fn is_matched_by(&self, pattern: &str) -> bool {
        if let Some((local, domain)) = pattern.rsplit_once('@') {
            return *self.folded == fold(local, domain);
        }
        let pattern = pattern.to_lowercase();
        let domain = self.folded.rsplit('@').next().unwrap_or_default();
        match pattern.strip_prefix('.') {
            Some(parent) => domain == parent || domain.ends_with(&pattern),
            None => domain == pattern,
        }
    }
}

fn fold(local: &str, domain: &str) -> String {
    format!("{local}@{}", domain.to_lowercase())
}

fn is_local_part(text: &str) -> bool {
    let is_atom =
        |atom: &str| !atom.is_empty() && atom.chars().all(|c| c.is_alphanumeric() || "!#$%&'*+-/=?^_`{|}~".contains(c));
    let is_quoted = text.len() >= 2 && text.starts_with('"') && text.ends_with('"') && !text.contains(char::is_control);
    is_quoted || text.split('.').all(is_atom)
}
