//! The names that a caller goes by: the user, the groups that came with the request, and the directory's.

use std::borrow::Cow;
use std::sync::Arc;

use super::aliases::is_among;
use super::ldap::Directory;
use super::{Inquiry, names};
use crate::xacml::{category, id};

/// A caller, in a form that can outlive the request while a finder waits.
pub struct Principals {
    pub user: Option<String>,
    pub groups: Vec<String>,
}

impl Principals {
    /// Without the directory's groups.
    pub fn sent(inquiry: &Inquiry<'_>) -> Result<Self, String> {
        let [group, also_group] = names::GROUP;
        let groups = named(inquiry, &[group, also_group, names::SENT_GROUP]).map(Cow::into_owned).collect();
        Ok(Self { user: user_of(inquiry)?, groups })
    }

    /// Fails if the request names several users, or the directory cannot tell the groups.
    pub fn of(
        inquiry: &Inquiry<'_>,
        directory: Option<&Arc<Directory>>,
    ) -> impl Future<Output = Result<Self, String>> + Send + use<> {
        let (sent, directory) = (Self::sent(inquiry), directory.cloned());
        async move {
            let Self { user, mut groups } = sent?;
            if let (Some(user), Some(directory)) = (&user, directory) {
                groups.extend_from_slice(&directory.person(user).await?.groups);
            }
            groups.sort_unstable();
            groups.dedup();
            Ok(Self { user, groups })
        }
    }
}

/// `None` for an anonymous caller. Choosing one of two users would be a guess.
pub fn user_of(inquiry: &Inquiry<'_>) -> Result<Option<String>, String> {
    let mut users = named(inquiry, &[id::SUBJECT_ID]).filter(|user| !user.is_empty());
    let Some(user) = users.next() else { return Ok(None) };
    if users.any(|other| other != user) {
        return Err("the request names more than one user".into());
    }
    Ok(Some(user.into_owned()))
}

fn named<'a>(inquiry: &Inquiry<'a>, ids: &[&str]) -> impl Iterator<Item = Cow<'a, str>> {
    let attributes = inquiry.request().attributes().iter();
    let naming = attributes.filter(|attribute| is_among(&attribute.key, category::SUBJECT, ids));
    naming.flat_map(|attribute| &attribute.values).map(|value| value.written())
}
