//! All that is wrong or doubtful in policies, for their author.

use std::path::Path;
use std::sync::Arc;

use super::library::Tier;
use super::linker::Linker;
use super::root::NO_DEFAULT;
use super::sources::Loaded;
use super::survey::Survey;
use super::{Snapshot, Sources, insist_on_default};
use crate::engine::{Node, lint};
use crate::format::{Diagnostic, Severity};
use crate::{Error, Limits, Repository};

pub struct Report {
    /// How many files were looked at.
    pub files: usize,
    /// How many of the repository's policies were.
    pub stored: usize,
    pub diagnostics: Vec<Diagnostic>,
    /// Those that were checked, linked.
    pub policies: Vec<Arc<Node>>,
}

/// Checks one file alone: what it refers to may be anywhere.
pub fn check_file(file: &Path, limits: &Limits) -> Result<Report, Error> {
    let loaded = Sources { locations: vec![file.into()], ..Sources::default() }.load(limits)?;
    let mut report = check(&loaded, &Survey::default(), limits);
    let name = file.to_string_lossy();
    report.diagnostics.retain(|problem| {
        problem.file.as_deref() == Some(&name)
            && !matches!(problem.code, "unresolved-reference" | "unused-policy" | NO_DEFAULT)
    });
    // Among other files it would be skipped, but this one was named as a policy.
    for problem in report.diagnostics.iter_mut().filter(|problem| problem.code == "not-a-policy") {
        problem.severity = Severity::Error;
        problem.message = problem.message.replace("skipped: ", "");
    }
    Ok(report)
}

/// Checks policies as a server would link them, and the repository's links and policies with them.
pub async fn check_linked(sources: Sources, repository: &Repository, limits: &Limits) -> Result<Report, Error> {
    let loaded = sources.load(limits)?;
    let survey = Survey::of(repository, loaded.files.documents().map(Arc::as_ref).collect(), limits).await?;
    Ok(check(&loaded, &survey, limits))
}

fn check(loaded: &Loaded, survey: &Survey, limits: &Limits) -> Report {
    let library = loaded.library(&survey.stored);
    let chosen = loaded.root.choose(&library, loaded.has_own_policies());
    let mut linker = Linker::new(&library, limits);
    let assembly = Snapshot::assemble(&mut linker, &survey.stored, chosen.as_ref().map_err(Diagnostic::clone));
    let mut diagnostics = assembly.diagnostics;
    insist_on_default(&mut diagnostics);
    // A server goes on in spite of these, and is Indeterminate where it meets them.
    for problem in &mut diagnostics {
        let as_error = Diagnostic { severity: Severity::Error, ..problem.clone() };
        if problem.code == "broken-link" || linker.problems.iter().any(|(_, own)| *own == as_error) {
            *problem = as_error;
        }
    }
    let own = library.entries.iter().filter(|entry| entry.tier != Tier::BuiltIn && entry.compiled.is_some());
    let nodes: Vec<_> = own.map(|entry| linker.link(*entry)).chain([assembly.snapshot.default]).collect();
    diagnostics.extend(lint(&nodes));
    diagnostics.extend(assembly.unused);
    diagnostics.extend(survey.problems.iter().cloned().chain(survey.misplaced()));
    diagnostics.sort();
    Report {
        files: loaded.files.documents().count(),
        stored: survey.stored.documents.len(),
        diagnostics,
        policies: nodes,
    }
}
