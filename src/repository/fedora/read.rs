//! Which requests tell what a path holds.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{OptionFuture, join};
use oxrdf::Triple;
use oxttl::NTriplesParser;
use reqwest::header::{ACCEPT, LINK};
use reqwest::{Method, Response, StatusCode};

use super::client::{Client, Version, WRONG_BASE, links, unexpected};
use super::representation::{Representation, Roles};
use crate::http;
use crate::repository::store::{Fetch, Held, Page, Store};
use crate::repository::{Content, Path, Resource};
use crate::xacml::quoted;

/// Membership triples are left out, since a container elsewhere could add a policy link as one.
const OWN_TRIPLES: &str = r#"return=representation; omit="http://www.w3.org/ns/ldp#PreferContainment http://www.w3.org/ns/ldp#PreferMembership""#;
const WITH_CHILDREN: &str = r#"return=representation; omit="http://www.w3.org/ns/ldp#PreferMembership""#;

const DESCRIPTION_BYTES: usize = 16 << 20;
const LIST_BYTES: usize = 512 << 20;
/// A list of a million children takes Fedora far longer than anything else.
const TIMEOUTS_PER_LIST: u32 = 12;

/// What Fedora says when it is asked for RDF.
enum Said {
    Triples(Vec<Triple>, Version),
    Binary,
}

impl Store for Client {
    fn resource<'a>(&'a self, path: &'a Path) -> Fetch<'a, Option<Arc<Resource>>> {
        self.read_resource(path).boxed()
    }

    fn content<'a>(&'a self, path: &'a Path) -> Fetch<'a, Held> {
        self.read_content(path).boxed()
    }

    fn children<'a>(&'a self, parent: &'a Path, _: Option<&'a Path>) -> Fetch<'a, Page> {
        self.read_children(parent).boxed()
    }

    fn has_gaps(&self) -> bool {
        true
    }

    fn respells(&self) -> bool {
        self.version() != Some(Version::Six)
    }
}

impl Client {
    pub async fn read_resource(&self, path: &Path) -> io::Result<Option<Arc<Resource>>> {
        if is_endpoint(path) {
            return Ok(None);
        }
        // The roles are asked for at once, and in both ways until the version is known.
        let (url, guess) = (self.base.url_of(path), self.version());
        let guessed = join(
            OptionFuture::from((guess != Some(Version::Six)).then(|| self.access_roles(path, "fcr:accessroles"))),
            OptionFuture::from((guess != Some(Version::Four)).then(|| self.acl(path))),
        );
        let (said, (mut access_roles, acl)) = join(self.describe(&url), guessed).await;
        let (triples, version, is_binary) = match said? {
            None => return Ok(None),
            Some(Said::Triples(triples, version)) => (triples, version, false),
            Some(Said::Binary) => {
                // Fedora 4 puts a binary's roles on its description, and shows them only there.
                let described = || self.access_roles(path, "fcr:metadata/fcr:accessroles");
                let roles = OptionFuture::from((self.version() != Some(Version::Six)).then(described));
                let said;
                (said, access_roles) = join(self.describe(&self.base.url_of_part(path, "fcr:metadata")), roles).await;
                let Some(Said::Triples(triples, version)) = said? else {
                    return Err(about(path, "it has no description"));
                };
                (triples, version, true)
            }
        };
        let roles = match (version, access_roles, acl) {
            (Version::Four, Some(roles), _) | (Version::Six, _, Some(roles)) => roles?,
            _ => return Err(about(path, "Fedora's version changed while it was read")),
        };
        let resource =
            Representation::of(path, triples, &self.base, version).and_then(|own| own.into_resource(roles, is_binary));
        resource.map(|resource| Some(Arc::new(resource))).map_err(|cause| about(path, &cause))
    }

    async fn read_children(&self, parent: &Path) -> io::Result<Page> {
        let limit = self.timeout.saturating_mul(TIMEOUTS_PER_LIST);
        let paths = match self.rdf(&self.base.url_of(parent), WITH_CHILDREN, LIST_BYTES, limit).await? {
            Some(Said::Triples(triples, version)) => {
                Representation::of(parent, triples, &self.base, version).and_then(|own| own.children())
            }
            Some(Said::Binary) => Err("it is no longer a container".to_owned()),
            None => return Err(io::Error::new(io::ErrorKind::NotFound, about(parent, "it is no longer there"))),
        };
        Ok(Page { paths: paths.map_err(|cause| about(parent, &cause))?.into(), has_more: false })
    }

    async fn read_content(&self, path: &Path) -> io::Result<Held> {
        if is_endpoint(path) {
            return Ok(Held::Absent);
        }
        let read = async |response: Response| match response.status() {
            StatusCode::OK if is_binary(&response) => {
                if response.content_length().is_some_and(|length| length > self.content_bytes as u64) {
                    return Ok(Held::Unreadable("its size exceeds the limit (max-policy-bytes)"));
                }
                Ok(Held::Binary(Arc::new(Content::Bytes(http::body(response, self.content_bytes).await?))))
            }
            status if status.is_redirection() && is_binary(&response) => {
                Ok(Held::Unreadable("its content is external, and redirects are not followed"))
            }
            StatusCode::OK if response.headers().contains_key(LINK) => Ok(Held::CONTAINER),
            StatusCode::OK => Err(not_fedoras()),
            status => Err(unexpected(status)),
        };
        let request = self.request(Method::GET, &self.base.url_of(path)).header("Prefer", OWN_TRIPLES);
        Ok(self.fetch(request, self.timeout, read).await?.unwrap_or(Held::Absent))
    }

    async fn describe(&self, url: &str) -> io::Result<Option<Said>> {
        self.rdf(url, OWN_TRIPLES, DESCRIPTION_BYTES, self.timeout).await
    }

    async fn rdf(&self, url: &str, prefer: &str, most: usize, limit: Duration) -> io::Result<Option<Said>> {
        let read = async |response: Response| match response.status() {
            StatusCode::NOT_ACCEPTABLE => Ok(Said::Binary),
            // A binary can be of the type asked for, and its bytes must not be taken for its triples.
            status if is_binary(&response) && (status.is_success() || status.is_redirection()) => Ok(Said::Binary),
            StatusCode::OK if response.headers().contains_key(LINK) => {
                let version = self.note_version(response.headers());
                Ok(Said::Triples(triples(response, most).await?, version))
            }
            StatusCode::OK => Err(not_fedoras()),
            status => Err(unexpected(status)),
        };
        let request = self.request(Method::GET, url).header(ACCEPT, N_TRIPLES).header("Prefer", prefer);
        self.fetch(request, limit, read).await
    }

    async fn acl(&self, path: &Path) -> io::Result<Roles> {
        let read = async |response: Response| match response.status() {
            // For the root, Fedora shows an ACL of its own making where none is stored.
            StatusCode::OK => Ok(Roles::Acl {
                is_stored: *path != Path::ROOT || response.headers().contains_key(LINK),
                triples: triples(response, DESCRIPTION_BYTES).await?,
            }),
            status => Err(unexpected(status)),
        };
        let request = self.request(Method::GET, &self.base.url_of_part(path, "fcr:acl")).header(ACCEPT, N_TRIPLES);
        Ok(self.fetch(request, self.timeout, read).await?.unwrap_or(Roles::None))
    }

    async fn access_roles(&self, path: &Path, part: &str) -> io::Result<Roles> {
        let read = async |response: Response| match response.status() {
            StatusCode::NO_CONTENT => Ok(Roles::None),
            StatusCode::OK => serde_json::from_slice(&http::body(response, DESCRIPTION_BYTES).await?)
                .map(Roles::ByPrincipal)
                .map_err(|cause| io::Error::other(format!("the roles cannot be parsed: {cause}"))),
            status => Err(unexpected(status)),
        };
        // Where there is no such service, as on the root, Fedora says so only in plain text.
        let accepted = "application/json, text/plain;q=0.1";
        let request = self.request(Method::GET, &self.base.url_of_part(path, part)).header(ACCEPT, accepted);
        Ok(self.fetch(request, self.timeout, read).await?.unwrap_or(Roles::None))
    }
}

const N_TRIPLES: &str = "application/n-triples";

async fn triples(response: Response, most: usize) -> io::Result<Vec<Triple>> {
    let body = http::body(response, most).await?;
    // Fedora gives back IRIs that a strict parser refuses.
    let parsed: Result<_, _> = NTriplesParser::new().lenient().for_slice(&body).collect();
    parsed.map_err(|cause| io::Error::other(format!("the RDF cannot be parsed: {}", quoted(&cause.to_string()))))
}

fn not_fedoras() -> io::Error {
    io::Error::other(format!("the answer is not Fedora's{WRONG_BASE}"))
}

fn is_binary(response: &Response) -> bool {
    links(response.headers(), "type").any(|class| class == "http://www.w3.org/ns/ldp#NonRDFSource")
}

/// Such a name is never a resource, and asking for it would call one of Fedora's services.
fn is_endpoint(path: &Path) -> bool {
    path.as_str().contains("/fcr:")
}

fn about(path: &Path, cause: &str) -> io::Error {
    io::Error::other(format!("{}: {cause}", quoted(path.as_str())))
}
