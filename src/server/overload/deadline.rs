//! The time that a gRPC caller is willing to wait.

use std::pin::Pin;
use std::task::Context;
use std::time::Duration;

use axum::http::{HeaderMap, HeaderName};
use tokio::time::{Instant, Sleep, sleep_until};

const GRPC_TIMEOUT: HeaderName = HeaderName::from_static("grpc-timeout");

#[derive(Default)]
pub struct Deadline {
    at: Option<Instant>,
    /// Set only when the call has to wait, as nearly none does.
    alarm: Option<Pin<Box<Sleep>>>,
}

impl Deadline {
    /// A malformed header sets none.
    pub fn of(headers: &HeaderMap) -> Self {
        let timeout = headers.get(GRPC_TIMEOUT).and_then(|value| parse(value.to_str().ok()?));
        Self { at: timeout.and_then(|timeout| Instant::now().checked_add(timeout)), alarm: None }
    }

    pub fn has_passed(&self) -> bool {
        self.at.is_some_and(|at| at <= Instant::now())
    }

    /// Has the task woken when the deadline passes.
    pub fn watch(&mut self, context: &mut Context<'_>) {
        let Some(at) = self.at else { return };
        if self.alarm.get_or_insert_with(|| Box::pin(sleep_until(at))).as_mut().poll(context).is_ready() {
            context.waker().wake_by_ref();
        }
    }
}

/// "gRPC over HTTP2", `Timeout`: up to eight digits and a unit.
fn parse(text: &str) -> Option<Duration> {
    let (digits, unit) = text.split_at_checked(text.len().checked_sub(1).filter(|digits| *digits <= 8)?)?;
    let unit = match unit {
        "H" => Duration::from_secs(3_600),
        "M" => Duration::from_secs(60),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(digits.parse().ok()?)
}
