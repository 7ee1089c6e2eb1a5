//! `Authorize` over gRPC, against the most that the transport can carry.

use anyhow::Result;

use super::Bench;
use crate::engine::embedded;
use crate::grpc::{Call, Form, LoadGenerator, Service};
use crate::report::{Figure, Goal, Report, Row};
use crate::timing::best_rounds;
use crate::tree::Tree;

pub(super) const IN_FLIGHT: usize = 64;
pub(super) const CALLS_PER_PASS: usize = 10_000;
const GOALS: [(&str, Form, Goal); 2] =
    [("unary", Form::Unary, Goal::AtLeast(0.85)), ("streamed", Form::Streamed, Goal::AtLeast(0.6))];

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    eprintln!("gRPC");
    let tree = Tree::of(1_000);
    let trilby = Service::trilby(embedded::over_store(&tree.store(bench.scratch)?)?)?;
    let no_op = Service::no_op()?;

    let calls: Vec<_> = tree.questions(CALLS_PER_PASS, &mut bench.rng()).into_iter().map(Call::from).collect();
    let all_allowed = calls.iter().map(|call| Call { is_allowed: true, ..call.clone() }).collect();
    let on_trilby = LoadGenerator::connect(trilby.address, calls, IN_FLIGHT)?;
    let on_no_op = LoadGenerator::connect(no_op.address, all_allowed, IN_FLIGHT)?;

    for (name, form, goal) in GOALS {
        let sides = best_rounds(bench.options.seconds, [&mut || on_trilby.time(form), &mut || on_no_op.time(form)])?;
        let [ours, limit] = sides.map(Figure::rate);
        let row = Row::new(format!("Authorize over gRPC, {name}"), ours);
        report.rows.push(row.against("no-op service", limit).goal(goal));
    }
    Ok(())
}
