//! Writes a resource's access roles: to Fedora 4's `fcr:accessroles`, or into Fedora 6's `fcr:acl`.

use std::io;

use oxrdf::Literal;
use reqwest::header::{CONTENT_TYPE, IF_NONE_MATCH, LINK};
use reqwest::{Method, RequestBuilder, Response, StatusCode};

use super::client::{Client, Version, unexpected};
use super::{Fedora, Reach};
use crate::repository::store::Store;
use crate::repository::vocabulary::{ASSIGNMENT, PRINCIPAL, ROLE};
use crate::repository::{ChangeError, Path, RoleMap};

/// How often a write is tried again when another server has got in between.
const ATTEMPTS: usize = 8;

impl Fedora {
    pub async fn set_roles(&self, path: &Path, roles: &RoleMap) -> Result<(), ChangeError> {
        let _turn = self.turns.take(path).await;
        let written = self.client.write_roles(path, roles).await;
        self.changed(path, Reach::Resource).await;
        written
    }
}

impl Client {
    async fn write_roles(&self, path: &Path, roles: &RoleMap) -> Result<(), ChangeError> {
        let resource = self.resource(path).await?.ok_or_else(|| io::Error::other("the resource is gone"))?;
        if self.version() == Some(Version::Four) && *path == Path::ROOT {
            return Err(ChangeError::Unsupported("Fedora 4 keeps no roles on the root"));
        }
        for _ in 0..ATTEMPTS {
            let request = match self.version() {
                Some(Version::Four) => Some(self.access_roles_request(path, resource.is_binary, roles)),
                _ => self.acl_request(path, roles).await?,
            };
            let Some(request) = request else { return Ok(()) };
            let read = async |response: Response| match response.status() {
                status if status.is_success() => Ok(true),
                StatusCode::CONFLICT | StatusCode::PRECONDITION_FAILED => Ok(false),
                status => Err(unexpected(status)),
            };
            if self.exchange(request, self.timeout, read).await? {
                return Ok(());
            }
            tokio::time::sleep(self.timeout / 100).await;
        }
        Err(io::Error::other("others keep changing the resource, or a transaction holds it").into())
    }

    fn access_roles_request(&self, path: &Path, is_binary: bool, roles: &RoleMap) -> RequestBuilder {
        // A binary's roles are on its description.
        let url =
            self.base.url_of_part(path, if is_binary { "fcr:metadata/fcr:accessroles" } else { "fcr:accessroles" });
        if roles.is_empty() {
            return self.request(Method::DELETE, &url);
        }
        let json = serde_json::json!(roles).to_string();
        self.request(Method::POST, &url).header(CONTENT_TYPE, "application/json").body(json)
    }

    /// `None` if there is nothing to do. Only the assignments are touched, so the ACL itself stays.
    async fn acl_request(&self, path: &Path, roles: &RoleMap) -> io::Result<Option<RequestBuilder>> {
        let url = self.base.url_of_part(path, "fcr:acl");
        // For the root, Fedora shows an ACL of its own making where none is stored.
        let read = async |response: Response| match response.status() {
            StatusCode::OK if *path == Path::ROOT && !response.headers().contains_key(LINK) => Ok(None),
            StatusCode::OK => Ok(Some(response.headers().get("x-state-token").cloned())),
            status => Err(unexpected(status)),
        };
        let assignments = assignments_in_turtle(roles);
        Ok(match self.fetch(self.request(Method::GET, &url), self.timeout, read).await?.flatten() {
            None if roles.is_empty() => None,
            None => {
                // Fedora 6.1 cannot make an ACL where the tombstone of one is left.
                let purging = self.request(Method::DELETE, &format!("{url}/fcr:tombstone"));
                self.exchange(purging, self.timeout, async |_| Ok(())).await?;
                let request = self.request(Method::PUT, &url).header(IF_NONE_MATCH, "*");
                Some(request.header(CONTENT_TYPE, "text/turtle").body(assignments))
            }
            Some(token) => {
                let remove = |predicate| format!("DELETE {{ ?s <{predicate}> ?o }} WHERE {{ ?s <{predicate}> ?o }}");
                let add = (!roles.is_empty()).then(|| format!("INSERT {{ {assignments} }} WHERE {{}}"));
                let update: Vec<_> = [ASSIGNMENT, PRINCIPAL, ROLE].map(remove).into_iter().chain(add).collect();
                let request = self.request(Method::PATCH, &url).header(CONTENT_TYPE, "application/sparql-update");
                let request =
                    token.into_iter().fold(request, |request, token| request.header("x-if-state-token", token));
                Some(request.body(update.join(" ;\n")))
            }
        })
    }
}

/// In the syntax that Turtle and SPARQL share.
pub fn assignments_in_turtle(roles: &RoleMap) -> String {
    let assignment = |(principal, roles): (&String, &std::collections::BTreeSet<String>)| {
        let roles: Vec<_> = roles.iter().map(|role| Literal::from(&**role).to_string()).collect();
        let (principal, roles) = (Literal::from(&**principal), roles.join(", "));
        format!("<> <{ASSIGNMENT}> [ <{PRINCIPAL}> {principal} ; <{ROLE}> {roles} ] .\n")
    };
    roles.iter().map(assignment).collect()
}
