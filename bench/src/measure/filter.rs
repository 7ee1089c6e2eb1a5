//! Making a search filter, against asking `Authorize` about each of 1,000,000 resources in sled.

use std::hint::black_box;

use anyhow::{Result, ensure};
use tokio::runtime::Runtime;
use trilby::{AccessRequest, Pdp, Repository};

use super::Bench;
use crate::engine::embedded;
use crate::report::Figure::Nanoseconds;
use crate::report::{Goal, Report, Row};
use crate::timing::{Sample, best_rounds};
use crate::tree;

const GOAL: Goal = Goal::TimesLess(100.0);

/// The collections and their series are the 10,000 boundaries.
const COLLECTIONS: usize = 100;
const SERIES: usize = 99;
const FILES: usize = 100;

const READER: &str = "ada";

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    eprintln!("Filter: storing 1,000,000 resources");
    let store = bench.scratch.join("boundaries");
    tree::import(&store, resources().map(|resource| resource.statement()))?;
    let (repository, executor) = (Repository::open(&store)?, embedded::executor()?);
    let fresh = || Pdp::builder().repository(repository.clone()).build();

    eprintln!("Filter: asking");
    let (pdp, all): (_, Vec<_>) = (fresh()?, resources().map(|own| (reading(&own.path), own.is_readable)).collect());
    let ask_each = async || {
        for (request, is_readable) in &all {
            ensure!(pdp.authorize(request).await?.is_allowed() == *is_readable, "the wrong answer to {request:?}");
        }
        Ok(())
    };
    let [usual, first, one_by_one] = best_rounds(
        bench.options.seconds,
        [&mut || time(&pdp, &executor), &mut || time(&fresh()?, &executor), &mut || {
            Sample::of(1, || executor.block_on(ask_each()))
        }],
    )?;
    let row = |name, time| Row::new(name, Nanoseconds(time)).against("Authorize of each", Nanoseconds(one_by_one));
    report.rows.extend([
        row("Filter among 1,000,000", usual).goal(GOAL),
        row("Filter among 1,000,000, after a change", first).goal(GOAL),
    ]);
    Ok(())
}

fn time(pdp: &Pdp, executor: &Runtime) -> Result<Sample> {
    Sample::of(1, || {
        black_box(executor.block_on(pdp.filter(&reading("/")))?.to_solr());
        Ok(())
    })
}

fn reading(path: &str) -> AccessRequest {
    AccessRequest::new("read", path).user(READER)
}

struct Resource {
    path: String,
    is_boundary: bool,
    is_readable: bool,
}

impl Resource {
    fn statement(&self) -> String {
        let roles = [("staff", "writer"), (if self.is_readable { READER } else { "grace" }, "reader")];
        tree::statement(&self.path, if self.is_boundary { &roles } else { &[] })
    }
}

/// In the order of the tree. Every series reverses its collection's answer, so the filter must name them all.
fn resources() -> impl Iterator<Item = Resource> {
    (0..COLLECTIONS).flat_map(|collection| {
        let (top, is_open) = (format!("/collection{collection:02}"), collection % 2 == 0);
        let own = Resource { path: top.clone(), is_boundary: true, is_readable: is_open };
        std::iter::once(own).chain((0..SERIES).flat_map(move |series| {
            let path = format!("{top}/series{series:02}");
            let own = Resource { path: path.clone(), is_boundary: true, is_readable: !is_open };
            let file = move |file| Resource {
                path: format!("{path}/file{file:02}"),
                is_boundary: false,
                is_readable: !is_open,
            };
            std::iter::once(own).chain((0..FILES).map(file))
        }))
    })
}
