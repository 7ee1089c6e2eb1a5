//! The answer to a request (§5.47, §5.48).

use std::fmt;

use compact_str::CompactString;
use smallvec::SmallVec;

use super::explanation::Source;
use super::policy::{DirectiveKind, PolicyKind};
use super::{Explanation, Request, Status, Value};

/// What the policies say. Only `Permit` allows. XACML has just these four, so no more will be added.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Decision {
    /// Access is granted, provided that the obligations are fulfilled.
    Permit,
    /// Access is refused.
    Deny,
    /// No rule applies.
    NotApplicable,
    /// An error kept the policies from deciding.
    Indeterminate,
}

impl Decision {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Permit => "Permit",
            Self::Deny => "Deny",
            Self::NotApplicable => "NotApplicable",
            Self::Indeterminate => "Indeterminate",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        [Self::Permit, Self::Deny, Self::NotApplicable, Self::Indeterminate]
            .into_iter()
            .find(|known| known.name() == name)
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// One [`Outcome`] for each decision that a request asked for; never none.
#[derive(Debug, Clone)]
pub struct Response {
    pub(crate) outcomes: SmallVec<[Outcome; 1]>,
}

impl Response {
    /// The outcomes. There are several only for a scope or another request for multiple decisions.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }
}

#[doc(hidden)]
impl From<Outcome> for Response {
    fn from(outcome: Outcome) -> Self {
        Self { outcomes: SmallVec::from_buf([outcome]) }
    }
}

/// A decision with all that goes with it: XACML's `Result`.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub(crate) decision: Decision,
    /// Most outcomes are a bare decision, which should cost no more than that.
    details: Option<Box<Details>>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Details {
    pub status: Option<Status>,
    pub obligations: Vec<Directive>,
    pub advice: Vec<Directive>,
    /// The request's attributes that had `IncludeInResult`.
    pub echoes: Vec<Echo>,
    /// Present if the request had `ReturnPolicyIdList`.
    pub policies: Option<Vec<PolicyIdentifier>>,
    /// Present if the request was about several resources.
    pub resource_id: Option<String>,
    /// Present if the decision was watched, and something applied.
    pub decided_by: Option<Source>,
    /// If they were asked for. Only an `Authorize` of several actions has more than one.
    pub explanations: Vec<Explanation>,
}

impl Details {
    pub fn add(&mut self, kind: DirectiveKind, directive: Directive) {
        match kind {
            DirectiveKind::Obligation => self.obligations.push(directive),
            DirectiveKind::Advice => self.advice.push(directive),
        }
    }
}

static NO_DETAILS: Details = Details {
    status: None,
    obligations: Vec::new(),
    advice: Vec::new(),
    echoes: Vec::new(),
    policies: None,
    resource_id: None,
    decided_by: None,
    explanations: Vec::new(),
};

impl Outcome {
    pub(crate) fn new(decision: Decision) -> Self {
        Self { decision, details: None }
    }

    pub(crate) fn indeterminate(status: Status) -> Self {
        let mut outcome = Self::new(Decision::Indeterminate);
        outcome.details_mut().status = Some(status);
        outcome
    }

    /// Whether it is a decision and nothing more.
    pub(crate) fn is_bare(&self) -> bool {
        self.details.is_none()
    }

    /// Whether it says no more than the decision and what made it.
    pub(crate) fn has_only_its_rule(&self) -> bool {
        let Details { status, obligations, advice, echoes, policies, resource_id, decided_by: _, explanations } =
            self.details();
        let has_lists = !(obligations.is_empty() && advice.is_empty() && echoes.is_empty() && explanations.is_empty());
        !has_lists && status.is_none() && policies.is_none() && resource_id.is_none()
    }

    pub(crate) fn details(&self) -> &Details {
        self.details.as_deref().unwrap_or(&NO_DETAILS)
    }

    pub(crate) fn details_mut(&mut self) -> &mut Details {
        self.details.get_or_insert_default()
    }

    /// Attaches the attributes that `request` asks to have back (§5.46).
    #[inline(always)]
    pub(crate) fn echo(&mut self, request: &Request) {
        if let Some(echoes) = request.echoes() {
            self.details_mut().echoes = echoes;
        }
    }

    /// The first obligation whose id is not among the `fulfilled`.
    #[inline]
    pub(crate) fn unfulfilled(&self, fulfilled: &[String]) -> Option<&Directive> {
        self.obligations().iter().find(|obligation| !fulfilled.iter().any(|id| id == obligation.id()))
    }

    /// §7.2: a Permit allows only if all its obligations are carried out.
    pub(crate) fn allows(&self, fulfilled: &[String]) -> bool {
        self.decision == Decision::Permit && self.unfulfilled(fulfilled).is_none()
    }

    /// The decision.
    pub fn decision(&self) -> Decision {
        self.decision
    }

    /// Why the decision is Indeterminate; `None` for the other three.
    pub fn status(&self) -> Option<&Status> {
        self.details().status.as_ref()
    }

    /// What the enforcing side must do. If it cannot, it must refuse access.
    pub fn obligations(&self) -> &[Directive] {
        &self.details().obligations
    }

    /// What the enforcing side may do or ignore.
    pub fn advice(&self) -> &[Directive] {
        &self.details().advice
    }

    /// Why the decision is what it is, if the request [asked](Request::explain).
    pub fn explanation(&self) -> Option<&Explanation> {
        self.details().explanations.first()
    }

    /// The resource that this outcome is about, where the request was about several.
    pub fn resource_id(&self) -> Option<&str> {
        self.details().resource_id.as_deref()
    }
}

/// An obligation or a piece of advice.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Directive {
    pub(crate) id: CompactString,
    pub(crate) assignments: Vec<Assignment>,
}

impl Directive {
    /// The `ObligationId` or `AdviceId`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Its arguments, in the policy's order.
    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }
}

/// One argument of a [`Directive`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Assignment {
    pub(crate) id: CompactString,
    pub(crate) category: Option<Box<str>>,
    pub(crate) issuer: Option<Box<str>>,
    pub(crate) value: Value,
}

impl Assignment {
    /// The `AttributeId`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The category, if the policy gave one.
    pub fn category(&self) -> Option<&str> {
        self.category.as_deref()
    }

    /// The issuer, if the policy gave one.
    pub fn issuer(&self) -> Option<&str> {
        self.issuer.as_deref()
    }

    /// The value.
    pub fn value(&self) -> &Value {
        &self.value
    }
}

/// An attribute of the request, returned with the result.
#[derive(Debug, Clone)]
pub(crate) struct Echo {
    pub category: Box<str>,
    pub id: Box<str>,
    pub issuer: Option<Box<str>>,
    pub values: Vec<Value>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct PolicyIdentifier {
    pub kind: PolicyKind,
    pub id: String,
    pub version: String,
}
