//! Whether two threads that share a decision point do twice the work of one.

use std::thread;
use std::time::Instant;

use anyhow::{Result, anyhow};

use super::Bench;
use crate::engine::embedded::{self, Authorizing, Deciding, Pass};
use crate::report::{Figure, Goal, Report, Row};
use crate::timing::{self, Sample, best_rounds};
use crate::tree::Tree;
use crate::workload::Workload;

const GOAL: Goal = Goal::AtLeast(1.8);
const QUESTIONS: usize = 2_000;

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    eprintln!("Two threads");
    let deciding = Deciding::load(&bench.generate(Workload::Roles)?)?;
    report.rows.push(compare(bench, "decision on roles", &deciding)?);

    // In a small tree the threads often meet at one resource, so any contention shows.
    let tree = Tree::of(1_000);
    let pdp = embedded::over_store(&tree.store(bench.scratch)?)?;
    let authorizing = Authorizing::new(&pdp, &tree.questions(QUESTIONS, &mut bench.rng()));
    report.rows.push(compare(bench, "Authorize", &authorizing)?);
    Ok(())
}

fn compare(bench: &Bench<'_>, name: &str, pass: &impl Pass) -> Result<Row> {
    let sides = best_rounds(bench.options.seconds, [&mut || on_threads(2, pass), &mut || on_threads(1, pass)])?;
    let [two, one] = sides.map(Figure::rate);
    Ok(Row::new(format!("Two threads, {name}"), two).against("one thread", one).goal(GOAL))
}

/// A round on each thread, timed from before the first starts until the last has ended.
fn on_threads(count: usize, pass: &impl Pass) -> Result<Sample> {
    let round = || {
        let executor = embedded::executor()?;
        timing::round(&mut || pass.time(&executor))
    };
    let started = Instant::now();
    thread::scope(|scope| {
        let threads: Vec<_> = (0..count).map(|_| scope.spawn(round)).collect();
        let mut operations = 0;
        for thread in threads {
            operations += thread.join().map_err(|_| anyhow!("a thread panicked"))??.operations;
        }
        Ok(Sample { operations, elapsed: started.elapsed() })
    })
}
