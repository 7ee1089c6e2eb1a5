//! A user's groups and attributes from an LDAP directory.

mod directory;
mod search;
mod server;
mod settings;

use std::sync::Arc;

pub use self::directory::Directory;
pub use self::settings::Settings;
use super::aliases::{carried, is_among};
use super::principals::{Principals, user_of};
use super::{Answer, Finder, Inquiry, names, roles};
use crate::xacml::{AttributeKey, Value, category};

/// The chosen attributes of the user's entry.
pub struct Attributes(pub Arc<Directory>);

/// The caller's groups, with the directory's among them.
pub struct Groups(pub Arc<Directory>);

/// The caller's access roles, with the directory's groups as principals too.
pub struct Roles(pub Arc<Directory>);

impl Finder for Attributes {
    fn name(&self) -> &'static str {
        "ldap"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        key.category() == category::SUBJECT && self.0.name_of(key.id()).is_some()
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let (directory, key, user) = (self.0.clone(), key.clone(), user_of(inquiry));
        Answer::attempt(async move {
            let (Some(user), Some(name)) = (user?, directory.name_of(key.id())) else { return Ok(Answer::none()) };
            Ok(Answer::parsed(directory.person(&user).await?.values(name), key.data_type()))
        })
    }

    fn depends_on_resource(&self, _: &AttributeKey) -> bool {
        false
    }
}

impl Finder for Groups {
    fn name(&self) -> &'static str {
        "ldap"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        is_among(key, category::SUBJECT, &names::GROUP)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let is_open = inquiry.request().values(category::SUBJECT, names::SENT_GROUP).next().is_some();
        if let Some(as_sent) = carried(key, &names::GROUP, inquiry).filter(|_| !is_open) {
            return as_sent;
        }
        let (principals, data_type) = (Principals::of(inquiry, Some(&self.0)), key.data_type());
        Answer::attempt(
            async move { Ok(Answer::parsed(principals.await?.groups.iter().map(String::as_str), data_type)) },
        )
    }
}

impl Finder for Roles {
    fn name(&self) -> &'static str {
        "roles"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        is_among(key, category::SUBJECT, &names::ROLE)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        if let Some(as_sent) = carried(key, &names::ROLE, inquiry) {
            return as_sent;
        }
        let place = inquiry.site.and_then(|site| site.place.clone());
        let Some(place) = place.filter(|place| !place.effective_assignments().is_empty()) else {
            return Answer::none();
        };
        let (principals, data_type) = (Principals::of(inquiry, Some(&self.0)), key.data_type());
        Answer::attempt(async move {
            let Principals { user, groups } = principals.await?;
            let own: Vec<_> = user.into_iter().chain(groups).map(Value::from).collect();
            Ok(roles::held(&place, |principal| own.iter().any(|own| roles::as_principal(own) == principal), data_type))
        })
    }
}
