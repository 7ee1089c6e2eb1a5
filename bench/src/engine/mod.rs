//! The engines under measurement.

pub mod cedar;
pub mod embedded;
pub mod external;

use anyhow::{Result, bail, ensure};
use serde::Deserialize;

/// One letter for each request: Permit, Deny, NotApplicable or Indeterminate.
#[derive(Clone, Default, Deserialize)]
pub struct Decisions(String);

impl Decisions {
    /// Times mean nothing unless the engines give the same answers.
    pub fn ensure_same(&self, peer: &str, theirs: &Self) -> Result<()> {
        let (our_count, their_count) = (self.0.len(), theirs.0.len());
        ensure!(our_count > 0 && our_count == their_count, "Trilby made {our_count} decisions, {peer} {their_count}");
        match (1..).zip(self.0.chars().zip(theirs.0.chars())).find(|(_, (ours, theirs))| ours != theirs) {
            Some((line, (ours, theirs))) => bail!("on request {line} Trilby decides {ours}, but {peer} {theirs}"),
            None => Ok(()),
        }
    }
}

impl FromIterator<char> for Decisions {
    fn from_iter<I: IntoIterator<Item = char>>(letters: I) -> Self {
        Self(letters.into_iter().collect())
    }
}
