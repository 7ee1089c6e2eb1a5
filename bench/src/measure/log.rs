//! What the decision log costs where it shows most: `Authorize` on one stream.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Result, ensure};

use super::Bench;
use super::grpc::{CALLS_PER_PASS, IN_FLIGHT};
use crate::grpc::{Call, Form, LoadGenerator, Program};
use crate::report::{Figure, Goal, Report, Row};
use crate::timing::best_rounds;
use crate::tree::Tree;

/// Far longer than a line waits to be written.
const WRITING: Duration = Duration::from_secs(1);

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    eprintln!("Decision log");
    let tree = Tree::of(1_000);
    let calls: Vec<_> = tree.questions(CALLS_PER_PASS, &mut bench.rng()).into_iter().map(Call::from).collect();
    let log = bench.scratch.join("decisions.jsonl");
    let serve = |name: &str, is_logged: bool| -> Result<_> {
        // A store is open in one process at a time.
        let folder = bench.scratch.join(name);
        fs::create_dir(&folder)?;
        let store = tree.store(&folder)?;
        let (program, address) = Program::start(&folder.join("said"), |serve| {
            serve.arg("--data").arg(store);
            if is_logged { serve.arg("--decision-log").arg(&log) } else { serve }
        })?;
        Ok((program, LoadGenerator::connect(address, calls.clone(), IN_FLIGHT)?))
    };
    let ((_logging, on_logging), (_plain, on_plain)) = (serve("logging", true)?, serve("plain", false)?);

    let mut answers = 0;
    let mut logged = || on_logging.time(Form::Streamed).inspect(|sample| answers += sample.operations);
    let sides = best_rounds(bench.options.seconds, [&mut logged, &mut || on_plain.time(Form::Streamed)])?;
    sleep(WRITING);
    let lines = BufReader::new(File::open(&log)?).lines().try_fold(0, |count, line| line.map(|_| count + 1))?;
    ensure!(lines == answers, "the decision log has {lines} lines for {answers} answers");
    fs::remove_file(log)?;

    let [with, without] = sides.map(Figure::rate);
    let row = Row::new("Authorize over gRPC, streamed and logged", with);
    report.rows.push(row.against("not logged", without).goal(Goal::AtLeast(0.75)));
    Ok(())
}
