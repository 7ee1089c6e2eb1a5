//! `trilby check`

mod excerpt;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use self::excerpt::Excerpts;
use super::Ran;
use super::settings::Settings;
use crate::Error;
use crate::catalog::{self, Report, Root, Sources};
use crate::format::Diagnostic;

/// Report every error and warning in policies
///
/// A file is checked alone. A folder is also linked as `serve` would link it, with the same
/// settings. The exit status is 1 if there is an error.
#[derive(Args)]
#[command(after_help = "Examples:\n  trilby check embargo.xml\n  trilby check --combine deny-overrides policies")]
pub struct Check {
    /// Policy files and folders [default: those of --policies and --policy]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print one JSON document, for editors and CI
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    settings: Settings,
}

impl Check {
    pub fn run(self) -> Ran {
        let reports = self.reports()?;
        let files: usize = reports.iter().map(|report| report.files).sum();
        let diagnostics: Vec<_> = reports.into_iter().flat_map(|report| report.diagnostics).collect();
        let errors = diagnostics.iter().filter(|problem| problem.is_error()).count();
        let warnings = diagnostics.len() - errors;
        let (mut out, mut excerpts) = (BufWriter::new(io::stdout().lock()), Excerpts::default());
        if self.json {
            let diagnostics: Vec<_> = diagnostics.iter().map(|problem| as_json(problem, &mut excerpts)).collect();
            writeln!(
                out,
                "{:#}",
                json!({ "files": files, "errors": errors, "warnings": warnings, "diagnostics": diagnostics })
            )?;
        } else {
            diagnostics.iter().try_for_each(|problem| print(problem, &mut excerpts, &mut out))?;
            writeln!(
                out,
                "{} checked: {}, {}",
                counted(files, "file"),
                counted(errors, "error"),
                counted(warnings, "warning")
            )?;
        }
        out.flush()?;
        Ok(errors == 0)
    }

    fn reports(&self) -> Result<Vec<Report>, Error> {
        let (sources, limits) = (self.settings.policies.sources(), self.settings.limits.get());
        let linked = |sources| catalog::check_linked(sources, &self.settings.repository.open()?, &limits);
        if self.paths.is_empty() {
            if sources.locations.is_empty() && !matches!(sources.root, Root::File(_)) {
                return Err(Error::new("name a policy file or a folder to check"));
            }
            return Ok(vec![linked(sources)?]);
        }
        let report = |path: &PathBuf| {
            if !path.is_dir() {
                return catalog::check_file(path, &limits);
            }
            let mut report = linked(Sources { locations: vec![path.clone()], ..sources.clone() })?;
            report
                .diagnostics
                .iter_mut()
                .for_each(|problem| _ = problem.file.get_or_insert_with(|| path.to_string_lossy().into()));
            Ok(report)
        };
        self.paths.iter().map(report).collect()
    }
}

/// As compilers print them, so that editors can jump to the place.
fn print(problem: &Diagnostic, excerpts: &mut Excerpts, out: &mut impl Write) -> io::Result<()> {
    let excerpt = excerpts.of(problem);
    match (&problem.file, problem.position.line, &excerpt) {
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
