//! Puts a folder of policies into Fedora, each at the path that its id names.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::library::{Library, Tier};
use super::linker::Linker;
use super::storing::path_in_id;
use super::survey::Survey;
use super::{Document, Sources, is_policy};
use crate::error::read_file;
use crate::format::{Diagnostic, Severity};
use crate::repository::{Content, Held, Path, unreadable};
use crate::xacml::quoted;
use crate::{Error, Limits, Repository};

pub struct Upload {
    pub path: Path,
    pub bytes: Vec<u8>,
    pub effect: Effect,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Created,
    Replaced,
    Unchanged,
}

/// What there is to write, each policy before those that refer to it, or else all that stands in the way.
pub async fn plan(
    folder: &std::path::Path,
    repository: &Repository,
    limits: &Limits,
    overwrites: bool,
) -> Result<Result<Vec<Upload>, Vec<Diagnostic>>, Error> {
    let listed = Sources { locations: vec![folder.into()], ..Sources::default() }.load(limits)?;
    let (mut problems, mut files) = (Vec::new(), BTreeMap::<Path, (Document, Upload)>::new());
    for listed in listed.files.documents() {
        if listed.compiled.is_none() {
            problems.extend(listed.diagnostics.iter().filter(|problem| problem.is_error()).cloned());
            continue;
        }
        // These are the bytes that will be written, so these are what is checked.
        let bytes = read_file(std::path::Path::new(&*listed.name))?;
        let document = Document::from_bytes(&listed.name, &bytes, limits);
        let refuse =
            |cause: String| Diagnostic::error(document.position(), "misplaced-policy", cause).in_file(&document.name);
        let Ok(path) = path_in_id(&document).map_err(|problem| problems.push(problem)) else { continue };
        let held = repository.held_at(&path).await.map_err(|cause| Error::new(unreadable(&cause)))?;
        match (files.get(&path), effect(&held, &bytes, overwrites)) {
            (Some((other, _)), _) => problems.push(refuse(format!("{} would go to the same path", other.name))),
            (None, None) => problems.push(
                refuse(format!("{} holds something that is no policy", quoted(path.as_str())))
                    .hint("--force replaces any binary"),
            ),
            (None, Some(effect)) => _ = files.insert(path.clone(), (document, Upload { path, bytes, effect })),
        }
    }
    if files.is_empty() && problems.is_empty() {
        return Err(Error::about(folder, "there is no policy here"));
    }
    let (documents, uploads): (Vec<_>, Vec<_>) = files.into_values().unzip();
    let survey = Survey::for_files(repository, documents.iter().collect(), limits).await;
    let library = Library::new(documents.iter(), &survey.stored);
    let mut linker = Linker::new(&library, limits);
    let nodes: Vec<Arc<_>> = library.files().map(|entry| linker.link(entry)).collect();
    for (tier, problem) in linker.problems {
        if problem.is_error() || (tier == Tier::File && problem.code == "unresolved-reference") {
            problems.push(Diagnostic { severity: Severity::Error, ..problem });
        }
    }
    problems.sort();
    let mut ordered: Vec<_> = nodes.iter().map(|node| node.measure().depth).zip(uploads).collect();
    ordered.sort_by_key(|(depth, _)| *depth);
    Ok(if problems.is_empty() { Ok(ordered.into_iter().map(|(_, upload)| upload).collect()) } else { Err(problems) })
}

/// `None` if writing would destroy something else.
fn effect(held: &Held, bytes: &[u8], overwrites: bool) -> Option<Effect> {
    match held {
        Held::Absent => Some(Effect::Created),
        Held::Binary(old) if matches!(&**old, Content::Bytes(old) if old == bytes) => Some(Effect::Unchanged),
        Held::Binary(old) => (overwrites || is_policy(old)).then_some(Effect::Replaced),
        Held::Unreadable(_) => None,
    }
}
