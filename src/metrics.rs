//! What the process counts, for Prometheus.
//!
//! Each thread counts in cells of its own, so that a decision writes nothing that another thread reads often.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use prometheus_client::collector::Collector;
use prometheus_client::encoding::{DescriptorEncoder, NoLabelSet};
use prometheus_client::metrics::MetricType;

/// A series beyond these counts nothing. Only finders of the user's own could make so many.
const CELLS: usize = 512;

/// In seconds. A decision takes from under a microsecond to as long as Fedora does.
const BOUNDS: [f64; 15] = [1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0];

/// A metric's name, without `trilby_` and `_total`, and what it counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Family(pub &'static str, pub &'static str);

pub type Labels = Vec<(&'static str, &'static str)>;

/// The position of its cell.
#[derive(Debug, Clone, Copy)]
pub struct Counter(usize);

/// The position of the cell for its sum in nanoseconds. Those for its buckets follow.
#[derive(Debug, Clone, Copy)]
pub struct Histogram(usize);

type Cells = [AtomicU64; CELLS];

struct Series {
    family: Family,
    labels: Labels,
    cells: std::ops::Range<usize>,
}

struct Registry {
    series: Vec<Series>,
    all: Vec<&'static Cells>,
    /// Those of threads that have ended. The next thread counts on in them.
    free: Vec<&'static Cells>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { series: Vec::new(), all: Vec::new(), free: Vec::new() });

struct Own(&'static Cells);

thread_local! {
    static OWN: Own = {
        let mut registry = registry();
        Own(registry.free.pop().unwrap_or_else(|| {
            let cells = Box::leak(Box::new([const { AtomicU64::new(0) }; CELLS]));
            registry.all.push(cells);
            cells
        }))
    };
}

impl Drop for Own {
    fn drop(&mut self) {
        registry().free.push(self.0);
    }
}

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The first of the cells of a series, which is made unless it is there.
fn register(family: Family, labels: Labels, width: usize) -> usize {
    let series = &mut registry().series;
    if let Some(known) = series.iter().find(|own| own.family == family && own.labels == labels) {
        return known.cells.start;
    }
    let start = series.last().map_or(0, |last| last.cells.end);
    series.push(Series { family, labels, cells: start..start + width });
    start
}

#[inline]
fn add(position: usize, amount: u64) {
    // Only this thread writes to the cell, so it needs no locked instruction.
    let add = |own: &Own| {
        own.0.get(position).map(|cell| cell.store(cell.load(Ordering::Relaxed).wrapping_add(amount), Ordering::Relaxed))
    };
    OWN.try_with(add).ok();
}

impl Counter {
    pub fn new<const N: usize>(family: Family, labels: [(&'static str, &'static str); N]) -> Self {
        Self(register(family, labels.into(), 1))
    }

    #[inline]
    pub fn count(self) {
        add(self.0, 1);
    }
}

impl Histogram {
    pub fn new<const N: usize>(family: Family, labels: [(&'static str, &'static str); N]) -> Self {
        Self(register(family, labels.into(), BOUNDS.len() + 2))
    }

    #[inline]
    pub fn observe(self, time: Duration) {
        let seconds = time.as_secs_f64();
        add(self.0, time.as_nanos() as u64);
        add(self.0 + 1 + BOUNDS.iter().take_while(|bound| **bound < seconds).count(), 1);
    }
}

/// Gives every series of the process to a registry.
#[derive(Debug)]
pub struct Counted;

impl Collector for Counted {
    fn encode(&self, mut encoder: DescriptorEncoder<'_>) -> fmt::Result {
        let registry = registry();
        let total = |position: usize| -> u64 {
            registry.all.iter().filter_map(|cells| cells.get(position)).map(|cell| cell.load(Ordering::Relaxed)).sum()
        };
        let mut all: Vec<_> = registry.series.iter().collect();
        all.sort_by_key(|series| series.family.0);
        for family in all.chunk_by(|one, next| one.family == next.family) {
            let Some(Series { family: Family(name, help), cells, .. }) = family.first() else { continue };
            let kind = if cells.len() == 1 { MetricType::Counter } else { MetricType::Histogram };
            let mut encoder = encoder.encode_descriptor(name, help, None, kind)?;
            for Series { labels, cells, .. } in family {
                let mut encoder = encoder.encode_family(labels)?;
                let mut totals = cells.clone().map(total);
                let first = totals.next().unwrap_or_default();
                let buckets: Vec<_> = BOUNDS.into_iter().chain([f64::INFINITY]).zip(totals).collect();
                if buckets.is_empty() {
                    encoder.encode_counter::<NoLabelSet, _, u64>(&first, None)?;
                } else {
                    let count = buckets.iter().map(|(_, count)| count).sum();
                    encoder.encode_histogram::<NoLabelSet>(first as f64 / 1e9, count, &buckets, None)?;
                }
            }
        }
        Ok(())
    }
}
