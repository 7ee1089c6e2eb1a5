//! The default policy: the one in force wherever no resource links to another.

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::built_in::DEFAULT_ID;
use super::library::{Entry, Library, Tier};
use super::linker::Linker;
use crate::engine::Node;
use crate::format::Diagnostic;
use crate::xacml::policy::Position;
use crate::xacml::{Algorithm, quoted};

/// What a combination of all unreferenced policies is called.
const COMBINED_ID: &str = "urn:trilby:combined-policies";

/// How the user named the default policy.
#[derive(Debug, Clone, Default)]
pub enum Root {
    #[default]
    Unnamed,
    Id(String),
    File(PathBuf),
    Combine(Algorithm),
}

/// The choice made at the start, which holds through every reload.
#[derive(Debug, Clone)]
pub enum Chosen {
    /// The tier is the last that may supply it: a deleted file must not hand over to a built-in policy.
    Id(String, Tier),
    File(String),
    Combine(Algorithm),
    /// It depends on whether the repository holds the usual default policy.
    UnlessStored(Arc<Pending>),
}

#[derive(Debug)]
pub struct Pending {
    pub otherwise: Result<Chosen, Diagnostic>,
    pub made: OnceLock<Chosen>,
}

impl Root {
    pub fn choose(&self, library: &Library<'_>, has_own_policies: bool) -> Result<Chosen, Diagnostic> {
        let by_id = |id: &str| {
            library
                .find(id, None)
                .map(|entry| Chosen::Id(id.to_owned(), entry.tier))
                .map_err(|problem| no_default(problem.to_string()))
        };
        match self {
            Self::Id(id) if library.awaits_repository(id) => Ok(Chosen::Id(id.clone(), Tier::BuiltIn)),
            Self::Id(id) => by_id(id),
            Self::File(file) => Ok(Chosen::File(file.to_string_lossy().into_owned())),
            Self::Combine(algorithm) => Ok(Chosen::Combine(*algorithm)),
            Self::Unnamed
                if !has_own_policies
                    || !library
                        .find(DEFAULT_ID, None)
                        .map_or_else(|problem| !problem.is_error(), |entry| entry.tier == Tier::BuiltIn) =>
            {
                by_id(DEFAULT_ID)
            }
            Self::Unnamed => {
                let ids: BTreeSet<_> = unreferenced(library).filter_map(|entry| entry.document.id()).collect();
                let otherwise = match (ids.first(), ids.len()) {
                    (Some(only), 1) => by_id(only),
                    (None, _) => Err(no_default(nothing_unreferenced(library)).hint("name one with --root")),
                    _ => Err(no_default(format!("it could be {}", listed(&ids)))
                        .hint("name one with --root, or use them all with --combine")),
                };
                if library.is_partial {
                    Ok(Chosen::UnlessStored(Arc::new(Pending { otherwise, made: OnceLock::new() })))
                } else {
                    otherwise
                }
            }
        }
    }
}

impl Chosen {
    pub fn link<'a>(&self, linker: &mut Linker<'a>) -> Result<Arc<Node>, Diagnostic> {
        let library = linker.library;
        let unfetched = |id| Ok(Node::broken(id, "it has not been fetched".into()));
        match self {
            Self::UnlessStored(_) => unfetched(""),
            Self::Id(id, tier) if *tier > Tier::File && library.awaits_repository(id) => unfetched(id),
            Self::Id(id, tier) => match library.find(id, None) {
                Ok(entry) if entry.tier <= *tier => Ok(linker.link(entry)),
                Err(ambiguous) if ambiguous.is_error() => Err(ambiguous),
                _ => Err(no_default(format!("{} is gone", quoted(id)))),
            },
            Self::File(name) => {
                let entry = library.files().find(|entry| *entry.document.name == **name);
                entry.map(|entry| linker.link(entry)).ok_or_else(|| no_default(format!("{name} holds no policy")))
            }
            Self::Combine(algorithm) => {
                let nodes: Vec<_> = unreferenced(library).map(|entry| linker.link(entry)).collect();
                // With nothing to combine, `permit-unless-deny` would permit everything.
                if nodes.is_empty() {
                    Err(no_default(nothing_unreferenced(library)))
                } else {
                    Ok(Node::combining(COMBINED_ID, *algorithm, nodes))
                }
            }
        }
    }

    pub fn id(&self) -> Option<&str> {
        if let Self::Id(id, _) = self { Some(id) } else { None }
    }
}

pub const NO_DEFAULT: &str = "no-default-policy";

fn no_default(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(Position::default(), NO_DEFAULT, format!("there is no default policy: {cause}"))
}

fn nothing_unreferenced(library: &Library<'_>) -> &'static str {
    if library.files().next().is_none() { "no file holds a policy" } else { "every policy is referenced by another" }
}

/// The files that no policy refers to. A built-in policy counts only once a file's has led to it.
fn unreferenced<'a>(library: &Library<'a>) -> impl Iterator<Item = Entry<'a>> {
    let mut referenced = HashSet::new();
    let mut waiting: Vec<_> = library.entries.iter().copied().filter(|entry| entry.tier != Tier::BuiltIn).collect();
    while let Some(entry) = waiting.pop() {
        for reference in entry.document.references().into_iter().filter(|reference| referenced.insert(&*reference.id)) {
            let may_be_built_in = reference.id.starts_with("info:fedora/");
            waiting.extend(
                may_be_built_in
                    .then(|| library.find(&reference.id, None).ok())
                    .flatten()
                    .filter(|target| target.tier == Tier::BuiltIn),
            );
        }
    }
    library.files().filter(move |entry| entry.document.id().is_some_and(|id| !referenced.contains(id)))
}

fn listed(ids: &BTreeSet<&str>) -> String {
    const MOST: usize = 50;
    let shown: Vec<_> = ids.iter().take(MOST).map(|id| quoted(id)).collect();
    let rest = ids.len() - shown.len();
    shown.join(" or ") + &if rest > 0 { format!(" or {rest} more") } else { String::new() }
}
