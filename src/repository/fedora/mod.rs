//! A running Fedora 4.7 or 6 as the repository.

mod base;
mod client;
mod contact;
mod events;
mod read;
mod representation;
mod roles;
mod stomp;
#[cfg(test)]
mod tests;
mod write;

use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinSet;

pub use self::base::{Base, rest_after};
pub use self::client::{Client, Transaction, Version, links};
use self::events::Listeners;
pub use self::representation::skolem_label;
pub use self::roles::assignments_in_turtle;
pub use self::stomp::Broker;
#[cfg(any(fuzzing, test))]
pub use self::{
    events::changed_by,
    stomp::{Frame, read_frame},
};
use super::cache::Cache;
pub use super::cache::Settings as CacheSettings;
use super::crawl::Crawl;
pub use super::crawl::Settings as CrawlSettings;
use super::turns::Turns;
use super::{Address, AddressError, Path, Relation};
use crate::http::Login;
use crate::xacml::quoted;

pub struct Settings {
    pub base: Base,
    pub login: Option<Login>,
    /// For one request.
    pub timeout: Duration,
    /// The size of the largest binary that is read.
    pub content_bytes: usize,
    pub cache: CacheSettings,
    pub events: Option<Broker>,
    pub crawl: Option<CrawlSettings>,
}

/// How much a change may have touched.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Resource,
    /// The resource and all below it.
    Tree,
}

pub struct Fedora {
    pub client: Arc<Client>,
    pub(super) cache: Arc<Cache>,
    pub crawl: Option<Arc<Crawl>>,
    has_events: bool,
    turns: Turns,
    /// They end when this is dropped.
    _tasks: JoinSet<()>,
}

impl Fedora {
    pub(super) fn start(settings: Settings) -> Result<Self, String> {
        let client = Arc::new(Client::new(&settings)?);
        let cache = Arc::new(Cache::new(client.clone(), settings.cache));
        let new_crawl = |crawl| Client::new(&settings).map(|own| Arc::new(Crawl::new(Arc::new(own), crawl)));
        let crawl = settings.crawl.clone().map(new_crawl).transpose()?;
        let (mut tasks, has_events) = (JoinSet::new(), settings.events.is_some());
        if let Some(broker) = settings.events {
            tasks.spawn(Listeners { cache: cache.clone(), crawl: crawl.clone() }.follow(broker));
        }
        if let Some(crawl) = crawl.clone() {
            let cache = cache.clone();
            tasks.spawn(async move { crawl.run(&cache, has_events).await });
        }
        Ok(Self { client, cache, crawl, has_events, turns: Turns::default(), _tasks: tasks })
    }

    /// Fails unless the crawl is complete and, as far as can be told, current.
    pub async fn confirm_boundaries(&self) -> Result<(), String> {
        let crawl = self.crawl.as_ref().ok_or("over Fedora it needs the crawl; give --crawl")?;
        self.client.confirm(self.cache.life()).await?;
        if !crawl.completes_soon().await {
            Err("the crawl is not complete".into())
        } else if self.has_events && !self.cache.is_told() {
            Err("the broker cannot be reached, so changes may have been missed".into())
        } else {
            Ok(())
        }
    }

    /// `None` unless `text` is a URL of this repository.
    pub(super) fn address(&self, text: &str) -> Option<Result<Address, AddressError>> {
        let rest = self.client.base.rest_of(text)?;
        if rest.contains('+') && self.client.version() != Some(Version::Six) {
            return Some(Err(AddressError::Ambiguous(format!(
                "the URL {} has a `+`, which Fedora 4 reads as a space; write %20 for that, or %2B for a plus",
                quoted(text)
            ))));
        }
        Some(Address::parse(&[super::path::URI_PREFIX, rest].concat()))
    }

    /// How the crawl, if there is one, has seen `path` named.
    pub fn relation_to(&self, path: &Path) -> Option<Relation> {
        self.crawl.as_ref()?.relation_to(path)
    }

    /// Makes the next reading of `path` ask Fedora.
    pub fn forget(&self, path: &Path) {
        self.cache.forget(path);
    }

    /// Puts a change that Trilby has made, or may have, in force without waiting for its event.
    pub async fn changed(&self, path: &Path, reach: Reach) {
        match reach {
            Reach::Resource => self.cache.forget(path),
            Reach::Tree => self.cache.forget_tree(path),
        }
        if let Some(crawl) = &self.crawl {
            crawl.refresh(path, reach == Reach::Tree).await;
        }
    }

    /// As [`Self::changed`], where anything may have.
    pub fn changed_anywhere(&self) {
        self.cache.forget_all();
        self.crawl.iter().for_each(|crawl| crawl.changed(None));
    }
}
