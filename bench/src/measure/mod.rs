//! The measures. Each adds its rows, with their goals, to the report.

mod authorize;
mod cedar;
mod filter;
mod grpc;
mod log;
mod peers;
mod reload;
pub mod remove;
mod threads;

use std::path::Path;

use anyhow::{Context, Result};
use fastrand::Rng;

use crate::options::{Measure, Options};
use crate::report::Report;
use crate::workload::{Files, Workload};

type Method = fn(&Bench<'_>, &mut Report) -> Result<()>;

/// What every measure works with.
struct Bench<'a> {
    options: &'a Options,
    /// Holds the workloads and stores until the run ends.
    scratch: &'a Path,
}

impl Bench<'_> {
    fn generate(&self, workload: Workload) -> Result<Files> {
        workload.generate(self.options, self.scratch)
    }

    fn rng(&self) -> Rng {
        Rng::with_seed(self.options.seed)
    }
}

/// Takes the measures that `options` ask for.
pub fn all(options: &Options) -> Result<Report> {
    const IN_PROCESS: [(Measure, Method); 8] = [
        (Measure::Cedar, cedar::measure),
        (Measure::Reload, reload::measure),
        (Measure::Authorize, authorize::measure),
        (Measure::Grpc, grpc::measure),
        (Measure::Log, log::measure),
        (Measure::Threads, threads::measure),
        (Measure::Remove, remove::measure),
        (Measure::Filter, filter::measure),
    ];
    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    let bench = Bench { options, scratch: scratch.path() };
    let mut report = Report::new(options);
    peers::measure(&bench, &mut report)?;
    for (_, method) in IN_PROCESS.into_iter().filter(|(measure, _)| options.takes(*measure)) {
        method(&bench, &mut report)?;
    }
    Ok(report)
}
