//! `trilby conformance`

mod carrier;
mod case;
mod compare;
mod fixture;
mod report;
mod runner;
mod table;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use self::carrier::Transport;
use self::report::Verdict;
use self::runner::Runner;
use super::Ran;
use super::decider::DeciderSettings;
use crate::Error;

/// Run test cases: your own, Trilby's, or the OASIS suites
///
/// A case is a folder with any of: Policy.xml, Policies/, Tree.ttl, pairs of Request*.xml and
/// Response*.xml (or .json), and Access.txt, whose lines are `who action path allow|deny`. A case
/// that brings no policy or no tree gets those of the settings. The exit status is 1 if any test fails.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  trilby conformance conformance\n  trilby conformance --policies policies --junit results.xml tests"
)]
pub struct Conformance {
    /// Folders to search for cases
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Put each case through a real server on loopback. What REST or SOAP cannot carry (Access.txt, and JSON over SOAP) goes over gRPC
    #[arg(long, value_name = "TRANSPORT")]
    over: Option<Transport>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Keep every response below this folder
    #[arg(long, value_name = "DIR")]
    save_responses: Option<PathBuf>,
    #[command(flatten)]
    pub settings: DeciderSettings,
}

impl Conformance {
    pub async fn run(self) -> Ran {
        let mut cases = Vec::new();
        for folder in &self.folders {
            cases.extend(case::find(folder)?);
        }
        let runner = Runner::new(&self).await?;
        let mut results = Vec::new();
        for case in &cases {
            for result in runner.run(case).await? {
                result.print(&mut io::stdout())?;
                results.push(result);
            }
        }
        if let Some(file) = &self.junit {
            std::fs::write(file, report::junit(&results)).map_err(|cause| Error::about(file, cause))?;
        }
        let count = |is: fn(&Verdict) -> bool| results.iter().filter(|result| is(&result.verdict)).count();
        let (passed, failed) = (
            count(|verdict| matches!(verdict, Verdict::Passed)),
            count(|verdict| matches!(verdict, Verdict::Failed(_))),
        );
        if passed + failed < results.len() {
            writeln!(io::stdout(), "{} set apart", results.len() - passed - failed)?;
        }
        writeln!(io::stdout(), "{passed} passed, {failed} failed")?;
        Ok(failed == 0 && passed > 0)
    }
}
