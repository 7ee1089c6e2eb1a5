//! One line of the decision log. `trilby diff` reads it back, so a field may be added but never changed.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use compact_str::{CompactString, format_compact};
use serde::{Deserialize, Serialize};

use crate::finders::names;
use crate::origin::Origin;
use crate::pdp::Call;
use crate::xacml::explanation::{Source, listed};
use crate::xacml::{Outcome, Request, id, quoted};
use crate::{AccessRequest, Authorization, proto};

/// What stands for a value that is masked.
pub const MASK: &str = "***";

/// A thread keeps its buffer for the next line unless it has grown beyond this.
const KEPT_BYTES: usize = 16 << 10;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Entry<'a> {
    pub time: CompactString,
    pub id: CompactString,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace_id: Option<String>,
    /// `authorize` or `decide`.
    pub call: Cow<'a, str>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub user: Cow<'a, str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub groups: Cow<'a, [String]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub container_roles: Cow<'a, [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub client_ip: Option<CompactString>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub actions: Cow<'a, [String]>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub path: Cow<'a, str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attributes: Vec<proto::Attribute>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub fulfilled_obligations: Cow<'a, [String]>,
    /// Whether the request had more than the line holds.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub partial: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allowed: Option<bool>,
    pub decision: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Cow<'a, str>>,
    /// Only where it is not the path that was asked about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocking_path: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy_id: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decided_by: Option<Cow<'a, Source>>,
    pub revision: CompactString,
}

impl<'a> Entry<'a> {
    /// The request alone.
    pub fn asking(request: &'a AccessRequest) -> Self {
        Self {
            call: "authorize".into(),
            user: request.user.as_str().into(),
            groups: request.groups.as_slice().into(),
            container_roles: request.container_roles.as_slice().into(),
            client_ip: request.client_ip.map(|address| format_compact!("{address}")),
            actions: request.actions.as_slice().into(),
            path: request.path.as_str().into(),
            fulfilled_obligations: request.fulfilled_obligations.as_slice().into(),
            ..Self::default()
        }
    }

    pub(super) fn of_authorize(call: &Call<'_>, request: &'a AccessRequest, answer: &'a Authorization) -> Self {
        Self {
            allowed: Some(answer.is_allowed()),
            blocking_path: answer.blocking_path().filter(|path| *path != request.path).map(Cow::from),
            policy_id: answer.policy_id().map(Cow::from),
            ..Self::asking(request).answered(call, &request.attributes, &answer.outcome)
        }
    }

    pub(super) fn of_decide(call: &Call<'_>, request: &Request, outcome: &'a Outcome) -> Self {
        Self { call: "decide".into(), ..Self::default() }.answered(call, request, outcome)
    }

    fn answered(self, call: &Call<'_>, request: &Request, outcome: &'a Outcome) -> Self {
        let origin = Origin::current().unwrap_or_default();
        Self {
            time: format_compact!("{}", humantime::format_rfc3339_millis(SystemTime::now())),
            id: origin.request_id.as_deref().map_or_else(new_id, CompactString::from),
            trace_id: origin.trace_id().map(str::to_owned),
            attributes: proto::write_attributes(request),
            partial: call.change.is_some()
                || request.groups.iter().any(|group| group.content.is_some())
                || request.attributes().iter().any(|attribute| attribute.is_untyped),
            decision: outcome.decision().name().into(),
            error: outcome.status().map(|status| status.message().into()),
            decided_by: outcome.details().decided_by.as_ref().map(Cow::Borrowed),
            revision: call.snapshot.revision(),
            ..self
        }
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

    /// Lends it as one line of JSON, with its line feed.
    pub fn with_line<T>(&self, take: impl FnOnce(&[u8]) -> T) -> T {
        thread_local!(static LINE: RefCell<Vec<u8>> = RefCell::default());
        LINE.with_borrow_mut(|line| {
            // Its keys are strings and it is written to memory, so this cannot fail.
            serde_json::to_writer(&mut *line, self).ok();
            line.push(b'\n');
            let taken = take(line);
            line.clear();
            line.shrink_to(KEPT_BYTES);
            taken
        })
    }
}

/// Different for each decision, and between processes.
fn new_id() -> CompactString {
    static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| AtomicU64::new(RandomState::new().hash_one(SystemTime::now())));
    let mut digits = [0; 16];
    hex::encode_to_slice(NEXT.fetch_add(1, Ordering::Relaxed).to_be_bytes(), &mut digits).ok();
    CompactString::from_utf8_lossy(&digits)
}

/// The ids of the attributes whose values are kept out of the log.
#[derive(Debug, Default)]
pub struct Masks(HashSet<String>);

impl Masks {
    /// A field's name stands for the attribute that it becomes.
    pub fn new(names: impl IntoIterator<Item = String>) -> Result<Self, String> {
        let fields: [(_, &[_]); 5] = [
            ("user", &[id::SUBJECT_ID]),
            ("groups", &names::GROUP),
            ("container_roles", &[names::CONTAINER_ROLE]),
            ("client_ip", &[names::CLIENT_IP]),
            ("path", &[id::RESOURCE_ID]),
        ];
        let mut ids = HashSet::new();
        for name in names {
            match fields.iter().find(|(field, own)| *field == name.trim() || own.contains(&name.trim())) {
                Some((_, own)) => ids.extend(own.iter().map(|id| (*id).to_owned())),
                None if name.trim().is_empty() => return Err("an attribute to mask has an empty id".into()),
                None => _ = ids.insert(name.trim().to_owned()),
            }
        }
        Ok(Self(ids))
    }

    pub(super) fn apply(&self, entry: &mut Entry<'_>) {
        if self.0.is_empty() {
            return;
        }
        let mut masks = |id: &str, has_value: bool| {
            let is_masked = has_value && self.0.contains(id);
            entry.partial |= is_masked;
            is_masked
        };
        for (id, text) in [(id::SUBJECT_ID, &mut entry.user), (id::RESOURCE_ID, &mut entry.path)] {
            if masks(id, !text.is_empty()) {
                *text = MASK.into();
            }
        }
        for (id, list) in [(id::GROUP, &mut entry.groups), (names::CONTAINER_ROLE, &mut entry.container_roles)] {
            if masks(id, !list.is_empty()) {
                *list = vec![MASK.to_owned()].into();
            }
        }
        if masks(names::CLIENT_IP, entry.client_ip.is_some()) {
            entry.client_ip = Some(MASK.into());
        }
        entry.attributes.iter_mut().filter(|own| masks(&own.id, true)).for_each(|own| own.values = vec![MASK.into()]);
        // A message may quote any value.
        entry.error.iter_mut().for_each(|error| *error = MASK.into());
        entry
            .blocking_path
            .iter_mut()
            .filter(|_| self.0.contains(id::RESOURCE_ID))
            .for_each(|path| *path = MASK.into());
    }
}
