//! Timing on a noisy machine. Noise only ever slows, so a figure is the best of several short rounds; and it
//! comes in spells, so the sides of a ratio take turns.

use std::time::{Duration, Instant};

use anyhow::Result;

const ROUND: Duration = Duration::from_millis(200);
const FEWEST_ROUNDS: usize = 3;

/// Some operations and the time that they took.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub operations: usize,
    pub elapsed: Duration,
}

impl Sample {
    pub fn of(operations: usize, work: impl FnOnce() -> Result<()>) -> Result<Self> {
        let started = Instant::now();
        work()?;
        Ok(Self { operations, elapsed: started.elapsed() })
    }

    fn nanoseconds_each(self) -> f64 {
        self.elapsed.as_secs_f64() * 1e9 / self.operations as f64
    }
}

/// One side of a comparison. Each call goes once through its work.
pub type Side<'a> = &'a mut dyn FnMut() -> Result<Sample>;

/// Each side's nanoseconds per operation in its best round, after about `seconds` for each.
pub fn best_rounds<const N: usize>(seconds: Duration, mut sides: [Side<'_>; N]) -> Result<[f64; N]> {
    let started = Instant::now();
    let mut best = [f64::INFINITY; N];
    let mut rounds = 0;
    while rounds < FEWEST_ROUNDS || started.elapsed() / (N as u32) < seconds {
        for (side, best) in sides.iter_mut().zip(&mut best) {
            *best = best.min(round(side)?.nanoseconds_each());
        }
        rounds += 1;
    }
    Ok(best)
}

/// Repeats short work, so that no side wins by slipping in between two interruptions.
pub fn round(side: Side<'_>) -> Result<Sample> {
    let mut total = Sample::default();
    while total.elapsed < ROUND {
        let sample = side()?;
        total.operations += sample.operations;
        total.elapsed += sample.elapsed;
    }
    Ok(total)
}
