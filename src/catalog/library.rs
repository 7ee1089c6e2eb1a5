//! Every policy that an id could mean, and which of them it does mean.

use std::cell::Cell;

use foldhash::{HashMap, HashMapExt};
use smallvec::SmallVec;

use super::{Document, Stored, built_in};
use crate::engine::Compiled;
use crate::format::{Diagnostic, closest};
use crate::repository::{Address, Path};
use crate::xacml::policy::{Position, Reference};
use crate::xacml::quoted;

/// Where a policy comes from. An id is looked for in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    File,
    Stored,
    BuiltIn,
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// Its position in [`Library::entries`].
    pub number: usize,
    pub tier: Tier,
    pub document: &'a Document,
    pub compiled: Option<&'a Compiled>,
}

pub struct Library<'a> {
    pub entries: Vec<Entry<'a>>,
    files: HashMap<&'a str, Vec<Entry<'a>>>,
    stored: HashMap<&'a Path, Entry<'a>>,
    built_in: HashMap<&'a str, Entry<'a>>,
    /// See [`Stored::is_partial`].
    pub is_partial: bool,
    /// Each suggestion compares with every id, so thousands of them would take too long.
    suggestions_left: Cell<usize>,
}

impl<'a> Library<'a> {
    pub fn new(files: impl Iterator<Item = &'a Document>, stored: &'a Stored) -> Self {
        let capacity = files.size_hint().0;
        let mut library = Self {
            entries: Vec::with_capacity(capacity + built_in::FILES.len()),
            files: HashMap::with_capacity(capacity),
            stored: HashMap::new(),
            built_in: HashMap::new(),
            is_partial: stored.is_partial,
            suggestions_left: Cell::new(50),
        };
        for document in files {
            let entry = library.add(Tier::File, document);
            document.id().into_iter().for_each(|id| library.files.entry(id).or_default().push(entry));
        }
        for (path, document) in &stored.documents {
            let entry = library.add(Tier::Stored, document);
            library.stored.insert(path, entry);
        }
        for document in built_in::DOCUMENTS.iter() {
            let entry = library.add(Tier::BuiltIn, document);
            library.built_in.extend(document.id().filter(|id| !stored.occupied.contains(id)).map(|id| (id, entry)));
        }
        library
    }

    fn add(&mut self, tier: Tier, document: &'a Document) -> Entry<'a> {
        let entry = Entry { number: self.entries.len(), tier, document, compiled: document.compiled.as_ref() };
        self.entries.push(entry);
        entry
    }

    /// The files that hold a policy.
    pub fn files(&self) -> impl Iterator<Item = Entry<'a>> {
        self.entries.iter().copied().filter(|entry| entry.tier == Tier::File && entry.compiled.is_some())
    }

    /// The policy that a reference, or with none a link, means: the latest version that it accepts (§5.10).
    ///
    /// A warning if it means none, and an error if it could mean several. Neither has a place yet.
    pub fn find(&self, id: &str, reference: Option<&Reference>) -> Result<Entry<'a>, Diagnostic> {
        let elsewhere = || {
            Address::of_id(id)
                .and_then(|path| self.stored.get(&path))
                .or_else(|| self.built_in.get(id))
                .map(std::slice::from_ref)
        };
        let named = self.files.get(id).map(|entries| &**entries).or_else(elsewhere).ok_or_else(|| self.unknown(id))?;
        let version = |entry: &Entry<'a>| entry.compiled.map(|compiled| &compiled.identity().version);
        let fits = |entry: &&Entry<'a>| {
            entry.compiled.map(Compiled::identity).zip(reference).is_none_or(|(identity, reference)| {
                identity.kind == reference.kind && reference.accepts(&identity.version)
            })
        };
        let latest = named.iter().filter(fits).map(version).max().ok_or_else(|| unfitting(id, named, reference))?;
        let chosen: SmallVec<[_; 1]> = named.iter().filter(fits).filter(|entry| version(entry) == latest).collect();
        match *chosen {
            [only] => Ok(*only),
            _ => {
                let names: Vec<_> = chosen.iter().map(|entry| &*entry.document.name).collect();
                let message = format!("{} could mean {}", quoted(id), names.join(" or "));
                Err(Diagnostic::error(Position::default(), "ambiguous-reference", message)
                    .hint("give each its own id or `Version`"))
            }
        }
    }

    /// Whether only the repository can tell what `id` means.
    pub fn awaits_repository(&self, id: &str) -> bool {
        self.is_partial && !self.files.contains_key(id) && Address::of_id(id).is_some()
    }

    fn unknown(&self, id: &str) -> Diagnostic {
        let left = self.suggestions_left.replace(self.suggestions_left.get().saturating_sub(1));
        let known = self.entries.iter().filter_map(|entry| {
            if entry.tier == Tier::Stored { Some(&*entry.document.name) } else { entry.document.id() }
        });
        let suggestion = (left > 0).then(|| closest(id, known.filter(|known| *known != id))).flatten();
        unresolved(format!("no policy has the id {}", quoted(id)))
            .suggest(suggestion, "add the policy, or correct the id")
    }

    /// Warnings about files that nothing could tell apart.
    pub fn duplicates(&self) -> impl Iterator<Item = Diagnostic> {
        self.files.values().filter(|named| named.len() > 1).flat_map(|named| {
            let mut firsts = std::collections::BTreeMap::new();
            named.iter().filter_map(move |entry| {
                let identity = entry.compiled?.identity();
                let first = firsts.entry(&identity.version).or_insert(entry);
                let message = format!("{} has the id {} too; both are kept", first.document.name, quoted(&identity.id));
                let warning = Diagnostic::warning(identity.position, "duplicate-id", message)
                    .hint("give each its own id or `Version`");
                (first.number != entry.number).then(|| warning.in_file(&entry.document.name))
            })
        })
    }

    /// Says which policies are passed over for another of the same id.
    pub fn shadowed(&self) -> impl Iterator<Item = String> {
        self.entries.iter().filter(|entry| entry.tier != Tier::File).filter_map(|entry| {
            let id = if entry.tier == Tier::Stored { &entry.document.name } else { entry.document.id()? };
            let used = self.find(id, None).ok().filter(|used| used.number != entry.number)?;
            Some(format!("{} shadows {}", used.document.name, entry.document.name))
        })
    }
}

fn unfitting(id: &str, named: &[Entry<'_>], reference: Option<&Reference>) -> Diagnostic {
    let identities = || named.iter().filter_map(|entry| entry.compiled.map(Compiled::identity));
    let versions: Vec<_> = identities()
        .filter(|identity| reference.is_some_and(|reference| reference.kind == identity.kind))
        .map(|identity| identity.version.to_string())
        .collect();
    match identities().next() {
        Some(other) if versions.is_empty() => unresolved(format!("{} is a `{}`", quoted(id), other.kind))
            .hint(format!("write `{}`", other.kind.reference_name())),
        _ => unresolved(format!("no version of {} meets the constraints", quoted(id)))
            .hint(format!("there is {}", versions.join(", "))),
    }
}

fn unresolved(message: String) -> Diagnostic {
    Diagnostic::warning(Position::default(), "unresolved-reference", message)
}
