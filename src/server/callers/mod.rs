//! Who sent an HTTP request: by HTTP Basic against a users file, or by the word of a trusted proxy.

mod jetty;
mod password;
mod proxies;
#[cfg(test)]
mod tests;
mod tomcat;
mod users;

use std::net::IpAddr;
use std::sync::Arc;

use axum::http::{HeaderMap, StatusCode, header};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;

pub use self::password::Digest;
pub use self::proxies::Proxies;
pub use self::users::Users;
#[cfg(any(fuzzing, test))]
pub use self::users::parse as parse_users;
use super::refusal::Refusal;
use crate::AccessRequest;
use crate::http::Login;
use crate::pdp::ADMINISTRATOR;
use crate::xacml::quoted;

/// The container role of those who are subject to policy.
const USER: &str = "fedoraUser";

/// The address at the other end of a connection.
#[derive(Debug, Clone, Copy)]
pub struct Peer(pub IpAddr);

#[derive(Debug, Clone, Default)]
pub struct Callers {
    pub users: Option<Arc<Users>>,
    pub proxies: Arc<Proxies>,
}

#[derive(Debug, Clone)]
pub struct Caller {
    /// `None` for the anonymous.
    pub user: Option<String>,
    groups: Vec<String>,
    container_roles: Vec<String>,
    address: IpAddr,
}

impl Callers {
    pub async fn identify(&self, headers: &HeaderMap, peer: Peer) -> Result<Caller, Refusal> {
        let told = self.proxies.read(headers, peer.0).map_err(Refusal::bad_request)?;
        let mut caller = Caller { user: None, groups: told.groups, container_roles: Vec::new(), address: told.address };
        // A proxy that names the user may have used the Authorization header for its own ends.
        if let Some(user) = told.user {
            (caller.user, caller.container_roles) = (Some(user), vec![USER.into()]);
        } else if let Some((user, roles)) = self.log_in(headers).await? {
            // Fedora's web.xml lets nobody else in.
            if !roles.iter().any(|role| [USER, ADMINISTRATOR].contains(&role.as_str())) {
                let message = format!("{} has neither of the roles {USER} and {ADMINISTRATOR}", quoted(&user));
                return Err(Refusal::new(StatusCode::FORBIDDEN, message));
            }
            (caller.user, caller.container_roles) = (Some(user), roles);
        }
        Ok(caller)
    }

    /// Lets in only a `fedoraAdmin` of the users file, and gives its name.
    pub async fn administrator(&self, headers: &HeaderMap) -> Result<String, Refusal> {
        match self.log_in(headers).await? {
            Some((user, roles)) if roles.iter().any(|role| role == ADMINISTRATOR) => Ok(user),
            Some((user, _)) => {
                Err(Refusal::new(StatusCode::FORBIDDEN, format!("{} is no {ADMINISTRATOR}", quoted(&user))))
            }
            None => Err(Refusal::new(StatusCode::UNAUTHORIZED, format!("log in as a {ADMINISTRATOR}"))),
        }
    }

    /// The user with its container roles; `None` if the request bears no login.
    async fn log_in(&self, headers: &HeaderMap) -> Result<Option<(String, Vec<String>)>, Refusal> {
        let wrong = |cause: &str| Refusal::new(StatusCode::UNAUTHORIZED, cause);
        let mut logins = headers.get_all(header::AUTHORIZATION).iter();
        let Some(login) = logins.next() else { return Ok(None) };
        let login = read_basic(login.as_bytes()).filter(|_| logins.next().is_none());
        let login = login.ok_or_else(|| wrong("the Authorization header is not one login for HTTP Basic"))?;
        let users = self.users.as_ref().ok_or_else(|| wrong("the server has no users file (--users)"))?;
        let roles = users.roles_of(&login).await.ok_or_else(|| wrong("the user name or the password is wrong"))?;
        Ok(Some((login.user, roles)))
    }
}

impl Caller {
    pub fn is_administrator(&self) -> bool {
        self.container_roles.iter().any(|role| role == ADMINISTRATOR)
    }

    pub fn asking(&self, action: &str, path: impl Into<String>) -> AccessRequest {
        AccessRequest {
            user: self.user.clone().unwrap_or_default(),
            groups: self.groups.clone(),
            container_roles: self.container_roles.clone(),
            client_ip: Some(self.address),
            ..AccessRequest::new(action, path)
        }
    }

    /// The anonymous are challenged, since logging in might help.
    pub fn refused(&self, message: impl Into<String>) -> Refusal {
        Refusal::new(if self.user.is_some() { StatusCode::FORBIDDEN } else { StatusCode::UNAUTHORIZED }, message)
    }
}

/// RFC 7617 §2.
fn read_basic(header: &[u8]) -> Option<Login> {
    let (scheme, encoded) = str::from_utf8(header).ok()?.trim().split_once(' ')?;
    let bytes =
        STANDARD_PAD_INDIFFERENT.decode(encoded.trim()).ok().filter(|_| scheme.eq_ignore_ascii_case("basic"))?;
    let text = utf8_or_latin1(&bytes);
    text.split_once(':').map(|(user, password)| Login { user: user.into(), password: password.into() })
}

/// Older clients, and Java's properties, use ISO 8859-1. Text in it is hardly ever valid UTF-8.
fn utf8_or_latin1(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned)
}
