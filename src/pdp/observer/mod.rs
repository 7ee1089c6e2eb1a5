//! What a server keeps of its decisions: counts, the latest few, and the log.

mod attribute;
mod entry;
mod line;
mod log;
mod mask;
mod recent;

use std::time::Instant;

pub use self::attribute::LoggedAttribute;
pub use self::entry::Entry;
pub use self::log::{DecisionLog, WhenFull};
pub use self::mask::{MASK, Masks};
use self::recent::Recent;
use super::Call;
use crate::engine::Scrutiny;
use crate::metrics::{Counter, Family, Histogram};
use crate::xacml::{Decision, Outcome, Request, Status};
use crate::{AccessRequest, Authorization};

const DECISIONS: Family = Family("decisions", "Decisions that were made.");
const DURATION: Family = Family("call_duration_seconds", "The time from a request that has been read to its answer.");

pub struct Observer {
    pub log: Option<DecisionLog>,
    pub recent: Recent,
    pub masks: Masks,
    authorize: Tally,
    decide: Tally,
}

struct Tally {
    /// In the order of [`Decision`]'s variants.
    decisions: [Counter; 4],
    duration: Histogram,
}

/// One call that is being observed.
#[derive(Clone, Copy)]
pub struct Watch<'o> {
    observer: &'o Observer,
    began: Instant,
    is_recent: bool,
    /// For the id that its lines share.
    number: u64,
}

impl Observer {
    pub fn new(log: Option<DecisionLog>, masks: Masks) -> Self {
        Self { log, recent: Recent::default(), masks, authorize: Tally::new("authorize"), decide: Tally::new("decide") }
    }

    #[inline]
    pub(super) fn watch(&self) -> Watch<'_> {
        let is_recent = self.recent.has_room();
        let number = if is_recent || self.log.is_some() { entry::next_number() } else { 0 };
        Watch { observer: self, began: Instant::now(), is_recent, number }
    }

    /// Logs a call that makes no decision of its own. An error means that it must not be answered.
    pub(super) fn note(&self, name: &'static str, call: &Call<'_>, request: &AccessRequest) -> Result<(), Status> {
        let watch = Watch { observer: self, began: Instant::now(), is_recent: false, number: entry::next_number() };
        if self.log.is_some() { watch.record(call, |entry| entry.set_access(name, request)) } else { Ok(()) }
    }
}

impl Tally {
    fn new(call: &'static str) -> Self {
        let all = [Decision::Permit, Decision::Deny, Decision::NotApplicable, Decision::Indeterminate];
        let decisions = all.map(|decision| Counter::new(DECISIONS, [("call", call), ("decision", decision.name())]));
        Self { decisions, duration: Histogram::new(DURATION, [("call", call)]) }
    }

    #[inline]
    fn count(&self, decision: Decision) {
        self.decisions.get(decision as usize).inspect(|counter| counter.count());
    }
}

impl Watch<'_> {
    #[inline]
    pub fn scrutiny(self) -> Scrutiny {
        if self.is_recent || self.observer.log.is_some() { Scrutiny::Rule } else { Scrutiny::None }
    }

    #[inline]
    pub(super) fn authorized(self, call: &Call<'_>, request: &AccessRequest, answer: &mut Authorization) {
        if self.scrutiny() != Scrutiny::None
            && let Err(status) = self.record(call, |entry| {
                entry.set_access("authorize", request);
                entry.set_authorization(answer);
            })
        {
            *answer = Authorization::unrecorded(status);
        }
        self.observer.authorize.count(answer.decision());
        self.observer.authorize.duration.observe(self.began.elapsed());
    }

    /// For each individual decision of a call to `Decide`.
    #[inline]
    pub(super) fn decided(self, call: &Call<'_>, request: &Request, outcome: &mut Outcome) {
        self.result(call, request, outcome, false);
    }

    /// For a result that the caller gets in place of the individual ones.
    pub(super) fn decided_overall(self, call: &Call<'_>, request: &Request, outcome: &mut Outcome) {
        self.result(call, request, outcome, true);
    }

    #[inline]
    fn result(self, call: &Call<'_>, request: &Request, outcome: &mut Outcome, overall: bool) {
        if self.scrutiny() != Scrutiny::None
            && let Err(status) = self.record(call, |entry| {
                entry.set_request(request);
                entry.set_outcome(outcome);
                entry.allowed = request.fulfilled.as_ref().map(|fulfilled| outcome.allows(fulfilled));
                entry.overall = overall;
            })
        {
            *outcome = Outcome::indeterminate(status);
        }
        self.observer.decide.count(outcome.decision());
    }

    #[inline]
    pub fn end_decide(self) {
        self.observer.decide.duration.observe(self.began.elapsed());
    }

    #[inline(never)]
    fn record<'a>(self, call: &Call<'_>, fill: impl FnOnce(&mut Entry<'a>)) -> Result<(), Status> {
        let Observer { log, recent, masks, .. } = self.observer;
        let mut entry = Entry::default();
        fill(&mut entry);
        entry.stamp(call, self.number);
        masks.apply(&mut entry);
        entry.with_line(|line| {
            log.iter().try_for_each(|log| log.append(line))?;
            if self.is_recent {
                recent.add(line);
            }
            Ok(())
        })
    }
}

impl std::fmt::Debug for Observer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Observer").finish_non_exhaustive()
    }
}

/// It keeps no log.
impl Default for Observer {
    fn default() -> Self {
        Self::new(None, Masks::default())
    }
}
