//! One configured search, whose result is whole or else an error.

use std::collections::HashMap;

use ldap3::{Ldap, Scope, SearchEntry, SearchResult, ldap_escape};

use crate::http::cause_of;
use crate::xacml::quoted;

pub const USER: &str = "{user}";
pub const DN: &str = "{dn}";

/// Asks for no attributes, where an empty list would ask for all (RFC 4511 §4.5.1.8).
const NO_ATTRIBUTES: &str = "1.1";

pub struct Search {
    pub base: String,
    pub filter: Filter,
    pub attributes: Vec<String>,
    pub ignores_referrals: bool,
}

/// A filter with placeholders for the user's name and DN.
pub struct Filter(String);

pub struct Entry {
    pub dn: String,
    /// By the attribute's name in lower case.
    pub values: HashMap<String, Vec<String>>,
}

impl Search {
    pub async fn run(&self, ldap: &mut Ldap, user: &str, dn: &str) -> Result<Vec<Entry>, String> {
        let failed = |cause: String| format!("the search below {} failed: {cause}", quoted(&self.base));
        let mut attributes: Vec<_> = self.attributes.iter().map(String::as_str).collect();
        if attributes.is_empty() {
            attributes.push(NO_ATTRIBUTES);
        }
        let searched = ldap.search(&self.base, Scope::Subtree, &self.filter.filled(user, dn), attributes).await;
        // A size or time limit shows as a result code other than success.
        let (entries, result) = searched.and_then(SearchResult::success).map_err(|error| failed(cause_of(&error)))?;
        if let Some(referral) = result.refs.first().filter(|_| !self.ignores_referrals) {
            let hint = "choose a base below it, or set `ignore-referrals`";
            return Err(failed(format!("a part is held at {}; {hint}", quoted(referral))));
        }
        entries.into_iter().map(|entry| self.read(SearchEntry::construct(entry)).map_err(failed)).collect()
    }

    fn read(&self, SearchEntry { dn, attrs, bin_attrs }: SearchEntry) -> Result<Entry, String> {
        if let Some(description) = bin_attrs.keys().next() {
            return Err(format!("{} of {} is not text", quoted(description), quoted(&dn)));
        }
        let mut values: HashMap<_, Vec<_>> = HashMap::new();
        for (description, texts) in attrs {
            let lower_case = description.to_ascii_lowercase();
            let (name, options) = lower_case.split_once(';').unwrap_or((&lower_case, ""));
            if options.contains("range=") {
                return Err(format!("only a part of the values came, as {}", quoted(&description)));
            } else if !self.attributes.iter().any(|asked| asked == name) {
                return Err(format!("the directory's own name for an attribute is {}; use that", quoted(&description)));
            }
            values.entry(name.to_owned()).or_default().extend(texts);
        }
        Ok(Entry { dn, values })
    }
}

impl Filter {
    /// It must have one of `placeholders`, or else it would find the same for every user.
    pub fn new(text: &str, placeholders: &[&str]) -> Result<Self, String> {
        let rest = placeholders.iter().fold(text.to_owned(), |rest, placeholder| rest.replace(placeholder, "x"));
        if rest == text || rest.contains(['{', '}']) {
            Err(format!("the filter must have {}, and no other braces", placeholders.join(" or ")))
        } else if ldap3::parse_filter(&rest).is_err() {
            Err(format!("{} is no LDAP filter", quoted(text)))
        } else {
            Ok(Self(text.to_owned()))
        }
    }

    /// What is filled in is never searched again, so a user may be called `{dn}`.
    fn filled(&self, user: &str, dn: &str) -> String {
        let (user, dn) = (ldap_escape(user), ldap_escape(dn));
        self.0.split(USER).map(|piece| piece.replace(DN, &dn)).collect::<Vec<_>>().join(&user)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_change_the_filter() {
        let filter = Filter::new("(|(memberUid={user})(member={dn}))", &[USER, DN]).unwrap();
        assert_eq!(
            filter.filled("*)(uid={dn}\\\0", r"cn=a\2C {user},o=x"),
            r"(|(memberUid=\2a\29\28uid={dn}\5c\00)(member=cn=a\5c2C {user},o=x))"
        );
    }
}
