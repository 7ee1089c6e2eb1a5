//! Fetches all that one policy leads to, a level of references at a time, and links it.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io;
use std::sync::Arc;

use futures_util::future::join_all;

use super::Fetcher;
use crate::catalog::built_in::{self, DEFAULT_ID};
use crate::catalog::library::{Library, Tier};
use crate::catalog::linker::Linker;
use crate::catalog::root::Chosen;
use crate::catalog::{Document, Stored};
use crate::engine::Node;
use crate::repository::{Address, Held, Path, unreadable, uri_of};
use crate::xacml::quoted;

/// `None` if the repository failed to tell of one.
type Sources = Option<Arc<[(Path, Held)]>>;

pub struct Gathering<'f> {
    fetcher: &'f Fetcher,
    /// All that the repository has said, some of it asked on the chance.
    said: HashMap<Path, io::Result<Held>>,
    /// The paths that have gone into the policy.
    used: BTreeSet<Path>,
    /// Positions among the fetcher's files.
    files: BTreeSet<usize>,
    stored: Stored,
}

impl<'f> Gathering<'f> {
    pub fn new(fetcher: &'f Fetcher) -> Self {
        Self { fetcher, said: HashMap::new(), used: BTreeSet::new(), files: BTreeSet::new(), stored: Stored::default() }
    }

    pub async fn finds_unchanged(&mut self, sources: &[(Path, Held)]) -> bool {
        self.ask(sources.iter().map(|(path, _)| path.clone()).collect()).await;
        sources.iter().all(|(path, held)| matches!(self.said.get(path), Some(Ok(now)) if now == held))
    }

    pub async fn link(mut self, link: Option<&str>) -> (Arc<Node>, Sources) {
        let chosen = match link {
            Some(id) => Chosen::Id(id.to_owned(), Tier::BuiltIn),
            None => match self.default().await {
                Ok(chosen) => chosen,
                Err(cause) => return (Node::broken(DEFAULT_ID, cause), None),
            },
        };
        let start = chosen.id().map_or_else(|| self.take_files(0..self.fetcher.files.len()), |id| vec![id.to_owned()]);
        self.gather(start).await;

        let held = |path: &Path| Some((path.clone(), self.said.get(path)?.as_ref().ok()?.clone()));
        let sources: Sources = self.used.iter().map(held).collect();
        let files = self.files.iter().filter_map(|position| self.fetcher.files.get(*position));
        let library = Library::new(files.map(Arc::as_ref), &self.stored);
        let mut linker = Linker::new(&library, &self.fetcher.remote.limits);
        let linked = match link {
            Some(id) => library
                .find(id, None)
                .map(|entry| linker.link(entry))
                .map_err(|problem| format!("the policy link is broken: {}", problem.message)),
            None => chosen.link(&mut linker).map_err(|problem| problem.message),
        };
        if sources.is_some() {
            let problems = linker
                .problems
                .iter()
                .filter(|(tier, problem)| *tier == Tier::Stored || problem.code == "unresolved-reference");
            problems.for_each(|(_, problem)| tracing::warn!("{problem}"));
            linked.as_ref().err().iter().for_each(|cause| tracing::warn!("{cause}"));
            library.shadowed().for_each(|note| tracing::info!("{note}"));
        }
        (linked.unwrap_or_else(|cause| Node::broken(chosen.id().unwrap_or_default(), cause)), sources)
    }

    /// Makes the choice that had to wait for the repository, once and for all.
    async fn default(&mut self) -> Result<Chosen, String> {
        let Chosen::UnlessStored(pending) = &self.fetcher.chosen else { return Ok(self.fetcher.chosen.clone()) };
        if let Some(chosen) = pending.made.get() {
            return Ok(chosen.clone());
        }
        let path = Address::of_id(DEFAULT_ID).unwrap_or(Path::ROOT);
        self.ask([path.clone()].into()).await;
        let chosen = match self.said.get(&path) {
            Some(Err(cause)) => return Err(unreadable(cause)),
            Some(Ok(Held::Absent)) => pending.otherwise.clone().map_err(|problem| problem.to_string())?,
            _ => Chosen::Id(DEFAULT_ID.to_owned(), Tier::Stored),
        };
        let chosen = pending.made.get_or_init(|| chosen);
        tracing::info!("the default policy is {}", quoted(chosen.id().unwrap_or_default()));
        Ok(chosen.clone())
    }

    /// What is more levels away than a chain of references may be long, the linker refuses anyway.
    async fn gather(&mut self, mut waiting: Vec<String>) {
        let mut seen = HashSet::new();
        for _ in 0..=self.fetcher.remote.limits.reference_depth {
            let mut due = Vec::new();
            while let Some(id) = waiting.pop() {
                match self.fetcher.files_by_id.get(id.as_str()) {
                    _ if !seen.insert(id.clone()) => {}
                    Some(positions) => waiting.extend(self.take_files(positions.iter().copied())),
                    None => due.extend(Address::of_id(&id).map(|path| (id, path))),
                }
            }
            // Most likely a built-in policy is not replaced, so all that it leads to is asked about with it.
            let likely = due.iter().flat_map(|(id, _)| built_in::reached_from(id));
            let likely = likely.filter(|id| !self.fetcher.files_by_id.contains_key(*id)).filter_map(Address::of_id);
            let paths = due.iter().map(|(_, path)| path.clone()).chain(likely).collect();
            self.ask(paths).await;
            waiting = due.into_iter().flat_map(|(id, path)| self.take_stored(&id, path)).collect();
        }
    }

    async fn ask(&mut self, mut paths: HashSet<Path>) {
        paths.retain(|path| !self.said.contains_key(path));
        let repository = &self.fetcher.remote.repository;
        self.said.extend(
            join_all(paths.into_iter().map(async |path| (path.clone(), repository.held_at(&path).await))).await,
        );
    }

    /// Gives the ids that they refer to.
    fn take_files(&mut self, positions: impl Iterator<Item = usize>) -> Vec<String> {
        let new = positions.filter(|position| self.files.insert(*position));
        new.filter_map(|position| self.fetcher.files.get(position)).flat_map(|file| referenced_by(file)).collect()
    }

    /// Gives the ids that the policy at `path` refers to.
    fn take_stored(&mut self, id: &str, path: Path) -> Vec<String> {
        let (remote, name) = (&self.fetcher.remote, uri_of(path.as_str()));
        self.used.insert(path.clone());
        let document = match self.said.get(&path) {
            Some(Ok(Held::Absent)) => {
                remote.note(path, 0);
                return built_in::named(id).map(referenced_by).unwrap_or_default();
            }
            Some(Ok(Held::Binary(content))) => {
                let known = remote.compiled.get(&path).filter(|(compiled_from, _)| compiled_from == content);
                known.map(|(_, document)| document).unwrap_or_else(|| {
                    let document = Arc::new(Document::named_as_policy(&name, content, &remote.limits));
                    remote.compiled.insert(path.clone(), (content.clone(), document.clone()));
                    document
                })
            }
            Some(Err(cause)) => Arc::new(Document::unreadable(&name, &unreadable(cause))),
            Some(Ok(Held::Unreadable(cause))) => Arc::new(Document::unreadable(&name, cause)),
            None => Arc::new(Document::unreadable(&name, "it has not been fetched")),
        };
        remote.note(path.clone(), document.digest);
        let references = referenced_by(&document);
        self.stored.documents.insert(path, document);
        references
    }
}

fn referenced_by(document: &Document) -> Vec<String> {
    document.references().iter().map(|reference| reference.id.to_string()).collect()
}
