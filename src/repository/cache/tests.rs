use std::io;
use std::sync::atomic::AtomicUsize;

use futures_util::future::join_all;
use tokio::sync::Semaphore;

use super::*;
use crate::repository::Content;

static ROOT: Path = Path::ROOT;
const HOUR: Duration = Duration::from_secs(3_600);

/// Answers each fetch of a content with the fetch's number, once a permit lets it.
struct Counting {
    fetches: AtomicUsize,
    permits: Semaphore,
}

impl Store for Counting {
    fn resource<'a>(&'a self, _: &'a Path) -> Fetch<'a, Option<Arc<Resource>>> {
        self.fetches.fetch_add(1, Ordering::SeqCst);
        async { Err(io::Error::other("out of order")) }.boxed()
    }

    fn content<'a>(&'a self, _: &'a Path) -> Fetch<'a, Held> {
        let number = self.fetches.fetch_add(1, Ordering::SeqCst);
        self.permits.acquire().map(move |_| Ok(numbered(number))).boxed()
    }

    fn children<'a>(&'a self, _: &'a Path, _: Option<&'a Path>) -> Fetch<'a, Page> {
        self.fetches.fetch_add(1, Ordering::SeqCst);
        async { Ok(Page::default()) }.boxed()
    }

    fn has_gaps(&self) -> bool {
        true
    }
}

impl Counting {
    fn fetches(&self) -> usize {
        self.fetches.load(Ordering::SeqCst)
    }
}

fn numbered(number: usize) -> Held {
    Held::Binary(Arc::new(Content::Text(format!("{number:1000}"))))
}

fn cache(permits: usize, life_when_untold: Duration) -> (Arc<Counting>, Cache) {
    let store = Arc::new(Counting { fetches: AtomicUsize::new(0), permits: Semaphore::new(permits) });
    (store.clone(), Cache::new(store, Settings { bytes: 400_000, life_when_told: HOUR, life_when_untold }))
}

#[tokio::test]
async fn an_answer_that_a_change_overtakes_is_not_kept() {
    let (store, cache) = cache(0, HOUR);
    let lease = cache.lease();
    let change = async {
        while store.fetches() == 0 {
            tokio::task::yield_now().await;
        }
        cache.forget(&ROOT);
        store.permits.add_permits(1);
    };
    let (overtaken, ()) = tokio::join!(cache.content(&ROOT), change);
    assert_eq!(overtaken.unwrap(), numbered(0));
    assert!(!cache.honours(lease));
    for _ in 0..2 {
        assert_eq!(cache.content(&ROOT).await.unwrap(), numbered(1));
    }
}

#[tokio::test]
async fn a_failure_is_shared_but_not_kept() {
    let (store, cache) = cache(1, HOUR);
    for round in 1..=2 {
        let answers = join_all((0..100).map(|_| cache.resource(&ROOT))).await;
        assert!(answers.iter().all(|answer| answer.as_ref().is_err_and(|cause| cause.to_string() == "out of order")));
        assert_eq!(store.fetches(), round);
    }
}

#[tokio::test]
async fn the_shorter_time_limit_holds_while_changes_go_unheard() {
    let (_, cache) = cache(1, Duration::ZERO);
    for (is_told, expected) in [(true, [0, 0]), (false, [1, 2]), (true, [3, 3])] {
        cache.set_told(is_told);
        assert_eq!(cache.honours(cache.lease()), is_told);
        for number in expected {
            assert_eq!(cache.content(&ROOT).await.unwrap(), numbered(number));
        }
    }
}

#[tokio::test]
async fn a_change_drops_the_children_of_every_ancestor() {
    let (store, cache) = cache(1, HOUR);
    cache.set_told(true);
    for (changed, fetches) in [("/elsewhere", 1), ("/elsewhere", 1), ("/a/gap/new", 2)] {
        cache.forget(&Path::new(changed));
        cache.children(&Path::new("/a"), None).await.unwrap();
        assert_eq!(store.fetches(), fetches);
    }
}

#[tokio::test]
async fn no_more_is_kept_than_the_bytes_allow() {
    let (store, cache) = cache(1, HOUR);
    for number in (0..1_000).chain(0..1_000) {
        cache.content(&Path::new(format!("/{number}"))).await.unwrap();
    }
    // A quarter of the bytes are for contents, and each has a thousand.
    assert!((1_900..2_000).contains(&store.fetches()), "{}", store.fetches());
}
