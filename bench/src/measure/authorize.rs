//! `Authorize` in process, on leaves at depth 8 of a tree in sled.

use std::collections::HashSet;

use anyhow::Result;

use super::Bench;
use crate::engine::embedded::{self, Authorizing, Deciding, Pass};
use crate::report::Figure::Nanoseconds;
use crate::report::{Goal, Report, Row};
use crate::timing::best_rounds;
use crate::tree::{Question, Tree};
use crate::workload::Workload;

const AGAINST_A_DECISION: Goal = Goal::AtMost(5.0);
const AGAINST_THE_SMALL_TREE: Goal = Goal::AtMost(2.0);
const NEW_PATHS_PER_PASS: usize = 1_000;

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    eprintln!("Authorize: storing 1,000,000 resources");
    let (options, executor, mut rng) = (bench.options, embedded::executor()?, bench.rng());
    let (large, small) = (Tree::of(1_000_000), Tree::of(1_000));
    let over_large = embedded::over_store(&large.store(bench.scratch)?)?;
    let over_small = embedded::over_store(&small.store(bench.scratch)?)?;
    let [of_large, of_small] = [&large, &small].map(|tree| tree.questions(options.working_set, &mut rng));

    eprintln!("Authorize: asking");
    let (in_large, in_small) = (Authorizing::new(&over_large, &of_large), Authorizing::new(&over_small, &of_small));
    let roles = Deciding::load(&bench.generate(Workload::Roles)?)?;
    // One pass warms the caches.
    in_large.time(&executor)?;
    in_small.time(&executor)?;
    let [among_million, among_thousand, decision] = best_rounds(
        options.seconds,
        [&mut || in_large.time(&executor), &mut || in_small.time(&executor), &mut || roles.time(&executor)],
    )?;
    // This comes last because it pushes the working set out of the caches.
    let mut anywhere = || Authorizing::new(&over_large, &large.questions(NEW_PATHS_PER_PASS, &mut rng)).time(&executor);
    let [unrepeated] = best_rounds(options.seconds, [&mut anywhere])?;

    let warm = Row::new("Authorize among 1,000,000, warm", Nanoseconds(among_million));
    report.rows.extend([
        warm.clone().against("roles decision", Nanoseconds(decision)).goal(AGAINST_A_DECISION),
        warm.against("among 1,000", Nanoseconds(among_thousand)).goal(AGAINST_THE_SMALL_TREE),
        Row::new("Authorize among 1,000,000, any leaf", Nanoseconds(unrepeated))
            .against("warm", Nanoseconds(among_million)),
    ]);
    report.note(format!(
        "Warm Authorize goes round {} requests, on {} different paths among 1,000,000 and {} among 1,000.",
        options.working_set,
        different_paths(&of_large),
        different_paths(&of_small),
    ));
    Ok(())
}

fn different_paths(questions: &[Question]) -> usize {
    questions.iter().map(|question| &question.path).collect::<HashSet<_>>().len()
}
