//! An `Authorize` request as the fields of a form.

use axum::http::Uri;

use super::{link, parameter};
use crate::pdp::Entry;
use crate::proto::AuthorizeRequest;

/// What servers and proxies commonly take as a request's target.
const LONGEST_LINK: usize = 8_000;

const NAMES: [&str; 7] = ["action", "path", "user", "groups", "roles", "ip", "obligations"];

#[derive(Default)]
pub struct Question {
    pub action: String,
    pub path: String,
    pub user: String,
    pub groups: String,
    pub roles: String,
    pub ip: String,
    pub obligations: String,
}

impl Question {
    pub fn in_query(uri: &Uri) -> Self {
        let [action, path, user, groups, roles, ip, obligations] = NAMES.map(|name| parameter(uri, name));
        Self { action, path, user, groups, roles, ip, obligations }
    }

    pub fn request(&self) -> AuthorizeRequest {
        let list = |text: &str, separator| {
            text.split(separator).map(str::trim).filter(|own| !own.is_empty()).map(str::to_owned).collect()
        };
        AuthorizeRequest {
            actions: list(&self.action, ','),
            path: self.path.clone(),
            user: self.user.clone(),
            groups: list(&self.groups, ';'),
            container_roles: list(&self.roles, ';'),
            client_ip: self.ip.trim().to_owned(),
            fulfilled_obligations: list(&self.obligations, ';'),
            ..AuthorizeRequest::default()
        }
    }

    /// The form, filled in, if it gives back the very request that was decided.
    pub fn link_for(entry: &Entry<'_>) -> Option<String> {
        let decided = AuthorizeRequest {
            actions: entry.actions.to_vec(),
            path: entry.path.to_string(),
            user: entry.user.to_string(),
            groups: entry.groups.to_vec(),
            container_roles: entry.container_roles.to_vec(),
            client_ip: entry.client_ip.as_deref().unwrap_or_default().to_owned(),
            fulfilled_obligations: entry.fulfilled_obligations.to_vec(),
            ..AuthorizeRequest::default()
        };
        let question = Self {
            action: decided.actions.join(", "),
            path: decided.path.clone(),
            user: decided.user.clone(),
            groups: decided.groups.join("; "),
            roles: decided.container_roles.join("; "),
            ip: decided.client_ip.clone(),
            obligations: decided.fulfilled_obligations.join("; "),
        };
        let Self { action, path, user, groups, roles, ip, obligations } = &question;
        let fields = [action, path, user, groups, roles, ip, obligations].map(String::as_str);
        // A browser drops line breaks from a field.
        let survives = !fields.iter().any(|field| field.contains(char::is_control));
        let is_whole = entry.allowed.is_some() && !entry.partial && entry.attributes.is_empty();
        let is_asked = !action.is_empty() && !path.is_empty();
        let filled = NAMES.into_iter().zip(fields).filter(|(_, field)| !field.is_empty());
        Some(link("/try", filled)).filter(|link| {
            is_whole && is_asked && survives && link.len() <= LONGEST_LINK && question.request() == decided
        })
    }
}
