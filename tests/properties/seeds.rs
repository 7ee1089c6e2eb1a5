//! Runs a property on consecutive seeds, on every core.

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, thread};

use fastrand::Rng;

pub const DEFAULT_CASES: u64 = 6_000;

/// Checks `property`, which panics if it does not hold, on one seed for every `cases_per_seed` cases.
pub fn check(cases_per_seed: u64, property: impl Fn(&mut Rng) + Sync) {
    let first = setting("TRILBY_TEST_SEED").unwrap_or(0);
    let count = setting("TRILBY_TEST_CASES").unwrap_or(DEFAULT_CASES).div_ceil(cases_per_seed);
    let (taken, failed) = (AtomicU64::new(0), OnceLock::new());
    let work = || {
        while failed.get().is_none() {
            let turn = taken.fetch_add(1, Ordering::Relaxed);
            if turn >= count {
                break;
            }
            let seed = first.wrapping_add(turn);
            if catch_unwind(AssertUnwindSafe(|| property(&mut Rng::with_seed(seed)))).is_err() {
                failed.get_or_init(|| seed);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, NonZero::get) {
            scope.spawn(work);
        }
    });
    if let Some(seed) = failed.get() {
        panic!("seed {seed} failed; repeat it with TRILBY_TEST_SEED={seed} TRILBY_TEST_CASES=1");
    }
}

fn setting(name: &str) -> Option<u64> {
    let text = env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, not `{text}`")))
}
