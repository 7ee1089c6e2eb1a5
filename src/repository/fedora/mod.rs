//! A running Fedora 4.7 or 6 as the repository.

mod base;
mod client;
mod contact;
mod events;
mod read;
mod representation;
mod stomp;
#[cfg(test)]
mod tests;
mod write;

use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinSet;

pub use self::base::Base;
use self::client::Client;
use self::events::Listeners;
pub use self::stomp::Broker;
use super::cache::Cache;
pub use super::cache::Settings as CacheSettings;
use super::crawl::Crawl;
use super::{Address, AddressError, Path};
use crate::http::Login;
use crate::xacml::quoted;

#[derive(Debug, Clone)]
pub struct Settings {
    pub base: Base,
    pub login: Option<Login>,
    /// For one request.
    pub timeout: Duration,
    /// The size of the largest binary that is read.
    pub content_bytes: usize,
    pub cache: CacheSettings,
    pub events: Option<Broker>,
    /// With a crawl, its pause between resources.
    pub crawl: Option<Duration>,
}

pub struct Fedora {
    pub client: Arc<Client>,
    pub(super) cache: Arc<Cache>,
    crawl: Option<Arc<Crawl>>,
    /// They end when this is dropped.
    _tasks: JoinSet<()>,
}

impl Fedora {
    pub(super) fn start(settings: Settings) -> Result<Self, String> {
        let client = Arc::new(Client::new(&settings)?);
        let cache = Arc::new(Cache::new(client.clone(), settings.cache));
        let new_crawl = |pause| Client::new(&settings).map(|own| Arc::new(Crawl::new(Arc::new(own), pause)));
        let crawl = settings.crawl.map(new_crawl).transpose()?;
        let (mut tasks, has_events) = (JoinSet::new(), settings.events.is_some());
        if let Some(broker) = settings.events {
            tasks.spawn(Listeners { cache: cache.clone(), crawl: crawl.clone() }.follow(broker));
        }
        if let Some(crawl) = crawl.clone() {
            let cache = cache.clone();
            tasks.spawn(async move { crawl.run(&cache, has_events).await });
        }
        Ok(Self { client, cache, crawl, _tasks: tasks })
    }

    /// `None` unless `text` is a URL of this repository.
    pub(super) fn address(&self, text: &str) -> Option<Result<Address, AddressError>> {
        let rest = self.client.base.rest_of(text)?;
        if rest.contains('+') && self.client.version() != Some(client::Version::Six) {
            return Some(Err(AddressError::Ambiguous(format!(
                "the URL {} has a `+`, which Fedora 4 reads as a space; write %20 for that, or %2B for a plus",
                quoted(text)
            ))));
        }
        Some(Address::parse(&[super::path::URI_PREFIX, rest].concat()))
    }

    /// Whether the crawl, if there is one, has seen a link to `path`.
    pub fn is_linked(&self, path: &Path) -> bool {
        self.crawl.as_ref().is_some_and(|crawl| crawl.is_linked(path))
    }
}
