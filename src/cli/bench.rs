//! `trilby bench`

use std::hint::black_box;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::json;

use super::settings::Settings;
use super::{Ran, read_input};
use crate::format::{self, decode};
use crate::{Decision, Error, Pdp, Request};

/// Time the policies on a file of requests
///
/// Each figure is the mean over all the requests in the best round, on one thread.
#[derive(Args)]
#[command(after_help = "Example:\n  trilby bench --policies policies requests.txt")]
pub struct Bench {
    /// XML requests, one a line
    requests: PathBuf,
    /// How long to measure each of the two times
    #[arg(long, value_name = "N", default_value = "2", value_parser = seconds)]
    seconds: Duration,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub settings: Settings,
}

impl Bench {
    pub async fn run(self) -> Ran {
        let started = Instant::now();
        let pdp = self.settings.pdp()?;
        let (load_ms, rss_loaded_mib) = (rounded(started.elapsed().as_secs_f64() * 1e3), resident_mib().map(rounded));

        let bytes = read_input(&self.requests, usize::MAX)?;
        let text = decode::unicode(&bytes).map_err(|problem| Error::from(problem).in_file(&self.requests))?;
        let lines: Vec<_> = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).collect();
        let requests = self.parse(&lines, &pdp)?;
        let mut decisions = String::new();
        for request in &requests {
            decisions.extend(pdp.decide(request).await.outcomes().first().map(|outcome| letter(outcome.decision())));
        }
        let eval_ns = self.best_round(&requests, async |request| drop(black_box(pdp.decide(request).await))).await;
        let xml_ns = self
            .best_round(&lines, async |(_, line)| drop(black_box(pdp.decide_document(line.as_bytes()).await)))
            .await;

        let mut out = io::stdout().lock();
        if self.json {
            writeln!(
                out,
                "{}",
                json!({ "load_ms": load_ms, "rss_loaded_mib": rss_loaded_mib, "eval_ns": eval_ns, "xml_ns": xml_ns, "decisions": decisions })
            )?;
        } else {
            let count = |decision| format!("{} {decision}", decisions.matches(letter(decision)).count());
            writeln!(
                out,
                "load        {load_ms} ms{}",
                rss_loaded_mib.map(|mib| format!(", {mib} MiB resident")).unwrap_or_default()
            )?;
            writeln!(out, "decision    {eval_ns} ns\nXML to XML  {xml_ns} ns")?;
            writeln!(
                out,
                "requests    {}",
                [Decision::Permit, Decision::Deny, Decision::NotApplicable, Decision::Indeterminate]
                    .map(count)
                    .join(", ")
            )?;
        }
        Ok(true)
    }

    fn parse(&self, lines: &[(usize, &str)], pdp: &Pdp) -> Result<Vec<Request>, Error> {
        if lines.is_empty() {
            return Err(Error::about(&self.requests, "there are no requests"));
        }
        let parse = |(number, line): &(usize, &str)| {
            format::read_request_text(line, pdp.limits())
                .1
                .map_err(|status| Error::about(&self.requests, format!("the request on line {number}: {status}")))
        };
        lines.iter().map(parse).collect()
    }

    /// In nanoseconds for each item.
    async fn best_round<T>(&self, items: &[T], work: impl AsyncFn(&T)) -> f64 {
        let (began, mut best) = (Instant::now(), Duration::MAX);
        while best == Duration::MAX || began.elapsed() < self.seconds {
            let started = Instant::now();
            for item in items {
                work(item).await;
            }
            best = best.min(started.elapsed());
        }
        rounded(best.as_secs_f64() * 1e9 / items.len() as f64)
    }
}

fn letter(decision: Decision) -> char {
    match decision {
        Decision::Permit => 'P',
        Decision::Deny => 'D',
        Decision::NotApplicable => 'N',
        Decision::Indeterminate => 'I',
    }
}

fn rounded(figure: f64) -> f64 {
    (figure * 10.0).round() / 10.0
}

/// `None` where there is no `/proc`.
fn resident_mib() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kib: f64 =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?.parse().ok()?;
    Some(kib / 1024.0)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("write a number of seconds, as in 2 or 0.5")
}
