//! Requests to Fedora. Each goes to a URL made from the base, never to one that an answer names.

use std::io;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

use futures_util::TryFutureExt;
use reqwest::header::{HeaderMap, LINK};
use reqwest::{Method, Request, RequestBuilder, Response, StatusCode};
use tokio::sync::Semaphore;

use super::contact::Contact;
use super::{Base, Settings};
use crate::http::{self, Login};
use crate::origin::Origin;
use crate::repository::Path;

const MOST_CONNECTIONS: usize = 64;
const ERROR_BYTES: usize = 1 << 20;

/// Fedora 6.1.0 shares one character encoder between its threads, so reads of binaries at the same moment can give 500.
const REPEATS_OF_A_READ: usize = 2;

/// A 404 is taken for Fedora's own if Fedora has answered anything this recently.
const RECENT: Duration = Duration::from_secs(1);

pub const WRONG_BASE: &str = "; is --repository Fedora's base URL, such as http://localhost:8080/rest?";

pub struct Client {
    pub base: Base,
    pub timeout: Duration,
    pub(super) content_bytes: usize,
    http: reqwest::Client,
    login: Option<Login>,
    connections: Semaphore,
    contact: Contact,
    /// A [`Version`], or zero until one is seen.
    version: AtomicU8,
    /// The URL of the Fedora 6 transaction that every request belongs to.
    atomic_id: Option<String>,
}

/// The UUID of an open transaction.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Transaction(pub String);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Version {
    Four = 4,
    Six = 6,
}

impl Client {
    pub(super) fn new(settings: &Settings) -> Result<Self, String> {
        Ok(Self {
            base: settings.base.clone(),
            timeout: settings.timeout,
            content_bytes: settings.content_bytes,
            http: http::client(settings.base.url())?,
            login: settings.login.clone(),
            connections: Semaphore::new(MOST_CONNECTIONS),
            contact: Contact::default(),
            version: AtomicU8::new(0),
            atomic_id: None,
        })
    }

    /// A client that sees what a transaction has done so far.
    pub fn within(&self, Transaction(id): &Transaction, version: Version) -> Self {
        Self {
            base: if version == Version::Four { self.base.below(&format!("tx:{id}")) } else { self.base.clone() },
            http: self.http.clone(),
            login: self.login.clone(),
            connections: Semaphore::new(MOST_CONNECTIONS),
            contact: Contact::default(),
            version: AtomicU8::new(version as u8),
            atomic_id: (version == Version::Six).then(|| format!("{}/fcr:tx/{id}", self.base)),
            ..*self
        }
    }

    /// As of the latest answer that showed it.
    pub fn version(&self) -> Option<Version> {
        [Version::Four, Version::Six].into_iter().find(|version| *version as u8 == self.version.load(Ordering::Relaxed))
    }

    /// Reads it from the headers of a container or a description: only Fedora 6 gives each an `fcr:acl`.
    pub(super) fn note_version(&self, headers: &HeaderMap) -> Version {
        let version =
            if links(headers, "acl").any(|url| url.ends_with("/fcr:acl")) { Version::Six } else { Version::Four };
        self.version.store(version as u8, Ordering::Relaxed);
        version
    }

    /// Fails with the cause unless Fedora has answered within `age`, or answers now.
    pub async fn confirm(&self, age: Duration) -> Result<(), String> {
        let probe = async {
            let request = self.request(Method::HEAD, &self.base.url_of(&Path::ROOT));
            let read = async |response: Response| match response.status() {
                StatusCode::OK => Ok(self.note_version(response.headers())),
                status => Err(unexpected(status)),
            };
            // Under WebAC a login may well read the root, but no roles.
            if self.exchange(request, self.timeout, read).await? == Version::Six {
                let request = self.request(Method::HEAD, &self.base.url_of_part(&Path::ROOT, "fcr:acl"));
                let read = async |response: Response| match response.status() {
                    status @ (StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN) => Err(unexpected(status)),
                    _ => Ok(()),
                };
                self.exchange(request, self.timeout, read).await?;
            }
            io::Result::Ok(())
        };
        let probe = probe.map_err(|cause| cause.to_string());
        self.contact.confirm(age, probe).await
    }

    /// It bears Trilby's login, so `url` must be made from the base.
    pub fn request(&self, method: Method, url: &str) -> RequestBuilder {
        let request = self.http.request(method, url).headers(Origin::headers());
        let request = self.atomic_id.iter().fold(request, |own, id| own.header("atomic-id", id));
        match &self.login {
            Some(Login { user, password }) => request.basic_auth(user, Some(password)),
            None => request,
        }
    }

    /// Gives the answer to `read`, unless it says that nothing is there.
    pub(super) async fn fetch<T, F>(
        &self,
        request: RequestBuilder,
        limit: Duration,
        read: impl FnOnce(Response) -> F,
    ) -> io::Result<Option<T>>
    where
        F: Future<Output = io::Result<T>>,
    {
        let sort = async |response: Response| match response.status() {
            StatusCode::GONE => Ok(Sorted::Absent),
            status @ (StatusCode::NOT_FOUND | StatusCode::BAD_REQUEST) => {
                refusal(status, &String::from_utf8_lossy(&http::body(response, ERROR_BYTES).await?))
            }
            _ => read(response).await.map(Sorted::Read),
        };
        match self.exchange(request, limit, sort).await.inspect_err(|_| self.contact.doubt())? {
            Sorted::Read(value) => {
                self.contact.note(Ok(()));
                Ok(Some(value))
            }
            Sorted::Absent => Ok(None),
            // A servlet container that is up before Fedora is says this of everything.
            Sorted::NotFound => self.confirm(RECENT).await.map(|()| None).map_err(io::Error::other),
        }
    }

    /// `limit` covers the wait for a connection and the reading of the body.
    pub(super) async fn exchange<T, F>(
        &self,
        request: RequestBuilder,
        limit: Duration,
        read: impl FnOnce(Response) -> F,
    ) -> io::Result<T>
    where
        F: Future<Output = io::Result<T>>,
    {
        let failed = |cause: reqwest::Error| io::Error::other(http::cause_of(&cause));
        let request = request.build().map_err(failed)?;
        let asked = format!("{} {}", request.method(), request.url());
        let work = async {
            let _connection = self.connections.acquire().await;
            read(self.send(request).await.map_err(failed)?).await
        };
        let late = |_| Err(io::Error::other(format!("no answer came within {limit:?} (repository-timeout)")));
        let answer = tokio::time::timeout(limit, work).await.unwrap_or_else(late);
        answer.map_err(|cause| io::Error::other(format!("{asked}: {cause}")))
    }

    async fn send(&self, request: Request) -> reqwest::Result<Response> {
        let repeats = if request.method().is_safe() { REPEATS_OF_A_READ } else { 0 };
        for _ in 0..repeats {
            let Some(attempt) = request.try_clone() else { break };
            let response = self.http.execute(attempt).await?;
            if response.status() != StatusCode::INTERNAL_SERVER_ERROR {
                return Ok(response);
            }
        }
        self.http.execute(request).await
    }
}

enum Sorted<T> {
    Read(T),
    Absent,
    /// A 404 that may not be Fedora's.
    NotFound,
}

fn refusal<T>(status: StatusCode, body: &str) -> io::Result<Sorted<T>> {
    match status {
        StatusCode::NOT_FOUND if body.starts_with("Error: ") => Ok(Sorted::Absent),
        StatusCode::NOT_FOUND => Ok(Sorted::NotFound),
        // Fedora 4 holds nothing under such a name. Without its roles module, it says this of `fcr:accessroles`.
        _ if body.starts_with("Prefix ") && body.trim_end().ends_with(" has not been registered") => Ok(Sorted::Absent),
        _ => Err(unexpected(status)),
    }
}

pub fn unexpected(status: StatusCode) -> io::Error {
    let hint = match status {
        StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => {
            "; --repository-user must name a fedoraAdmin, with its password"
        }
        StatusCode::NOT_FOUND => WRONG_BASE,
        _ if status.is_redirection() => ", and redirects are not followed",
        _ => "",
    };
    io::Error::other(format!("the answer was {status}{hint}"))
}

/// The URLs that the `Link` headers give for a relation.
pub fn links<'h>(headers: &'h HeaderMap, relation: &'h str) -> impl Iterator<Item = &'h str> {
    let values = headers.get_all(LINK).iter().filter_map(|value| value.to_str().ok());
    let links = values.flat_map(|value| value.split('<')).filter_map(|link| link.split_once('>'));
    links.filter_map(move |(target, parameters)| {
        let mut relations = parameters.split([';', ',']).filter_map(|parameter| parameter.trim().strip_prefix("rel="));
        relations.any(|own| own.trim_matches('"') == relation).then_some(target)
    })
}
