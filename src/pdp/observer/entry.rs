//! One line of the decision log. `trilby diff` reads it back, so a field may be added but never changed.

use std::borrow::Cow;
use std::cell::RefCell;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use compact_str::{CompactString, format_compact};
use serde::Deserialize;

use super::LoggedAttribute;
use crate::catalog::in_hex;
use crate::engine::Scrutiny;
use crate::origin::Origin;
use crate::pdp::Call;
use crate::xacml::explanation::{Source, listed};
use crate::xacml::{Outcome, Request, id, quoted};
use crate::{AccessRequest, Authorization};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Entry<'a> {
    pub time: CompactString,
    pub id: CompactString,
    pub trace_id: Option<String>,
    /// `authorize` or `decide`; or `filter` or `search`, which have no decision.
    pub call: Cow<'a, str>,
    pub user: Cow<'a, str>,
    pub groups: Cow<'a, [String]>,
    pub container_roles: Cow<'a, [String]>,
    pub client_ip: Option<CompactString>,
    pub actions: Cow<'a, [String]>,
    pub path: Cow<'a, str>,
    pub attributes: Vec<LoggedAttribute<'a>>,
    pub fulfilled_obligations: Cow<'a, [String]>,
    /// SAML's flag, under which no finder is asked.
    pub input_context_only: bool,
    /// Whether the request had more than the line holds.
    pub partial: bool,
    pub explained: bool,
    /// Whether the caller got this in place of the individual decisions before it.
    pub overall: bool,
    pub allowed: Option<bool>,
    pub decision: Cow<'a, str>,
    pub error: Option<Cow<'a, str>>,
    /// Only where it is not the path that was asked about.
    pub blocking_path: Option<Cow<'a, str>>,
    pub policy_id: Option<Cow<'a, str>>,
    pub decided_by: Option<Cow<'a, Source>>,
    pub revision: CompactString,
}

impl<'a> Entry<'a> {
    /// The request alone.
    #[inline(always)]
    pub fn asking(call: &'static str, request: &'a AccessRequest) -> Self {
        Self {
            call: call.into(),
            user: request.user.as_str().into(),
            groups: request.groups.as_slice().into(),
            container_roles: request.container_roles.as_slice().into(),
            client_ip: request.client_ip.map(|address| format_compact!("{address}")),
            actions: request.actions.as_slice().into(),
            path: request.path.as_str().into(),
            fulfilled_obligations: request.fulfilled_obligations.as_slice().into(),
            ..Self::deciding(&request.attributes)
        }
    }

    /// The request alone.
    #[inline(always)]
    pub fn deciding(request: &'a Request) -> Self {
        let attributes = LoggedAttribute::all_of(request);
        let has_content = request.groups.iter().any(|group| group.content.is_some());
        let partial = has_content || !attributes.iter().all(LoggedAttribute::is_whole);
        Self {
            call: "decide".into(),
            attributes,
            fulfilled_obligations: request.fulfilled.as_deref().unwrap_or_default().into(),
            input_context_only: request.is_self_contained,
            partial,
            ..Self::default()
        }
    }

    #[inline(always)]
    pub(super) fn of_authorize(request: &'a AccessRequest, answer: &'a Authorization) -> Self {
        let mut entry = Self::asking("authorize", request);
        entry.allowed = Some(answer.is_allowed());
        entry.blocking_path = answer.blocking_path().filter(|path| *path != request.path).map(Cow::from);
        entry.policy_id = answer.policy_id().map(Cow::from);
        entry.answer(&answer.outcome);
        entry
    }

    pub(super) fn of_decide(request: &'a Request, outcome: &'a Outcome) -> Self {
        let mut entry = Self::deciding(request);
        entry.allowed = request.fulfilled.as_ref().map(|fulfilled| outcome.allows(fulfilled));
        entry.answer(outcome);
        entry
    }

    fn answer(&mut self, outcome: &'a Outcome) {
        self.decision = outcome.decision().name().into();
        self.error = outcome.status().map(|status| status.message().into());
        self.decided_by = outcome.details().decided_by.as_ref().map(Cow::Borrowed);
    }

    /// Says when, and in which call. `number` makes the id if the caller gave none.
    pub(super) fn stamp(&mut self, call: &Call<'_>, number: u64) {
        let origin = Origin::current().unwrap_or_default();
        self.time = time_now();
        self.id = origin.request_id.as_deref().map_or_else(|| in_hex(number), CompactString::from);
        self.trace_id = origin.trace_id().map(str::to_owned);
        self.partial |= call.change.is_some();
        self.explained = call.scrutiny == Scrutiny::Full;
        self.revision = call.snapshot.revision();
    }

    /// Who asks to do what to what, in a few words.
    pub fn request(&self) -> String {
        let values =
            |id: &'static str| self.attributes.iter().filter(move |own| own.id == id).flat_map(|own| &own.values);
        let named = |own: &[&str], id, nothing: &str| {
            let own = own.iter().filter(|own| !own.is_empty()).map(|own| quoted(own));
            let names: Vec<_> = own.chain(values(id).map(|value| quoted(value))).collect();
            if names.is_empty() { nothing.to_owned() } else { listed(names.into_iter()) }
        };
        let actions: Vec<_> = self.actions.iter().map(String::as_str).collect();
        let who = named(&[&self.user], id::SUBJECT_ID, "anonymous");
        format!(
            "{who} {} {}",
            named(&actions, id::ACTION_ID, "(no action)"),
            named(&[&self.path], id::RESOURCE_ID, "(no resource)")
        )
    }
}

/// Different for each call, and between processes.
pub(super) fn next_number() -> u64 {
    static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| AtomicU64::new(RandomState::new().hash_one(SystemTime::now())));
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Many lines are of the same millisecond, which is written out once.
fn time_now() -> CompactString {
    thread_local!(static LATEST: RefCell<(Option<u128>, CompactString)> = RefCell::default());
    let now = SystemTime::now();
    let millisecond = now.duration_since(UNIX_EPOCH).ok().map(|since| since.as_millis());
    LATEST.with_borrow_mut(|latest| {
        if latest.0 != millisecond {
            *latest = (millisecond, format_compact!("{}", humantime::format_rfc3339_millis(now)));
        }
        latest.1.clone()
    })
}
