//! Tells when a connection is no longer used, without a timer for each call.

use std::future::pending;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::time::sleep;

use super::tally::{Tally, Ticket};

/// How often a connection is looked at within the time that it may be idle.
const LOOKS: u32 = 4;

#[derive(Default)]
pub struct Activity {
    /// The calls that are being worked on, and the gRPC streams that are open.
    busy: Tally,
    has_called: AtomicBool,
    /// Since the last look.
    has_stirred: AtomicBool,
}

impl Activity {
    pub fn begin_call(&self) -> Ticket {
        self.has_called.store(true, Ordering::Relaxed);
        self.stir();
        self.busy.ticket()
    }

    pub fn stir(&self) {
        self.has_stirred.store(true, Ordering::Relaxed);
    }

    /// Completes if no call begins within `time`.
    pub async fn unused(&self, time: Duration) {
        sleep(time).await;
        if self.has_called.load(Ordering::Relaxed) {
            pending().await
        }
    }

    /// Completes once nothing has happened for `time`.
    pub async fn idle(&self, time: Duration) {
        let mut quiet_looks = 0;
        while quiet_looks < LOOKS {
            sleep(time / LOOKS).await;
            let is_used = self.has_stirred.swap(false, Ordering::Relaxed) || self.busy.count() > 0;
            quiet_looks = if is_used { 0 } else { quiet_looks + 1 };
        }
    }
}
