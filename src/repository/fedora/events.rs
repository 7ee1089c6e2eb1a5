//! Hears of changes from Fedora's broker.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use percent_encoding::percent_decode_str;

use super::stomp::{Broker, Frame, Subscription};
use crate::repository::cache::Cache;
use crate::repository::crawl::Crawl;
use crate::repository::path::from_jcr;
use crate::repository::{Address, Path, uri_of};

const RETRY: Duration = Duration::from_millis(500);

pub struct Listeners {
    pub cache: Arc<Cache>,
    pub crawl: Option<Arc<Crawl>>,
}

impl Listeners {
    /// Never ends.
    pub async fn follow(self, broker: Broker) {
        let mut has_warned = false;
        loop {
            let cause = match Subscription::open(&broker).await {
                Ok(subscription) => {
                    has_warned = false;
                    self.listen(subscription, &broker).await
                }
                Err(cause) => cause,
            };
            if !std::mem::replace(&mut has_warned, true) {
                let life = self.cache.life();
                tracing::warn!("no events come from {broker}: {cause}; until they do, answers are kept for {life:?}");
            }
            tokio::time::sleep(RETRY).await;
        }
    }

    /// Until the connection is lost.
    async fn listen(&self, mut subscription: Subscription, broker: &Broker) -> io::Error {
        // It is a topic: what was sent while nobody listened is gone.
        self.cache.set_told(true);
        self.crawl.iter().for_each(|crawl| crawl.changed(None));
        tracing::info!("following the events from {broker}");
        loop {
            match subscription.next().await {
                Ok(frame) => self.tell(changed_by(&frame)),
                Err(cause) => {
                    self.cache.set_told(false);
                    return cause;
                }
            }
        }
    }

    fn tell(&self, paths: Option<Vec<Path>>) {
        let Some(paths) = paths else {
            self.cache.forget_all();
            return self.crawl.iter().for_each(|crawl| crawl.changed(None));
        };
        for path in &paths {
            self.cache.forget(path);
            self.crawl.iter().for_each(|crawl| crawl.changed(Some(path)));
        }
    }
}

/// Each resource that an event may be about. `None` if that could be any.
pub fn changed_by(event: &Frame) -> Option<Vec<Path>> {
    // What is below a resource that was moved gets no event.
    if event.header("org.fcrepo.jms.eventType").is_some_and(|types| types.contains("Relocation")) {
        return None;
    }
    let identifier = event.header("org.fcrepo.jms.identifier")?;
    // A `#` may begin a fragment or be part of a name, and so it is with a `%` and an escape.
    let whole = identifier.split(['#']).next().unwrap_or(identifier);
    let decoded = from_jcr(&percent_decode_str(whole).decode_utf8_lossy());
    let address = |reading: &str| Address::parse(&uri_of(reading)).ok().map(|address| address.path);
    let mut paths: Vec<_> = [identifier, whole, &decoded].into_iter().filter_map(address).collect();
    paths.dedup();
    Some(paths).filter(|paths| !paths.is_empty())
}
