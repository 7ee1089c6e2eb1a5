//! Effective policies over a repository that cannot list its policies, each linked when it is first needed.

mod gathering;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use arc_swap::ArcSwapOption;
use foldhash::HashMap;
use quick_cache::sync::Cache;

use self::gathering::Gathering;
use super::Document;
use super::root::Chosen;
use crate::engine::Node;
use crate::repository::{Content, Held, Lease, Path, Relation};
use crate::{Limits, Repository};

const MOST_POLICIES_KEPT: usize = 20_000;

/// What lasts through a reload of the files.
pub struct Remote {
    repository: Repository,
    limits: Limits,
    /// With the bytes that each was compiled from.
    compiled: Cache<Path, (Arc<Content>, Arc<Document>)>,
    /// Every path at which a policy has been looked for, with the digest of what was there.
    sought: RwLock<HashMap<Path, u64>>,
    /// The sum of those digests.
    digest: AtomicU64,
}

impl Remote {
    pub fn new(repository: Repository, limits: Limits) -> Self {
        Self {
            repository,
            limits,
            compiled: Cache::new(MOST_POLICIES_KEPT),
            sought: RwLock::default(),
            digest: AtomicU64::new(0),
        }
    }

    fn note(&self, path: Path, digest: u64) {
        let old = self.sought.write().unwrap_or_else(PoisonError::into_inner).insert(path, digest);
        self.digest.fetch_add(digest.wrapping_sub(old.unwrap_or(0)), Ordering::Relaxed);
    }

    /// The stored policies that have been read, and were there when they last were.
    pub fn documents(&self) -> Vec<Arc<Document>> {
        let sought = self.sought.read().unwrap_or_else(PoisonError::into_inner);
        let compiled = self.compiled.iter().filter(|(path, (_, document))| sought.get(path) == Some(&document.digest));
        compiled.map(|(_, (_, document))| document).collect()
    }
}

/// Links the files of one snapshot with what the repository holds now.
pub struct Fetcher {
    remote: Arc<Remote>,
    files: Vec<Arc<Document>>,
    files_by_id: HashMap<Box<str>, Vec<usize>>,
    chosen: Chosen,
    default: ArcSwapOption<Fetched>,
    linked: Cache<Box<str>, Arc<Fetched>>,
}

pub struct Fetched {
    pub node: Arc<Node>,
    /// What the repository held at each path that went into it.
    sources: Arc<[(Path, Held)]>,
    lease: Lease,
}

impl Fetcher {
    pub(super) fn new(remote: Arc<Remote>, files: Vec<Arc<Document>>, chosen: Chosen) -> Self {
        let mut files_by_id = HashMap::<_, Vec<_>>::default();
        for (position, id) in files.iter().enumerate().filter_map(|(position, file)| Some((position, file.id()?))) {
            files_by_id.entry(id.into()).or_default().push(position);
        }
        Self {
            remote,
            files,
            files_by_id,
            chosen,
            default: ArcSwapOption::empty(),
            linked: Cache::new(MOST_POLICIES_KEPT),
        }
    }

    /// The policy that a link names, or with no link the default, unless the repository must be asked.
    #[inline]
    pub fn at_hand(&self, link: Option<&str>) -> Option<Arc<Fetched>> {
        self.latest(link).filter(|fetched| self.remote.repository.honours(fetched.lease))
    }

    #[inline]
    fn latest(&self, link: Option<&str>) -> Option<Arc<Fetched>> {
        link.map_or_else(|| self.default.load_full(), |id| self.linked.get(id))
    }

    /// A part that cannot be had is Indeterminate when it is reached, and is asked for again next time.
    pub async fn fetch(&self, link: Option<&str>) -> Arc<Fetched> {
        let (lease, mut gathering) = (self.remote.repository.lease(), Gathering::new(self));
        let (node, sources) = match self.latest(link) {
            Some(old) if gathering.finds_unchanged(&old.sources).await => (old.node.clone(), Some(old.sources.clone())),
            _ => gathering.link(link).await,
        };
        let is_whole = sources.is_some();
        let fetched = Arc::new(Fetched { node, sources: sources.unwrap_or_default(), lease });
        match link {
            _ if !is_whole => {}
            Some(id) => self.linked.insert(id.into(), fetched.clone()),
            None => self.default.store(Some(fetched.clone())),
        }
        fetched
    }

    pub fn sought(&self) -> Vec<Path> {
        self.remote.sought.read().unwrap_or_else(PoisonError::into_inner).keys().cloned().collect()
    }

    pub fn digest(&self) -> u64 {
        self.remote.digest.load(Ordering::Relaxed)
    }

    pub fn linked_ids(&self) -> Vec<String> {
        self.linked.iter().map(|(id, _)| id.into()).collect()
    }

    pub fn is_policy_path(&self, path: &Path) -> bool {
        let Remote { sought, repository, .. } = &*self.remote;
        sought.read().unwrap_or_else(PoisonError::into_inner).contains_key(path)
            || repository
                .as_fedora()
                .and_then(|fedora| fedora.relation_to(path))
                .is_some_and(|own| own != Relation::Group)
    }
}
