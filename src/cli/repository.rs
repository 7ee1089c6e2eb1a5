//! The settings that say where the resources are.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use clap::builder::BoolishValueParser;

use crate::catalog::references_in;
use crate::http::Login;
use crate::repository::Embedded;
use crate::repository::fedora::{self, Broker, CacheSettings, CrawlSettings};
use crate::{Error, Limits, Repository};

const TTL_WITHOUT_EVENTS: Duration = Duration::from_secs(10);
const TTL_WITH_EVENTS: Duration = Duration::from_secs(60);

#[derive(Args)]
#[command(next_help_heading = "Repository")]
pub struct RepositorySettings {
    /// Fedora's base URL, or a Turtle file of resources, read into memory [default: no resources]
    #[arg(long, env = "TRILBY_REPOSITORY", value_name = "SOURCE")]
    repository: Option<PathBuf>,
    /// The folder of the embedded store
    #[arg(long, env = "TRILBY_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// Use the example tree: /A, /A/1, /A/Q, /A/Q/R, /B, /B/T, /B/T/V and /C
    #[arg(long, env = "TRILBY_DEMO", value_parser = BoolishValueParser::new())]
    demo: bool,
    /// Trilby's login to Fedora. The password comes from TRILBY_REPOSITORY_PASSWORD or a file
    #[arg(long, env = "TRILBY_REPOSITORY_USER", value_name = "NAME")]
    repository_user: Option<String>,
    /// A file whose first line is that password
    #[arg(long, env = "TRILBY_REPOSITORY_PASSWORD_FILE", value_name = "FILE")]
    repository_password_file: Option<PathBuf>,
    /// How long one request to Fedora may take
    #[arg(long, env = "TRILBY_REPOSITORY_TIMEOUT", value_name = "TIME", default_value = "5s")]
    repository_timeout: humantime::Duration,
    /// How long Fedora's answers are kept [default: 10s, or with --events 60s]
    #[arg(long, env = "TRILBY_CACHE_TTL", value_name = "TIME")]
    cache_ttl: Option<humantime::Duration>,
    /// How much memory they may take
    #[arg(long, env = "TRILBY_CACHE_BYTES", value_name = "N", default_value_t = 256 << 20)]
    cache_bytes: u64,
}

/// How a server keeps up with Fedora.
#[derive(Args, Default)]
#[command(next_help_heading = "Following Fedora")]
pub struct FollowSettings {
    /// Fedora's broker, as stomp://HOST:PORT, for dropping cached answers as they change
    #[arg(long, env = "TRILBY_EVENTS", value_name = "URL")]
    events: Option<Broker>,
    /// How long answers are kept while the broker cannot be reached [default: 1s]
    #[arg(long, env = "TRILBY_CACHE_TTL_DISCONNECTED", value_name = "TIME")]
    cache_ttl_disconnected: Option<humantime::Duration>,
    /// Go through the repository in the background, for the resources with a link, roles or an ACL
    #[arg(long, env = "TRILBY_CRAWL", value_parser = BoolishValueParser::new())]
    crawl: bool,
    #[command(flatten)]
    pause: CrawlPause,
    /// The gateway needs a crawl, and one that reads the stored policies too.
    #[arg(skip)]
    pub has_gateway: bool,
}

#[derive(Args, Default)]
pub struct CrawlPause {
    /// How long the crawl waits after each of Fedora's resources [default: 20ms]
    #[arg(long, env = "TRILBY_CRAWL_PAUSE", value_name = "TIME")]
    crawl_pause: Option<humantime::Duration>,
}

impl CrawlPause {
    pub fn get(&self) -> Duration {
        self.crawl_pause.map_or(Duration::from_millis(20), Into::into)
    }
}

impl RepositorySettings {
    pub fn is_given(&self) -> bool {
        self.repository.is_some() || self.data.is_some() || self.demo
    }

    pub fn open(&self, limits: &Limits) -> Result<Repository, Error> {
        match (self.url(), &self.repository, &self.data) {
            (Some(url), ..) => self.fedora(url, &FollowSettings::default(), limits),
            (_, Some(file), _) => Repository::read_turtle(file),
            (.., Some(data)) => Repository::open(data),
            _ if self.demo => Ok(Repository::demo()),
            _ => Ok(Repository::default()),
        }
    }

    pub fn open_to_serve(&self, follow: &FollowSettings, limits: &Limits) -> Result<Repository, Error> {
        match (self.url(), &self.data) {
            (Some(url), _) => self.fedora(url, follow, limits),
            _ if follow.events.is_some() || follow.crawl || follow.has_gateway => {
                Err(Error::new("--events, --crawl and --gateway need Fedora's base URL as --repository"))
            }
            (_, Some(data)) => Repository::over(Embedded::open_or_create(data)?),
            _ => self.open(limits),
        }
    }

    fn url(&self) -> Option<&str> {
        self.repository.as_ref()?.to_str().filter(|source| source.contains("://"))
    }

    fn fedora(&self, url: &str, follow: &FollowSettings, limits: &Limits) -> Result<Repository, Error> {
        let has_events = follow.events.is_some();
        let ttl = self.cache_ttl.map_or(if has_events { TTL_WITH_EVENTS } else { TTL_WITHOUT_EVENTS }, Into::into);
        let disconnected = follow.cache_ttl_disconnected.map_or(Duration::from_secs(1), Into::into);
        let own = *limits;
        let references = move |content: &_, is_named| references_in(content, is_named, &own);
        Repository::fedora(fedora::Settings {
            base: url.parse().map_err(Error::new)?,
            login: self.login()?,
            timeout: self.repository_timeout.into(),
            content_bytes: limits.policy_bytes,
            cache: CacheSettings {
                bytes: self.cache_bytes,
                life_when_told: ttl,
                life_when_untold: if has_events { ttl.min(disconnected) } else { ttl },
            },
            events: follow.events.clone(),
            crawl: (follow.crawl || follow.has_gateway).then(|| CrawlSettings {
                pause: follow.pause.get(),
                references: follow.has_gateway.then(|| Arc::new(references) as _),
            }),
        })
    }

    fn login(&self) -> Result<Option<Login>, Error> {
        let Some(user) = self.repository_user.clone() else { return Ok(None) };
        let password = super::read_password("repository", self.repository_password_file.as_deref())?;
        Ok(Some(Login { user, password }))
    }
}
