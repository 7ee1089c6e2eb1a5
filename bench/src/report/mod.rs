//! What a run found, as a table, as JSON and as a chart.

mod chart;
mod figure;
mod row;
mod table;

use std::num::NonZero;
use std::path::Path;
use std::{fmt, fs, thread};

use anyhow::{Context, Result};
use serde::Serialize;

pub use self::figure::Figure;
use self::row::Verdict;
pub use self::row::{Goal, Row};
use crate::engine::external::{Engine, Figures};
use crate::options::Options;
use crate::workload::Workload;

#[derive(Serialize)]
pub struct Report {
    processor: String,
    cores: usize,
    seed: u64,
    seconds: f64,
    peer_seconds: f64,
    pub rows: Vec<Row>,
    pub runs: Vec<Run>,
    /// What a reader must know to judge the rows.
    notes: Vec<String>,
}

/// One XACML engine on one workload.
#[derive(Serialize)]
pub struct Run {
    pub workload: Workload,
    pub engine: Engine,
    #[serde(flatten)]
    pub figures: Figures,
}

impl Report {
    pub fn new(options: &Options) -> Self {
        Self {
            processor: processor().unwrap_or_else(|| "An unknown processor".to_owned()),
            cores: thread::available_parallelism().map_or(1, NonZero::get),
            seed: options.seed,
            seconds: options.seconds.as_secs_f64(),
            peer_seconds: options.peer_seconds.as_secs_f64(),
            rows: Vec::new(),
            runs: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn falls_short(&self) -> bool {
        self.rows.iter().any(|row| row.verdict() == Some(Verdict::Short))
    }

    pub fn write_json(&self, file: &Path) -> Result<()> {
        write(file, serde_json::to_string_pretty(self)? + "\n")
    }

    pub fn write_chart(&self, file: &Path) -> Result<()> {
        write(file, chart::Chart::of(&self.runs)?.to_string())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { processor, cores, seed, seconds, peer_seconds, rows, notes, .. } = self;
        writeln!(f, "{processor}, {cores} cores; seed {seed}; {seconds} s a figure, {peer_seconds} s for Java\n")?;
        table::write(f, rows)?;
        notes.iter().try_for_each(|note| writeln!(f, "\n{note}"))
    }
}

fn processor() -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let (_, name) = info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?;
    Some(name.trim().to_owned())
}

fn write(file: &Path, text: String) -> Result<()> {
    fs::write(file, text).with_context(|| format!("cannot write {}", file.display()))
}
