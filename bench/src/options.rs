//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use clap::{Parser, Subcommand, ValueEnum};

use crate::workload::Workload;

const BESIDE_THE_REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared");

/// Measures Trilby beside its peers and against its goals.
#[derive(Parser)]
#[command(max_term_width = 110)]
#[command(after_help = "Exit status: 0 no row is short, 1 some row is, 2 could not measure or decisions differ.")]
pub struct Options {
    /// The measures to take, with commas between [default: all]
    #[arg(long, value_name = "MEASURES", value_delimiter = ',')]
    only: Vec<Measure>,
    /// The workloads on which to compare with other engines [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    workloads: Vec<Workload>,
    /// How long to time each figure
    #[arg(long, value_name = "N", default_value = "3", value_parser = seconds)]
    pub seconds: Duration,
    /// How long to time each figure of a Java peer. The JVM needs several seconds to reach its full speed
    #[arg(long, value_name = "N", default_value = "6", value_parser = seconds)]
    pub peer_seconds: Duration,
    /// The seed of the policies, requests and paths
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Leave out AuthzForce, Balana and AT&T
    #[arg(long, conflicts_with = "slow_peers")]
    pub skip_java: bool,
    /// Run AuthzForce and AT&T on objects-10000 too, which adds several minutes
    #[arg(long)]
    pub slow_peers: bool,
    /// How many requests the warm Authorize measure goes round
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub working_set: usize,
    /// The folder with suites/wild/continue-a in it [default: ../shared, from the repository's root]
    #[arg(long, env = "TRILBY_TEST_SHARED", value_name = "DIR")]
    #[arg(default_value = BESIDE_THE_REPOSITORY, hide_default_value = true)]
    pub shared: PathBuf,
    /// Also write every figure as JSON
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Also draw time per decision against number of policies, as SVG
    #[arg(long, value_name = "FILE")]
    pub chart: Option<PathBuf>,
    #[command(subcommand)]
    pub probe: Option<Probe>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Measure {
    /// A decision on a parsed request, against the Java peers
    Decision,
    /// A decision against Cedar
    Cedar,
    /// XML request to XML response, against the Java peers
    Xml,
    /// Time and memory to load 10,000 policies, against the Java peers
    Load,
    /// One file changed among 10,000
    Reload,
    /// Authorize in process, among 1,000,000 resources
    Authorize,
    /// Authorize over gRPC, against a service that does nothing
    Grpc,
    /// Streamed Authorize with a decision log, against the same without
    Log,
    /// Two threads against one
    Threads,
    /// remove over 100,000 descendants
    Remove,
    /// A search filter, against Authorize of each of 1,000,000 resources
    Filter,
}

/// Work that a measure hands to a fresh process.
#[derive(Subcommand)]
pub enum Probe {
    #[command(hide = true)]
    RemoveGrowth { store: PathBuf },
}

impl Options {
    pub fn takes(&self, measure: Measure) -> bool {
        self.only.is_empty() || self.only.contains(&measure)
    }

    pub fn compares_on(&self, workload: Workload) -> bool {
        self.workloads.is_empty() || self.workloads.contains(&workload)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("write a number of seconds, as in 3 or 0.5")
}
