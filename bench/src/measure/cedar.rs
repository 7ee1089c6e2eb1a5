//! Trilby against Cedar, with equivalent policies, in this process.

use anyhow::{Context, Result};

use super::Bench;
use crate::engine::cedar::Cedar;
use crate::engine::embedded::{self, Deciding, Pass};
use crate::report::Figure::Nanoseconds;
use crate::report::{Goal, Report, Row};
use crate::timing::best_rounds;
use crate::workload::Workload;

const WORKLOADS: [Workload; 2] = [Workload::Roles, Workload::Objects1000];
const GOAL: Goal = Goal::TimesLess(15.0);

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    for workload in WORKLOADS.into_iter().filter(|&workload| bench.options.compares_on(workload)) {
        eprintln!("{workload}: Cedar");
        report.rows.push(compare(bench, workload).with_context(|| format!("on `{workload}`"))?);
    }
    Ok(())
}

fn compare(bench: &Bench<'_>, workload: Workload) -> Result<Row> {
    let (files, executor) = (bench.generate(workload)?, embedded::executor()?);
    let (trilby, cedar) = (Deciding::load(&files)?, Cedar::load(&files)?);
    trilby.decisions(&executor).ensure_same("Cedar", &cedar.decisions())?;
    let [ours, theirs] = best_rounds(bench.options.seconds, [&mut || trilby.time(&executor), &mut || cedar.time()])?;
    Ok(Row::new(format!("Decision, {workload}"), Nanoseconds(ours)).against("Cedar", Nanoseconds(theirs)).goal(GOAL))
}
