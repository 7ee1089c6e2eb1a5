//! Counts the resources of a long walk, and logs the count now and then.

use std::time::{Duration, Instant};

use crate::repository::Path;
use crate::xacml::quoted;

pub struct Progress {
    pub resources: usize,
    shown: Instant,
}

impl Progress {
    const INTERVAL: Duration = Duration::from_secs(2);

    pub fn start() -> Self {
        Self { resources: 0, shown: Instant::now() }
    }

    pub fn count(&mut self, path: &Path) {
        self.resources += 1;
        if self.shown.elapsed() >= Self::INTERVAL {
            self.shown = Instant::now();
            tracing::info!("crawl: {} resources read, now at {}", self.resources, quoted(path.as_str()));
        }
    }
}
