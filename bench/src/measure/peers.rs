//! Trilby against the other XACML engines: decisions, XML to XML, and loading.

use anyhow::{Context, Result};
use clap::ValueEnum;

use super::Bench;
use crate::engine::external::{Engine, Figures, Turn};
use crate::options::{Measure, Options};
use crate::report::{Figure, Goal, Report, Row, Run};
use crate::workload::Workload;

/// How many times as fast as the fastest peer Trilby must be.
const SPEED_UPS: [(Measure, Workload, f64); 9] = [
    (Measure::Decision, Workload::Roles, 15.0),
    (Measure::Decision, Workload::Continue, 15.0),
    (Measure::Decision, Workload::Conditions, 25.0),
    (Measure::Decision, Workload::Objects100, 100.0),
    (Measure::Decision, Workload::Objects1000, 1_000.0),
    (Measure::Decision, Workload::Objects10000, 10_000.0),
    (Measure::Xml, Workload::Roles, 3.0),
    (Measure::Xml, Workload::Continue, 3.0),
    (Measure::Load, Workload::Objects10000, 3.0),
];
const MEMORY_GOAL: Goal = Goal::TimesLess(6.0);

/// Every engine's figures on one workload.
struct Contest {
    trilby: Figures,
    peers: Vec<(Engine, Figures)>,
}

pub(super) fn measure(bench: &Bench<'_>, report: &mut Report) -> Result<()> {
    let options = bench.options;
    let goals: Vec<_> = SPEED_UPS
        .into_iter()
        .filter(|&(measure, workload, _)| options.takes(measure) && options.compares_on(workload))
        .collect();
    if options.skip_java && !goals.is_empty() {
        report.note("AuthzForce, Balana and AT&T were left out, so no decision was compared with theirs.");
    }
    let mut contests = Vec::new();
    for &workload in Workload::value_variants().iter().filter(|&&it| goals.iter().any(|goal| goal.1 == it)) {
        if let Some(file) = workload.missing_source(options) {
            report.note(format!("`{workload}` was left out: there is no {}; see --shared.", file.display()));
            continue;
        }
        let peers = peers_for(workload, options, report);
        let needs_xml = goals.iter().any(|goal| (goal.0, goal.1) == (Measure::Xml, workload));
        let contest = Contest::hold(bench, workload, &peers, needs_xml).with_context(|| format!("on `{workload}`"))?;
        report.runs.extend(contest.runs(workload));
        contests.push((workload, contest));
    }
    for (measure, workload, speed_up) in goals {
        if let Some((_, contest)) = contests.iter().find(|(held, _)| *held == workload) {
            report.rows.extend(contest.rows(measure, workload, Goal::TimesLess(speed_up)));
        }
    }
    Ok(())
}

fn peers_for(workload: Workload, options: &Options, report: &mut Report) -> Vec<Engine> {
    if options.skip_java {
        Vec::new()
    } else if workload == Workload::Objects10000 && !options.slow_peers {
        report.note(format!("AuthzForce and AT&T were left out of `{workload}`, to save minutes; see --slow-peers."));
        vec![Engine::Balana]
    } else {
        Engine::PEERS.into()
    }
}

impl Contest {
    /// Trilby runs before, between and after the peers, and its seconds are shared among those turns.
    fn hold(bench: &Bench<'_>, workload: Workload, peers: &[Engine], needs_xml: bool) -> Result<Self> {
        let files = bench.generate(workload)?;
        let our_turn = Turn { seconds: bench.options.seconds / (peers.len() as u32 + 1), needs_xml };
        let their_turn = Turn { seconds: bench.options.peer_seconds, needs_xml };
        eprintln!("{workload}: Trilby");
        let first = Engine::Trilby.run(&files, our_turn)?;
        let mut contest = Self { trilby: first.figures, peers: Vec::new() };
        for &peer in peers {
            eprintln!("{workload}: {}", peer.name());
            let theirs = peer.run(&files, their_turn)?;
            first.decisions.ensure_same(peer.name(), &theirs.decisions)?;
            contest.peers.push((peer, theirs.figures));
            contest.trilby = contest.trilby.best_of_each(Engine::Trilby.run(&files, our_turn)?.figures);
        }
        Ok(contest)
    }

    fn runs(&self, workload: Workload) -> impl Iterator<Item = Run> {
        let all = [(Engine::Trilby, self.trilby)].into_iter().chain(self.peers.iter().copied());
        all.map(move |(engine, figures)| Run { workload, engine, figures })
    }

    fn rows(&self, measure: Measure, workload: Workload, goal: Goal) -> Vec<Row> {
        let (title, time): (_, fn(&Figures) -> Figure) = match measure {
            Measure::Load => ("Loading", |figures| Figure::Nanoseconds(figures.load_ms * 1e6)),
            Measure::Xml => ("XML to XML", |figures| Figure::Nanoseconds(figures.xml_ns)),
            _ => ("Decision", |figures| Figure::Nanoseconds(figures.eval_ns)),
        };
        let fastest = self.peers.iter().min_by(|(_, a), (_, b)| time(a).value().total_cmp(&time(b).value()));
        let row = |title, figure: fn(&Figures) -> Figure, goal| {
            let row = Row::new(format!("{title}, {workload}"), figure(&self.trilby)).goal(goal);
            match fastest {
                Some((peer, theirs)) => row.against(peer.name(), figure(theirs)),
                None => row,
            }
        };
        let mut rows = vec![row(title, time, goal)];
        if measure == Measure::Load {
            rows.push(row("Resident memory", |figures| Figure::Mebibytes(figures.rss_loaded_mib), MEMORY_GOAL));
        }
        rows
    }
}
