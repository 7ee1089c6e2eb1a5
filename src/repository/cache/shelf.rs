//! Answers of one kind, by path. Those who miss together share one fetch, and its failure too.

use std::collections::HashMap;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared};
use quick_cache::Weighter;
use quick_cache::unsync::Cache;

use super::Lookups;
use crate::origin::Origin;
use crate::repository::Path;

/// About what an entry takes besides its path and its value.
const ENTRY_BYTES: usize = 128;

type Flight<T> = Shared<BoxFuture<'static, Result<T, Arc<str>>>>;

pub struct Shelf<T>(Arc<Mutex<State<T>>>, Lookups);

struct State<T> {
    /// Each with the time at which it was asked for.
    entries: Cache<Path, (T, Instant), Bytes<T>>,
    /// The fetches under way, by number. One that is taken out of here is not kept when it ends.
    flights: HashMap<Path, (u64, Flight<T>)>,
    started: u64,
}

struct Bytes<T>(fn(&T) -> usize);

impl<T> Weighter<Path, (T, Instant)> for Bytes<T> {
    fn weight(&self, path: &Path, (value, _): &(T, Instant)) -> u64 {
        (ENTRY_BYTES + path.as_str().len() + self.0(value)) as u64
    }
}

impl<T: Clone + Send + Sync + 'static> Shelf<T> {
    pub fn new(name: &'static str, bytes: u64, bytes_of: fn(&T) -> usize) -> Self {
        let entries = Cache::with_weighter(bytes, Bytes(bytes_of));
        Self(Arc::new(Mutex::new(State { entries, flights: HashMap::new(), started: 0 })), Lookups::of(name))
    }

    pub async fn get<F>(&self, path: &Path, life: Duration, fetch: impl FnOnce(Path) -> F) -> io::Result<T>
    where
        F: Future<Output = io::Result<T>> + Send + 'static,
    {
        let flight = {
            let mut state = lock(&self.0);
            if let Some((value, _)) = state.entries.get(path).filter(|(_, asked)| asked.elapsed() < life) {
                self.1.count(true);
                return Ok(value.clone());
            }
            self.1.count(false);
            let under_way = state.flights.get(path).map(|(_, flight)| flight.clone());
            under_way.unwrap_or_else(|| self.start(&mut state, path, fetch(path.clone())))
        };
        flight.await.map_err(|cause| io::Error::other(&*cause))
    }

    /// The fetch is a task of its own, so that it ends even if all who wait for it go away.
    fn start(
        &self,
        state: &mut State<T>,
        path: &Path,
        fetch: impl Future<Output = io::Result<T>> + Send + 'static,
    ) -> Flight<T> {
        state.started += 1;
        let (shelf, key, number, asked) = (self.0.clone(), path.clone(), state.started, Instant::now());
        let task = tokio::spawn(Origin::carried(async move {
            let fetched = fetch.await;
            let mut state = lock(&shelf);
            if state.flights.get(&key).is_some_and(|(current, _)| *current == number) {
                state.flights.remove(&key);
                if let Ok(value) = &fetched {
                    state.entries.insert(key, (value.clone(), asked));
                }
            }
            fetched
        }));
        let flight =
            task.map(|ended| ended.unwrap_or_else(|cause| Err(cause.into())).map_err(|cause| cause.to_string().into()));
        let flight = flight.boxed().shared();
        state.flights.insert(path.clone(), (number, flight.clone()));
        flight
    }

    pub fn forget(&self, path: &str) {
        let mut state = lock(&self.0);
        state.entries.remove(path);
        state.flights.remove(path);
    }

    pub fn forget_tree(&self, top: &Path) {
        let mut state = lock(&self.0);
        state.entries.retain(|path, _| !path.is_within(top));
        state.flights.retain(|path, _| !path.is_within(top));
    }

    pub fn forget_all(&self) {
        let mut state = lock(&self.0);
        state.entries.clear();
        state.flights.clear();
    }
}

fn lock<T>(state: &Mutex<T>) -> MutexGuard<'_, T> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}
