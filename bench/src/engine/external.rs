//! The XACML engines as programs. Each gets a fresh process, so that its load time and memory are its own.

use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::Decisions;
use crate::process;
use crate::workload::{Files, ROOT_ID};

#[derive(Clone, Copy, PartialEq, Serialize)]
pub enum Engine {
    Trilby,
    AuthzForce,
    Balana,
    #[serde(rename = "AT&T")]
    Att,
}

/// What `trilby bench --json` and `peers/run` both print.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Figures {
    pub load_ms: f64,
    pub rss_loaded_mib: f64,
    pub eval_ns: f64,
    #[serde(default = "not_timed")]
    pub xml_ns: f64,
}

/// It is never the best, and JSON writes it as `null`.
fn not_timed() -> f64 {
    f64::INFINITY
}

/// What an engine is to time.
#[derive(Clone, Copy)]
pub struct Turn {
    pub seconds: Duration,
    /// Without it a peer is done in half the time. Trilby always times XML.
    pub needs_xml: bool,
}

impl Figures {
    pub fn best_of_each(self, other: Self) -> Self {
        Self {
            load_ms: self.load_ms.min(other.load_ms),
            rss_loaded_mib: self.rss_loaded_mib.min(other.rss_loaded_mib),
            eval_ns: self.eval_ns.min(other.eval_ns),
            xml_ns: self.xml_ns.min(other.xml_ns),
        }
    }
}

#[derive(Deserialize)]
pub struct Outcome {
    #[serde(flatten)]
    pub figures: Figures,
    /// The peers write theirs to a file.
    #[serde(default)]
    pub decisions: Decisions,
}

impl Engine {
    pub const PEERS: [Self; 3] = [Self::AuthzForce, Self::Balana, Self::Att];

    pub fn name(self) -> &'static str {
        match self {
            Self::Trilby => "Trilby",
            Self::AuthzForce => "AuthzForce",
            Self::Balana => "Balana",
            Self::Att => "AT&T",
        }
    }

    pub fn run(self, files: &Files, turn: Turn) -> Result<Outcome> {
        match self {
            Self::Trilby => run_trilby(files, turn),
            Self::AuthzForce => run_peer("authzforce", files, turn),
            Self::Balana => run_peer("balana", files, turn),
            Self::Att => run_peer("att", files, turn),
        }
    }
}

fn run_trilby(files: &Files, turn: Turn) -> Result<Outcome> {
    let seconds = turn.seconds.as_secs_f64().to_string();
    let mut trilby = process::trilby()?;
    trilby.args(["bench", "--json", "--seconds", &seconds, "--root", ROOT_ID, "--policies"]);
    parse(&process::output_of(trilby.arg(files.policies()).arg(files.requests()))?)
}

fn run_peer(name: &str, files: &Files, turn: Turn) -> Result<Outcome> {
    let seconds = turn.seconds.as_secs_f64().to_string();
    let decisions_file = files.folder.join(format!("decisions-of-{name}.txt"));
    let mut runner = process::script("peers/run");
    runner.args((!turn.needs_xml).then_some("--no-xml"));
    runner.arg("--decisions").arg(&decisions_file).arg(name).arg(&files.folder).arg(seconds);
    let printed = process::output_of(&mut runner).context("the peers need Java 17 and Maven; or give --skip-java")?;
    let decisions = files.read(decisions_file)?.lines().flat_map(str::chars).collect();
    Ok(Outcome { decisions, ..parse(&printed)? })
}

fn parse(printed: &str) -> Result<Outcome> {
    serde_json::from_str(printed).with_context(|| format!("these are not an engine's figures: {printed}"))
}
