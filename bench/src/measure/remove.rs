//! `remove`, which needs a Permit on every descendant, over a large subtree and a small one in sled.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use trilby::{AccessRequest, Authorization, Pdp};

use super::Bench;
use crate::engine::embedded;
use crate::report::Figure::{Mebibytes, Nanoseconds};
use crate::report::{Goal, Report, Row};
use crate::timing::{Sample, best_rounds};
use crate::{memory, process, tree};

const TIME_GOAL: Goal = Goal::AtMost(12.0);
/// Memory grows until the store's page cache is full, which takes about 100,000 descendants. It is bounded if three
/// times as many then add little.
const MEMORY_GOAL: Goal = Goal::AtMost(1.5);

const TOP: &str = "/collection";
/// Each item and its files are a hundred descendants.
const FILES_PER_ITEM: usize = 99;
/// The owner may remove everything, and the curator all but the descendant that comes last.
const OWNER: &str = "owner";
const CURATOR: &str = "curator";

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    eprintln!("remove");
    let (large, small) = (Subtree::store(bench, 100_000)?, Subtree::store(bench, 10_000)?);
    let (large_growth, small_growth) = (large.growth_in_a_fresh_process()?, small.growth_in_a_fresh_process()?);
    let huge_growth = Subtree::store(bench, 300_000)?.growth_in_a_fresh_process()?;
    let (over_large, over_small) = (large.open()?, small.open()?);
    let time = |pdp| Sample::of(1, || remove_as_owner(pdp));
    let [large_time, small_time] =
        best_rounds(bench.options.seconds, [&mut || time(&over_large), &mut || time(&over_small)])?;
    report.rows.extend([
        Row::new("remove over 100,000", Nanoseconds(large_time))
            .against("over 10,000", Nanoseconds(small_time))
            .goal(TIME_GOAL),
        Row::new("remove over 100,000, peak growth", Mebibytes(large_growth))
            .against("over 10,000", Mebibytes(small_growth)),
        Row::new("remove over 300,000, peak growth", Mebibytes(huge_growth))
            .against("over 100,000", Mebibytes(large_growth))
            .goal(MEMORY_GOAL),
    ]);
    Ok(())
}

/// The probe. It needs a process of its own, since memory that earlier work has freed would hide the growth.
pub fn peak_growth_mib(store: &Path) -> Result<f64> {
    let pdp = embedded::over_store(store)?;
    memory::peak_growth_mib(|| remove_as_owner(&pdp))
}

struct Subtree {
    store: PathBuf,
    last_path: String,
}

impl Subtree {
    fn store(bench: &Bench<'_>, descendants: usize) -> Result<Self> {
        // The numbers are padded so that the order of the names is the order in which they are made.
        let item_and_files = |number| {
            let item = format!("{TOP}/item{number:06}");
            [item.clone()].into_iter().chain((0..FILES_PER_ITEM).map(move |file| format!("{item}/file{file:02}")))
        };
        let mut paths: Vec<_> = (0..descendants).flat_map(item_and_files).take(descendants).collect();
        let last_path = paths.pop().unwrap_or_default();
        let with_roles = [
            tree::statement(TOP, &[(OWNER, "admin"), (CURATOR, "admin")]),
            tree::statement(&last_path, &[(OWNER, "admin")]),
        ];
        let store = bench.scratch.join(format!("subtree-{descendants}"));
        tree::import(&store, paths.iter().map(|path| tree::statement(path, &[])).chain(with_roles))?;
        Ok(Self { store, last_path })
    }

    fn growth_in_a_fresh_process(&self) -> Result<f64> {
        Ok(process::output_of(process::this_program()?.arg("remove-growth").arg(&self.store))?.trim().parse()?)
    }

    /// Also checks that `remove` looks as far as the last descendant.
    fn open(&self) -> Result<Pdp> {
        let pdp = embedded::over_store(&self.store)?;
        let answer = remove(&pdp, CURATOR)?;
        ensure!(answer.blocking_path() == Some(&self.last_path), "{} did not block: {answer}", self.last_path);
        Ok(pdp)
    }
}

fn remove_as_owner(pdp: &Pdp) -> Result<()> {
    let answer = remove(pdp, OWNER)?;
    ensure!(answer.is_allowed(), "the owner was refused: {answer}");
    Ok(())
}

fn remove(pdp: &Pdp, user: &str) -> Result<Authorization> {
    Ok(embedded::executor()?.block_on(pdp.authorize(&AccessRequest::new("remove", TOP).user(user)))?)
}
