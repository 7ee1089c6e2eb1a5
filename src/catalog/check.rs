//! All that is wrong or doubtful in policies, for their author.

use std::path::Path;

use super::linker::Linker;
use super::root::NO_DEFAULT;
use super::{Snapshot, Sources, Stored, insist_on_default};
use crate::engine::lint;
use crate::format::Diagnostic;
use crate::{Error, Limits, Repository};

pub struct Report {
    /// How many files were looked at.
    pub files: usize,
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks one file alone: what it refers to may be anywhere.
pub fn check_file(file: &Path, limits: &Limits) -> Result<Report, Error> {
    let mut report =
        check_linked(Sources { locations: vec![file.into()], ..Sources::default() }, &Repository::default(), limits)?;
    let name = file.to_string_lossy();
    report.diagnostics.retain(|problem| {
        problem.file.as_deref() == Some(&name)
            && !matches!(problem.code, "unresolved-reference" | "unused-policy" | NO_DEFAULT)
    });
    // Among other files it would be skipped, but this one was named as a policy.
    for problem in report.diagnostics.iter_mut().filter(|problem| problem.code == "not-a-policy") {
        problem.severity = crate::format::Severity::Error;
        problem.message = problem.message.replace("skipped: ", "");
    }
    Ok(report)
}

/// Checks policies as a server would link them.
pub fn check_linked(sources: Sources, repository: &Repository, limits: &Limits) -> Result<Report, Error> {
    let (loaded, stored) = (sources.load(limits)?, Stored::read(repository, limits)?);
    let library = loaded.library(&stored);
    let chosen = loaded.root.choose(&library, loaded.has_own_policies());
    let mut linker = Linker::new(&library, limits);
    let assembly = Snapshot::assemble(&mut linker, &stored, chosen.as_ref().map_err(Diagnostic::clone));
    let mut diagnostics = assembly.diagnostics;
    insist_on_default(&mut diagnostics);
    let nodes: Vec<_> = library.files().map(|entry| linker.link(entry)).chain([assembly.snapshot.default]).collect();
    diagnostics.extend(lint(&nodes));
    diagnostics.extend(assembly.unused);
    diagnostics.sort();
    Ok(Report { files: loaded.files.documents().count(), diagnostics })
}
