//! All the policies in force at one moment.

use std::collections::HashSet;
use std::ops::Deref;
use std::sync::Arc;

use foldhash::HashMap;

use super::Stored;
use super::fetched::{Fetched, Fetcher};
use super::library::Tier;
use super::linker::Linker;
use super::root::{Chosen, NO_DEFAULT};
use crate::engine::Node;
use crate::format::{Diagnostic, Severity};
use crate::hex_number::Hex;
use crate::repository::{Address, Path};
use crate::xacml::quoted;

/// It never changes, so a request that holds one sees no mix of old and new.
pub struct Snapshot {
    pub default: Arc<Node>,
    pub has_default: bool,
    /// Every policy that some resource links to.
    linked: HashMap<Box<str>, Arc<Node>>,
    /// Where a policy is stored, or would come into force if it were.
    policy_paths: HashSet<Path, foldhash::fast::RandomState>,
    /// The sum of the digests of all its documents, so that their order and names do not count.
    digest: u64,
    /// Over Fedora, every effective policy comes from here instead.
    pub(super) fetcher: Option<Fetcher>,
}

/// An effective policy.
pub enum Policy<'s> {
    Loaded(&'s Node),
    Fetched(Arc<Fetched>),
}

impl Deref for Policy<'_> {
    type Target = Node;

    fn deref(&self) -> &Node {
        match self {
            Self::Loaded(node) => node,
            Self::Fetched(fetched) => &fetched.node,
        }
    }
}

/// A snapshot, and what was found on the way to it.
pub struct Assembly {
    pub snapshot: Snapshot,
    /// The snapshot must not be used if any is an error.
    pub diagnostics: Vec<Diagnostic>,
    /// Warnings about the files that neither the default policy nor a link leads to.
    pub unused: Vec<Diagnostic>,
}

impl Snapshot {
    /// The policy that a link names, or with no link the default.
    pub async fn policy(&self, link: Option<&str>) -> Option<Policy<'_>> {
        let Some(fetcher) = &self.fetcher else {
            return link.map_or(Some(&self.default), |id| self.linked.get(id)).map(|node| Policy::Loaded(node));
        };
        Some(Policy::Fetched(match fetcher.at_hand(link) {
            Some(fetched) => fetched,
            None => Box::pin(fetcher.fetch(link)).await,
        }))
    }

    /// The same on every server that has the same policies. Over Fedora it covers those that have been read.
    pub fn revision(&self) -> Hex {
        Hex(self.digest.wrapping_add(self.fetcher.as_ref().map_or(0, Fetcher::digest)))
    }

    pub(super) fn linked_ids(&self) -> Vec<String> {
        let fetched = self.fetcher.iter().flat_map(Fetcher::linked_ids);
        self.linked.keys().map(ToString::to_string).chain(fetched).collect()
    }

    pub fn is_policy_path(&self, path: &Path) -> bool {
        self.policy_paths.contains(path) || self.fetcher.as_ref().is_some_and(|fetcher| fetcher.is_policy_path(path))
    }

    /// With the repository's named paths, all for which [`Self::is_policy_path`] holds.
    pub fn policy_paths(&self) -> Vec<Path> {
        self.policy_paths.iter().cloned().chain(self.fetcher.iter().flat_map(Fetcher::sought)).collect()
    }

    /// A default policy that is gone is only a warning here: it must take effect, and allow nothing.
    pub(super) fn assemble(linker: &mut Linker<'_>, stored: &Stored, default: Result<&Chosen, Diagnostic>) -> Assembly {
        let library = linker.library;
        let mut diagnostics: Vec<_> = library.duplicates().collect();
        let default_id = default.as_ref().ok().and_then(|chosen| chosen.id());
        let default = default.and_then(|chosen| chosen.link(linker));
        let has_default = default.is_ok();
        let default = default.unwrap_or_else(|problem| {
            let node = Node::broken(default_id.unwrap_or_default(), problem.message.clone());
            diagnostics.push(if problem.code == NO_DEFAULT { warning(problem) } else { problem });
            node
        });

        let link = |(id, sources): &(String, Vec<Path>)| {
            let node = library.find(id, None).map(|entry| linker.link(entry)).unwrap_or_else(|problem| {
                let node = Node::broken(id, format!("the policy link is broken: {}", problem.message));
                diagnostics.push(broken_link(problem, sources));
                node
            });
            (id.as_str().into(), node)
        };
        let linked = stored.links.iter().map(link).collect();

        let unused = library.files().filter(|entry| has_default && !linker.has_reached(*entry)).map(|entry| {
            let message = format!("nothing uses {}", quoted(entry.document.id().unwrap_or_default()));
            Diagnostic::warning(entry.document.position(), "unused-policy", message)
                .hint("refer to it, link a resource to it, or remove it")
                .in_file(&entry.document.name)
        });
        let unused = unused.collect();
        library.entries.iter().filter(|entry| entry.tier != Tier::BuiltIn).for_each(|entry| drop(linker.link(*entry)));
        // There is no last good version of a stored policy to keep, so it fails only where it is reached.
        diagnostics.extend(
            linker
                .problems
                .iter()
                .cloned()
                .map(|(tier, problem)| if tier == Tier::Stored { warning(problem) } else { problem }),
        );
        diagnostics.sort();
        diagnostics.dedup();

        let ids = library.entries.iter().flat_map(|entry| {
            entry.document.references().into_iter().map(|reference| &*reference.id).chain(entry.document.id())
        });
        let named = ids.chain(stored.links.iter().map(|(id, _)| id.as_str())).filter_map(Address::of_id);
        let policy_paths =
            named.chain(stored.documents.keys().cloned()).chain(default_id.and_then(Address::of_id)).collect();
        let digest = library.entries.iter().map(|entry| entry.document.digest).fold(0, u64::wrapping_add);
        Assembly {
            snapshot: Self { default, has_default, linked, policy_paths, digest, fetcher: None },
            diagnostics,
            unused,
        }
    }
}

fn warning(problem: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..problem }
}

pub(super) fn broken_link(problem: Diagnostic, sources: &[Path]) -> Diagnostic {
    Diagnostic {
        code: "broken-link",
        message: format!("the policy link on {} is broken: {}", listed(sources), problem.message),
        ..problem
    }
}

pub(super) fn listed(paths: &[Path]) -> String {
    paths.iter().map(|path| quoted(path.as_str())).collect::<Vec<_>>().join(", ")
}
