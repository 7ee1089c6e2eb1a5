//! One request that is to be replayed.

use serde_json::Value as Json;

use super::verdict::Verdict;
use crate::format::{self, json};
use crate::pdp::{Entry, LoggedAttribute, MASK};
use crate::proto::AuthorizeRequest;
use crate::xacml::{category, id, quoted};
use crate::{AccessRequest, InvalidRequest, Limits, Pdp, Request, Value};

/// What a line of the input holds.
pub enum Line {
    Question(Box<Question>),
    /// So many decisions of which the log has too little.
    Lost(usize),
    /// A filter, a search, or a result that stands for others.
    NoDecision,
}

pub struct Question {
    asked: Asked,
    /// Whether the log left some of it out.
    pub is_partial: bool,
    pub logged_decision: Option<String>,
}

enum Asked {
    Access(AccessRequest),
    Xacml(Request),
}

impl Line {
    pub fn read(text: &str, limits: &Limits) -> Result<Self, String> {
        let text = text.trim_start_matches('\u{feff}');
        let asked = match json::document::parse(text) {
            Ok(Json::Object(members)) if members.contains_key("call") || members.contains_key("dropped") => {
                return match members.get("dropped").and_then(Json::as_u64) {
                    Some(count) => Ok(Self::Lost(count as usize)),
                    None => Self::logged(serde_json::from_value(members.into()).map_err(|cause| cause.to_string())?),
                };
            }
            parsed => match parsed.ok().and_then(AuthorizeRequest::in_json) {
                Some(access) => Asked::Access(access?),
                None => Asked::Xacml(format::read_request_text(text, limits).1.map_err(|status| status.to_string())?),
            },
        };
        Ok(Self::Question(Box::new(Question { asked, is_partial: false, logged_decision: None })))
    }

    /// A masked attribute is left out, so that both sets of policies lack the same. A masked user stays
    /// someone who has logged in.
    fn logged(entry: Entry<'_>) -> Result<Self, String> {
        let is_masked = |attribute: &LoggedAttribute<'_>| entry.partial && attribute.values == [MASK];
        if entry.overall || matches!(&*entry.call, "filter" | "search") {
            return Ok(Self::NoDecision);
        } else if entry.path == MASK || entry.attributes.iter().any(|own| own.id == id::RESOURCE_ID && is_masked(own)) {
            return Ok(Self::Lost(1));
        }
        let mut attributes = Request::new();
        let mut usable = entry.attributes.iter().filter(|own| own.is_whole() && !is_masked(own));
        usable.try_for_each(|attribute| attribute.add_to(&mut attributes))?;
        let asked = match &*entry.call {
            "authorize" => {
                let mut request = AuthorizeRequest {
                    path: entry.path.into(),
                    actions: entry.actions.into(),
                    user: entry.user.into(),
                    groups: entry.groups.into(),
                    container_roles: entry.container_roles.into(),
                    client_ip: entry.client_ip.filter(|address| address != MASK).unwrap_or_default().into(),
                    fulfilled_obligations: entry.fulfilled_obligations.into(),
                    ..AuthorizeRequest::default()
                };
                Asked::Access(AccessRequest { attributes, ..request.take_access()? })
            }
            "decide" => {
                attributes.is_self_contained = entry.input_context_only;
                attributes.fulfilled = entry.allowed.map(|_| entry.fulfilled_obligations.into());
                Asked::Xacml(attributes)
            }
            other => return Err(format!("the call {} is not known", quoted(other))),
        };
        let logged_decision = Some(entry.decision.into());
        Ok(Self::Question(Box::new(Question { asked, is_partial: entry.partial, logged_decision })))
    }
}

impl Question {
    /// Says what time it is, unless the request does.
    pub fn set_time(&mut self, now: &Value) {
        let (Asked::Access(AccessRequest { attributes: request, .. }) | Asked::Xacml(request)) = &mut self.asked;
        if request.values(category::ENVIRONMENT, id::CURRENT_DATE_TIME).next().is_none() {
            *request = std::mem::take(request).with(category::ENVIRONMENT, id::CURRENT_DATE_TIME, now.clone());
        }
    }

    /// The same for requests that the log would not tell apart.
    pub fn key(&self) -> Vec<u8> {
        self.entry().with_line(<[u8]>::to_vec)
    }

    pub fn described(&self) -> String {
        self.entry().request()
    }

    fn entry(&self) -> Entry<'_> {
        let mut entry = Entry::default();
        match &self.asked {
            Asked::Access(request) => entry.set_access("authorize", request),
            Asked::Xacml(request) => entry.set_request(request),
        }
        entry
    }

    pub async fn ask(&self, pdp: &Pdp, explains: bool) -> Result<Vec<Verdict>, InvalidRequest> {
        Ok(match &self.asked {
            Asked::Access(request) => {
                vec![Verdict::from(&pdp.authorize(&AccessRequest { explains, ..request.clone() }).await?)]
            }
            Asked::Xacml(request) => {
                let response = pdp.decide(&if explains { request.clone().explain() } else { request.clone() }).await;
                response.outcomes().iter().map(|outcome| Verdict::of(outcome, request.fulfilled.as_deref())).collect()
            }
        })
    }
}
