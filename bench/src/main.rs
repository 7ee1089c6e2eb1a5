//! Measures Trilby beside its peers and against its goals. `README.md` gives the method of each measure.

#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing)]

mod engine;
mod grpc;
mod measure;
mod memory;
mod options;
mod process;
mod report;
mod timing;
mod tree;
mod workload;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::options::{Options, Probe};

/// The allocator of the `trilby` program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const COULD_NOT_MEASURE: u8 = 2;

fn main() -> ExitCode {
    if process::was_started_as_trilby() {
        return trilby::run_command_line();
    }
    match run(&Options::parse()) {
        Ok(no_row_is_short) => ExitCode::from(u8::from(!no_row_is_short)),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(COULD_NOT_MEASURE)
        }
    }
}

fn run(options: &Options) -> Result<bool> {
    if let Some(Probe::RemoveGrowth { store }) = &options.probe {
        println!("{}", measure::remove::peak_growth_mib(store)?);
        return Ok(true);
    }
    let report = measure::all(options)?;
    print!("{report}");
    if let Some(file) = &options.json {
        report.write_json(file)?;
    }
    if let Some(file) = &options.chart {
        report.write_chart(file)?;
    }
    Ok(!report.falls_short())
}
