//! The settings of the decision log.

use std::path::PathBuf;

use clap::Args;

use crate::Error;
use crate::pdp::{DecisionLog, Masks, Observer, WhenFull};

#[derive(Args)]
#[command(next_help_heading = "Decision log")]
pub struct LogSettings {
    /// A file to add a line of JSON to for each decision; - is standard output
    #[arg(long, env = "TRILBY_DECISION_LOG", value_name = "FILE")]
    decision_log: Option<PathBuf>,
    /// The attribute ids whose values are kept out of it, or user, groups, container_roles, client_ip or path
    #[arg(long, env = "TRILBY_DECISION_LOG_MASK", value_name = "LIST", value_delimiter = ',')]
    decision_log_mask: Vec<String>,
    /// What becomes of a decision while the disk is full or too slow
    #[arg(long, env = "TRILBY_DECISION_LOG_WHEN_FULL", value_name = "CHOICE", default_value = "refuse")]
    decision_log_when_full: WhenFull,
}

impl LogSettings {
    pub fn open(&self) -> Result<Observer, Error> {
        let masks = Masks::new(&self.decision_log_mask).map_err(Error::new)?;
        let log = self.decision_log.clone().map(|file| DecisionLog::open(file, self.decision_log_when_full));
        Ok(Observer::new(log.transpose()?, masks))
    }
}
