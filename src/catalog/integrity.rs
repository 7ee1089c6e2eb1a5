//! Whether a change to the repository keeps links and references whole.

use super::built_in::DEFAULT_ID;
use super::library::{Library, Tier};
use super::linker::Linker;
use super::snapshot::{broken_link, listed};
use super::{Loaded, Root, Sources, Stored};
use crate::format::{Diagnostic, Severity};
use crate::repository::{Address, Path};
use crate::xacml::policy::Position;
use crate::xacml::quoted;
use crate::{Error, Limits, Repository};

/// Refuses a link to no policy, a stored policy with errors, and the loss of one that is depended on.
///
/// What was broken before and is not touched does not stand in the way of other changes.
pub fn check_change(sources: Sources, before: &Repository, after: &Repository, limits: &Limits) -> Result<(), Error> {
    check_stored_change(&sources.load(limits)?, &Stored::read(before, limits)?, &Stored::read(after, limits)?, limits)
}

pub(super) fn check_stored_change(loaded: &Loaded, old: &Stored, new: &Stored, limits: &Limits) -> Result<(), Error> {
    let (old_library, library) = (loaded.library(old), loaded.library(new));
    let known = faults(&old_library, old, limits);
    let mut problems = faults(&library, new, limits);
    problems.retain(|problem| !known.contains(problem));

    let default = match &loaded.root {
        Root::Id(id) => Some(id.as_str()),
        Root::Unnamed => Some(DEFAULT_ID),
        Root::File(_) | Root::Combine(_) => None,
    };
    for path in old.documents.keys().filter(|path| !new.documents.contains_key(*path)) {
        let means_it = |id: &str| {
            Address::of_id(id).as_ref() == Some(path)
                && old_library.find(id, None).is_ok_and(|entry| entry.tier == Tier::Stored)
        };
        problems.extend(loss(path, &library, new, default, means_it));
    }
    // A resource that is no policy would put a built-in one out of reach.
    let hidden = new.occupied.difference(&old.occupied).filter(|id| library.find(id, None).is_err());
    problems.extend(hidden.map(|id| {
        Diagnostic::error(
            Position::default(),
            "broken-link",
            format!("{} would hide the built-in policy of that id, but holds no policy", quoted(id)),
        )
    }));
    Error::unless_sound(&problems)
}

fn faults(library: &Library<'_>, stored: &Stored, limits: &Limits) -> Vec<Diagnostic> {
    let mut linker = Linker::new(library, limits);
    library.entries.iter().filter(|entry| entry.tier == Tier::Stored).for_each(|entry| drop(linker.link(*entry)));
    let broken = stored.links.iter().filter_map(|(id, sources)| {
        let problem = broken_link(library.find(id, None).err()?, sources);
        Some(Diagnostic { severity: Severity::Error, ..problem })
    });
    linker.problems.into_iter().map(|(_, problem)| problem).chain(broken).collect()
}

fn loss(
    path: &Path,
    library: &Library<'_>,
    stored: &Stored,
    default: Option<&str>,
    means_it: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let links = stored
        .links
        .iter()
        .filter(|(id, _)| means_it(id))
        .map(|(_, sources)| format!("it is linked from {}", listed(sources)));
    let referring = library.entries.iter().filter(|entry| {
        entry.tier != Tier::BuiltIn && entry.document.references().iter().any(|reference| means_it(&reference.id))
    });
    let references = referring.map(|entry| format!("it is referenced by {}", entry.document.name));
    let reasons: Vec<_> = default
        .filter(|id| means_it(id))
        .map(|_| "it is the default policy".to_owned())
        .into_iter()
        .chain(links)
        .chain(references)
        .collect();
    let message = format!("the stored policy {} cannot be removed: {}", quoted(path.as_str()), reasons.join("; "));
    (!reasons.is_empty()).then(|| Diagnostic::error(Position::default(), "policy-in-use", message))
}
