//! `trilby diff`

mod replay;

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use self::replay::{Question, Verdict};
use super::Ran;
use super::settings::Settings;
use crate::finders::Clock;

/// Replay requests under two folders of policies, and list the decisions that change
///
/// Those that become allowed come first. The exit status is 1 if any decision changes.
#[derive(Args)]
#[command(after_help = "Example:\n  trilby diff policies edited decisions.jsonl --data data")]
pub struct Diff {
    /// The policies as they are
    old: PathBuf,
    /// The policies as they would be
    new: PathBuf,
    /// A decision log; or XACML requests or `Authorize` requests in JSON, one a line; or one XACML request
    #[arg(default_value = "-")]
    requests: PathBuf,
    /// Print one JSON object for each change
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub settings: Settings,
}

struct Change {
    /// Where it first stands.
    line: usize,
    request: String,
    is_partial: bool,
    times: usize,
    old: Verdict,
    new: Verdict,
}

impl Diff {
    pub async fn run(mut self) -> Ran {
        let repository = self.settings.open_repository()?;
        let mut load = |folder: &PathBuf| {
            self.settings.policies.policies = Some(folder.clone());
            self.settings.builder(repository.clone())?.build()
        };
        let (old, new) = (load(&self.old)?, load(&self.new)?);
        // With one moment for all, no embargo ends between the two answers.
        let now = Clock::default().now().ok_or("the system clock is out of range")?;

        let (mut changes, mut replayed, mut skipped) = (HashMap::<_, Change>::new(), 0, 0);
        for read in replay::read(&self.requests, *old.limits())? {
            let (line, question) = read?;
            let Some(question) = question.map(|question| question.at(&now)) else {
                skipped += 1;
                continue;
            };
            replayed += 1;
            let (before, after) = (question.ask(&old, false).await, question.ask(&new, false).await);
            for position in
                (0..before.len().max(after.len())).filter(|at| !Verdict::agree(before.get(*at), after.get(*at)))
            {
                let key = (question.key(), position);
                if let Some(change) = changes.get_mut(&key) {
                    change.times += 1;
                } else {
                    changes.insert(key, Change::explained(line, &question, position, [&old, &new]).await);
                }
            }
        }
        let mut changes: Vec<_> = changes.into_values().collect();
        changes.sort_by_cached_key(|change| (change.gravity(), change.line, change.request.clone()));
        let mut out = io::stdout().lock();
        changes
            .iter()
            .try_for_each(|change| if self.json { change.print_json(&mut out) } else { change.print(&mut out) })?;
        if skipped > 0 {
            tracing::warn!(
                "{skipped} logged decisions were passed over, since their path is masked or they were dropped"
            );
        }
        if !self.json {
            let count =
                |gravity| changes.iter().filter(|own| own.gravity() == gravity).map(|own| own.times).sum::<usize>();
            writeln!(
                out,
                "{replayed} replayed: {} newly allowed, {} newly refused, {} otherwise changed",
                count(0),
                count(1),
                count(2)
            )?;
        }
        Ok(changes.is_empty())
    }
}

impl Change {
    async fn explained(line: usize, question: &Question, position: usize, [old, new]: [&crate::Pdp; 2]) -> Self {
        let verdict = async |pdp| question.ask(pdp, true).await.into_iter().nth(position).unwrap_or_default();
        let (old, new) = (verdict(old).await, verdict(new).await);
        let resource =
            new.resource.as_ref().map(|id| format!(", for {}", crate::xacml::quoted(id))).unwrap_or_default();
        Self { line, request: question.described() + &resource, is_partial: question.is_partial, times: 1, old, new }
    }

    /// What opens comes before what closes.
    fn gravity(&self) -> u8 {
        match (self.old.allowed, self.new.allowed) {
            (false, true) => 0,
            (true, false) => 1,
            _ => 2,
        }
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { line, request, is_partial, times, old, new } = self;
        let times = if *times > 1 { format!(", {times} times") } else { String::new() };
        let partial = if *is_partial { ", replayed in part" } else { "" };
        writeln!(out, "{old} -> {new}: {request} (line {line}{times}{partial})")?;
        writeln!(out, "  old: {}\n  new: {}", old.summary, new.summary)
    }

    fn print_json(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { line, request, is_partial, times, old, new } = self;
        let json = serde_json::json!({"line": line, "request": request, "times": times, "partial": is_partial, "old": old, "new": new});
        writeln!(out, "{json}")
    }
}
