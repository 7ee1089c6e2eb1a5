//! How soon a change to one policy file among 10,000 is in force.

use std::fs;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use trilby::{Decision, Pdp, Request, category};

use super::Bench;
use crate::engine::embedded;
use crate::report::{Figure, Goal, Report, Row};
use crate::workload::{Files, Workload};

const GOAL: Goal = Goal::TimesLess(10.0);
const WORKLOAD: Workload = Workload::Objects10000;
const FILES_CHANGED: usize = 5;

/// How long Trilby's watcher waits for a changed file to be left alone.
const SETTLING: Duration = Duration::from_millis(100);
const POLL: Duration = Duration::from_micros(200);
const PATIENCE: Duration = Duration::from_secs(10);

const ANCESTOR: &str = "urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor";
/// The last rule of each collection's policy, which decides a request that names no action.
const PERMITS: &str = r#"RuleId="otherwise" Effect="Permit""#;
const DENIES: &str = r#"RuleId="otherwise" Effect="Deny""#;

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    eprintln!("{WORKLOAD}: changing files");
    let (files, mut rng) = (bench.generate(WORKLOAD)?, bench.rng());
    let collections = WORKLOAD.policy_count().context("the workload has no policy for each collection")?;
    let watching = embedded::with_policies_of(&files).watch().build()?;
    let (mut loads, mut changes) = (Vec::new(), Vec::new());
    for _ in 0..FILES_CHANGED {
        loads.push(full_load(&files)?);
        changes.extend(change_and_restore(&watching, &files, rng.u32(..collections))?);
    }
    // Now and then the watcher's periodic scan finds a change before it has settled. That is luck, so such
    // samples are dropped, and the figure is the median where other measures take the best.
    let settled = changes.into_iter().filter_map(|time| time.checked_sub(SETTLING)).collect();
    let row = Row::new("One file changed among 10,000", median(settled)?);
    report.rows.push(row.against("full load", median(loads)?).goal(GOAL));
    Ok(())
}

fn full_load(files: &Files) -> Result<Duration> {
    let started = Instant::now();
    let _dropped_after_the_timing = embedded::with_policies_of(files).build()?;
    Ok(started.elapsed())
}

/// For each of the two edits, the time from writing the file until the decision follows.
fn change_and_restore(pdp: &Pdp, files: &Files, collection: u32) -> Result<[Duration; 2]> {
    let executor = embedded::executor()?;
    let request = Request::new().with(category::RESOURCE, ANCESTOR, format!("/collections/c{collection}").as_str());
    let file = files.policies().join(format!("c{collection}.xml"));
    let original = files.read(&file)?;
    let edit = |policy: &str, wanted: Decision| {
        let is_in_force = || embedded::decision(pdp, &request, &executor) == wanted;
        ensure!(!is_in_force(), "{} gave {wanted} before it was changed", file.display());
        let started = Instant::now();
        fs::write(&file, policy)?;
        while !is_in_force() {
            ensure!(started.elapsed() < PATIENCE, "{} is not in force after {PATIENCE:?}", file.display());
            thread::sleep(POLL);
        }
        Ok(started.elapsed())
    };
    Ok([edit(&original.replace(PERMITS, DENIES), Decision::Deny)?, edit(&original, Decision::Permit)?])
}

fn median(mut times: Vec<Duration>) -> Result<Figure> {
    times.sort();
    let middle = times.get(times.len() / 2).context("every change was in force before the settling delay was over")?;
    Ok(Figure::Nanoseconds(middle.as_secs_f64() * 1e9))
}
