//! Whether Fedora is there, going by its latest answers.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long Fedora is left alone after it was found to be down.
const RETRY: Duration = Duration::from_millis(250);

type Finding = Result<(), String>;

#[derive(Default)]
pub struct Contact {
    /// `None` while there is doubt.
    latest: Mutex<Option<(Instant, Finding)>>,
    probing: tokio::sync::Mutex<()>,
}

impl Contact {
    pub fn note(&self, finding: Finding) {
        let before = self.latest().replace((Instant::now(), finding.clone()));
        match (before, finding) {
            (Some((_, Err(_))), Ok(())) => tracing::info!("Fedora can be reached again"),
            (None | Some((_, Ok(()))), Err(cause)) => tracing::warn!("Fedora cannot be reached: {cause}"),
            _ => {}
        }
    }

    /// One request that fails may have a fault of its own, so it only raises doubt.
    pub fn doubt(&self) {
        self.latest().take_if(|(_, finding)| finding.is_ok());
    }

    /// Goes by an answer within `age`, or else by `probe`, which all who ask at once share.
    pub async fn confirm(&self, age: Duration, probe: impl Future<Output = Finding>) -> Finding {
        let _turn = self.probing.lock().await;
        let is_recent = |(at, finding): &(Instant, Finding)| at.elapsed() < if finding.is_ok() { age } else { RETRY };
        if let Some((_, finding)) = self.latest().clone().filter(is_recent) {
            return finding;
        }
        let finding = probe.await;
        self.note(finding.clone());
        finding
    }

    fn latest(&self) -> MutexGuard<'_, Option<(Instant, Finding)>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
