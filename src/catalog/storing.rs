//! Changes to the stored policies while the catalog is in use.

use std::sync::Arc;

use super::integrity::check_stored_change;
use super::library::{Library, Tier};
use super::linker::Linker;
use super::root::Chosen;
use super::survey::Survey;
use super::{Catalog, Document, Stored, built_in, is_policy};
use crate::format::Diagnostic;
use crate::repository::{Address, ChangeError, Content, Edit, Path, uri_of};
use crate::xacml::quoted;
use crate::{Error, Limits, Repository};

/// A binary that nothing names counts as a policy if a policy's root begins within this many bytes.
pub const OPENING_BYTES: usize = 16 << 10;

impl Catalog {
    /// Edits the embedded store, and puts its links and policies in force. It blocks.
    /// It gives the number of triples that were imported.
    pub fn edit(&self, repository: &Repository, edit: Edit) -> Result<usize, ChangeError> {
        let mut loader = self.loader();
        let mut prepared = None;
        let edited = repository.edit(edit, |pending| {
            let stored = Stored::read(&Repository::over(pending.result())?, &loader.limits)?;
            check_stored_change(&loader.loaded, &loader.stored, &stored, &loader.limits)?;
            let old = std::mem::replace(&mut loader.stored, stored);
            let linked = loader.link();
            prepared = Some((std::mem::replace(&mut loader.stored, old), linked?));
            Ok(pending.triples)
        });
        // A write that failed may show all the same, so the policies go with what the store then holds.
        match (&edited, prepared) {
            (Ok(_), Some((stored, snapshot))) => {
                loader.stored = stored;
                self.snapshot.store(Arc::new(snapshot));
            }
            (Err(ChangeError::Failed(_)), _) => {
                loader.stored = Stored::read(repository, &loader.limits)?;
                self.snapshot.store(Arc::new(loader.link()?));
            }
            _ => {}
        }
        edited
    }

    /// Fails with the errors that `bytes` would have as the policy at `path` in Fedora.
    pub async fn check_stored(&self, repository: &Repository, path: &Path, bytes: Vec<u8>) -> Result<(), Error> {
        let (files, limits) = {
            let loader = self.loader();
            (loader.loaded.documents().cloned().collect::<Vec<_>>(), loader.limits)
        };
        let document = Arc::new(Document::named_as_policy(&uri_of(path.as_str()), &Content::Bytes(bytes), &limits));
        Error::unless_sound(&document.diagnostics)?;
        let stored = Stored { documents: [(path.clone(), document.clone())].into(), ..Stored::default() };
        let mut survey = Survey { stored, ..Survey::default() };
        survey.add_named(repository, &files.iter().map(Arc::as_ref).collect::<Vec<_>>(), &limits).await;
        let library = Library::new(files.iter().map(Arc::as_ref), &survey.stored);
        let mut linker = Linker::new(&library, &limits);
        let own =
            library.entries.iter().filter(|entry| entry.tier == Tier::Stored && entry.document.name == document.name);
        own.for_each(|entry| drop(linker.link(*entry)));
        Error::unless_sound(linker.problems.iter().map(|(_, problem)| problem))
    }

    /// The paths within `top` whose policies the files or the settings depend on, each with the reason.
    pub fn uses_within(&self, top: &Path) -> Vec<(Path, String)> {
        let loader = self.loader();
        let default = match &loader.chosen {
            Chosen::UnlessStored(pending) => pending.made.get().map_or(Some(built_in::DEFAULT_ID), Chosen::id),
            chosen => chosen.id(),
        };
        let references = loader
            .loaded
            .documents()
            .flat_map(|file| file.references().into_iter().map(|reference| (&*reference.id, Some(&file.name))));
        let named = default.map(|id| (id, None)).into_iter().chain(references);
        let within =
            named.filter_map(|(id, file)| Some((id, Address::of_id(id).filter(|own| own.is_within(top))?, file)));
        let stored = within.filter(|(id, ..)| !loader.loaded.documents().any(|file| file.id() == Some(id)));
        let reason = |file: Option<&Arc<str>>| {
            file.map_or_else(|| "it is the default policy".to_owned(), |name| format!("it is referenced by {name}"))
        };
        stored.map(|(_, path, file)| (path, reason(file))).collect()
    }
}

/// The path in a policy's id.
pub fn stored_path(bytes: &[u8], limits: &Limits) -> Result<Path, Error> {
    let document = Document::named_as_policy("the policy", &Content::Bytes(bytes.to_vec()), limits);
    Error::unless_sound(&document.diagnostics)?;
    Ok(path_in_id(&document)?)
}

pub(super) fn path_in_id(document: &Document) -> Result<Path, Diagnostic> {
    let id = document.id().unwrap_or_default();
    Address::of_id(id).filter(|path| *path != Path::ROOT).ok_or_else(|| {
        Diagnostic::error(document.position(), "misplaced-policy", format!("the id {} names no path", quoted(id)))
            .hint("write it as info:fedora/policies/Name")
            .in_file(&document.name)
    })
}

/// Whether a binary that begins so is a policy.
pub fn opens_as_policy(bytes: &[u8]) -> bool {
    let end = bytes.len().min(OPENING_BYTES);
    // The cut may fall within a character.
    let openings = (end.saturating_sub(3)..=end).filter_map(|end| bytes.get(..end));
    openings.into_iter().any(|opening| is_policy(&Content::Bytes(opening.to_vec())))
}

/// The paths that a binary refers to, if it is named as a policy or opens as one.
pub fn references_in(content: &Content, is_named: bool, limits: &Limits) -> Vec<Path> {
    let counts = is_named || matches!(content, Content::Bytes(bytes) if opens_as_policy(bytes));
    let document = counts.then(|| Document::from_content("", content, limits)).flatten();
    document.iter().flat_map(Document::references).filter_map(|reference| Address::of_id(&reference.id)).collect()
}
