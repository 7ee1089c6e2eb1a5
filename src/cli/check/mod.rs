//! `trilby check`

mod excerpt;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use self::excerpt::Excerpts;
use super::Ran;
use super::settings::Settings;
use crate::catalog::{self, Report, Root, Sources};
use crate::format::Diagnostic;
use crate::xacml::printable;
use crate::{Error, Repository};

/// Report every error and warning in policies
///
/// A file is checked alone. A folder is also linked as `serve` would link it, with the same
/// settings. With a repository, its links and stored policies are checked too. The exit status is 1 if there is an error.
#[derive(Args)]
#[command(after_help = "Examples:\n  trilby check embargo.xml\n  trilby check --combine deny-overrides policies")]
pub struct Check {
    /// Policy files and folders [default: those of --policies and --policy]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print one JSON document, for editors and CI
    #[arg(long)]
    json: bool,
    /// Also report each rule that would keep `filter` from making a search filter
    #[arg(long)]
    filter: bool,
    #[command(flatten)]
    pub settings: Settings,
}

impl Check {
    pub async fn run(self) -> Ran {
        let mut reports = self.reports().await?;
        if self.filter {
            // Only its finders are asked about, and they are the same over any repository that has resources.
            let pdp = self.settings.builder(Repository::demo())?.sources(Sources::default()).build()?;
            for report in &mut reports {
                report.diagnostics.extend(pdp.obstacles(&report.policies));
                report.diagnostics.sort();
            }
        }
        let files: usize = reports.iter().map(|report| report.files).sum();
        let stored = reports.iter().map(|report| report.stored).max().unwrap_or(0);
        let diagnostics: Vec<_> = reports.into_iter().flat_map(|report| report.diagnostics).collect();
        let errors = diagnostics.iter().filter(|problem| problem.is_error()).count();
        let warnings = diagnostics.len() - errors;
        let mut out = BufWriter::new(io::stdout().lock());
        if self.json {
            let mut excerpts = Excerpts::default();
            let diagnostics: Vec<_> = diagnostics.iter().map(|problem| as_json(problem, &mut excerpts)).collect();
            writeln!(
                out,
                "{:#}",
                json!({ "files": files, "stored": stored, "errors": errors, "warnings": warnings, "diagnostics": diagnostics })
            )?;
        } else {
            print_all(&diagnostics, &mut out)?;
            let stored = match stored {
                0 => String::new(),
                1 => " and 1 stored policy".to_owned(),
                _ => format!(" and {stored} stored policies"),
            };
            writeln!(
                out,
                "{}{stored} checked: {}, {}",
                counted(files, "file"),
                counted(errors, "error"),
                counted(warnings, "warning")
            )?;
        }
        out.flush()?;
        Ok(errors == 0)
    }

    async fn reports(&self) -> Result<Vec<Report>, Error> {
        let (sources, limits) = (self.settings.policies.sources(), self.settings.limits.get());
        let has_repository = self.settings.repository.is_given();
        let linked = async |sources| catalog::check_linked(sources, &self.settings.open_repository()?, &limits).await;
        let mut reports = Vec::new();
        for path in &self.paths {
            if path.is_dir() {
                let mut report = linked(Sources { locations: vec![path.clone()], ..sources.clone() }).await?;
                let unplaced =
                    report.diagnostics.iter_mut().filter(|problem| problem.file.is_none() && !has_repository);
                unplaced.for_each(|problem| problem.file = Some(path.to_string_lossy().into()));
                reports.push(report);
            } else {
                reports.push(catalog::check_file(path, &limits)?);
            }
        }
        if self.paths.is_empty() {
            if sources.locations.is_empty() && !matches!(sources.root, Root::File(_)) && !has_repository {
                return Err(Error::new("name a policy file, a folder or a repository to check"));
            }
            reports.push(linked(sources).await?);
        }
        Ok(reports)
    }
}

pub fn print_all(problems: &[Diagnostic], out: &mut impl Write) -> io::Result<()> {
    let mut excerpts = Excerpts::default();
    problems.iter().try_for_each(|problem| print(problem, &mut excerpts, out))
}

/// As compilers print them, so that editors can jump to the place.
fn print(problem: &Diagnostic, excerpts: &mut Excerpts, out: &mut impl Write) -> io::Result<()> {
    let excerpt = excerpts.of(problem);
    match (problem.file.as_deref().map(printable), problem.position.line, &excerpt) {
        (None, ..) => {}
        (Some(file), 0, _) => write!(out, "{file}: ")?,
        (Some(file), line, None) => write!(out, "{file}:{line}: ")?,
        (Some(file), line, Some(excerpt)) => write!(out, "{file}:{line}:{}: ", excerpt.column)?,
    }
    writeln!(out, "{}: {} [{}]", problem.severity, problem.message, problem.code)?;
    if let Some(excerpt) = excerpt {
        writeln!(out, "{:>5} | {}\n      | {}^", problem.position.line, excerpt.text, " ".repeat(excerpt.indent))?;
    }
    problem.hint.iter().try_for_each(|hint| writeln!(out, "      = {hint}"))?;
    writeln!(out)
}

fn as_json(problem: &Diagnostic, excerpts: &mut Excerpts) -> serde_json::Value {
    let has_place = problem.position.line > 0;
    json!({
        "file": problem.file.as_deref(),
        "line": has_place.then_some(problem.position.line),
        "column": has_place.then(|| excerpts.of(problem).map_or(problem.position.column as usize, |excerpt| excerpt.column)),
        "severity": problem.severity.to_string(),
        "code": problem.code,
        "message": problem.message,
        "hint": problem.hint,
    })
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
