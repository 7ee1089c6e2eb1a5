//! One line of the decision log. `trilby diff` reads it back, so a field may be added but never changed.

use std::borrow::Cow;
use std::cell::RefCell;
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{SystemTime, UNIX_EPOCH};

use compact_str::{CompactString, format_compact};
use serde::Deserialize;

use super::LoggedAttribute;
use crate::engine::Scrutiny;
use crate::hex_number::Hex;
use crate::origin::Origin;
use crate::pdp::Call;
use crate::xacml::explanation::{Source, listed};
use crate::xacml::{Outcome, Request, id, quoted};
use crate::{AccessRequest, Authorization};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Entry<'a> {
    pub time: CompactString,
    /// The caller's.
    pub id: Option<Arc<str>>,
    /// It is written as the id if the caller gave none.
    #[serde(skip)]
    pub number: Option<Hex>,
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
    #[serde(skip)]
    pub revision: Option<Hex>,
}

impl<'a> Entry<'a> {
    /// An entry is large, so it is filled in where it stands.
    #[inline(always)]
    pub fn set_access(&mut self, call: &'static str, request: &'a AccessRequest) {
        self.set_request(&request.attributes);
        self.call = call.into();
        self.user = request.user.as_str().into();
        self.groups = request.groups.as_slice().into();
        self.container_roles = request.container_roles.as_slice().into();
        self.client_ip = request.client_ip.map(|address| format_compact!("{address}"));
        self.actions = request.actions.as_slice().into();
        self.path = request.path.as_str().into();
        self.fulfilled_obligations = request.fulfilled_obligations.as_slice().into();
    }

    #[inline(always)]
    pub fn set_request(&mut self, request: &'a Request) {
        self.call = "decide".into();
        self.attributes = LoggedAttribute::all_of(request);
        self.fulfilled_obligations = request.fulfilled.as_deref().unwrap_or_default().into();
        self.input_context_only = request.is_self_contained;
        let has_content = request.groups.iter().any(|group| group.content.is_some());
        self.partial = has_content || !self.attributes.iter().all(LoggedAttribute::is_whole);
    }

    #[inline(always)]
    pub(super) fn set_authorization(&mut self, answer: &'a Authorization) {
        self.allowed = Some(answer.is_allowed());
        self.blocking_path = answer.blocking_path().filter(|path| *path != self.path).map(Cow::from);
        self.policy_id = answer.policy_id().map(Cow::from);
        self.set_outcome(&answer.outcome);
    }

    #[inline(always)]
    pub(super) fn set_outcome(&mut self, outcome: &'a Outcome) {
        self.decision = outcome.decision().name().into();
        self.error = outcome.status().map(|status| status.message().into());
        self.decided_by = outcome.details().decided_by.as_ref().map(Cow::Borrowed);
    }

    /// Says when, and in which call.
    #[inline(always)]
    pub(super) fn stamp(&mut self, call: &Call<'_>, number: u64) {
        let origin = Origin::current().unwrap_or_default();
        self.time = time_now();
        self.trace_id = origin.trace_id().map(str::to_owned);
        self.id = origin.request_id;
        self.number = Some(Hex(number));
        self.partial |= call.change.is_some();
        self.explained = call.scrutiny == Scrutiny::Full;
        self.revision = Some(call.snapshot.revision());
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
