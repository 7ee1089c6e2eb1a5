//! The answer of [`Pdp::authorize`](super::Pdp::authorize).

use std::fmt;

use compact_str::CompactString;

use super::authorize::ADMINISTRATOR;
use crate::format::closest;
use crate::repository::Path;
use crate::xacml::{Decision, Directive, Explanation, Outcome, Status, action, quoted, with_quotes};

/// Whether a caller may act. `Display` says why, in words that may change between releases.
#[derive(Debug, Clone)]
#[must_use]
pub struct Authorization {
    pub(crate) outcome: Outcome,
    pub(super) policy_id: Option<CompactString>,
    pub(super) ground: Ground,
}

#[derive(Debug, Clone)]
pub(super) enum Ground {
    Administrator,
    Permitted,
    NoAction,
    /// The decision log could not take it.
    Unrecorded,
    Refused {
        action: CompactString,
        path: Path,
        unfulfilled: Option<Box<str>>,
    },
}

impl Authorization {
    /// Go by this alone: a Permit is not allowed if it has an obligation that the caller does not fulfil.
    pub fn is_allowed(&self) -> bool {
        matches!(self.ground, Ground::Administrator | Ground::Permitted)
    }

    /// Permit if every action was permitted, else the decision on the first that was not.
    pub fn decision(&self) -> Decision {
        self.outcome.decision()
    }

    /// Why the decision is Indeterminate; `None` for the other three.
    pub fn status(&self) -> Option<&Status> {
        self.outcome.status()
    }

    /// What the caller must do.
    pub fn obligations(&self) -> &[Directive] {
        self.outcome.obligations()
    }

    /// What the caller may do or ignore.
    pub fn advice(&self) -> &[Directive] {
        self.outcome.advice()
    }

    /// The effective policy, at the [`blocking_path`](Self::blocking_path) if there is one.
    /// `None` if no policy was asked.
    pub fn policy_id(&self) -> Option<&str> {
        self.policy_id.as_deref()
    }

    /// The canonical path of the resource that was refused. For `remove` it may be a descendant.
    pub fn blocking_path(&self) -> Option<&str> {
        if let Ground::Refused { path, .. } = &self.ground { Some(path.as_str()) } else { None }
    }

    /// If the request [asked](super::AccessRequest::explain): that of the refusal, or one for each action that is allowed.
    pub fn explanations(&self) -> &[Explanation] {
        &self.outcome.details().explanations
    }
}

impl Authorization {
    pub(crate) fn unrecorded(status: Status) -> Self {
        Self { outcome: Outcome::indeterminate(status), policy_id: None, ground: Ground::Unrecorded }
    }

    /// The policy's id and the blocking path, or empty texts. A long one is not copied.
    pub(crate) fn into_policy_and_path(self) -> (String, String) {
        let path = if let Ground::Refused { path, .. } = self.ground { path.into_string() } else { String::new() };
        (self.policy_id.map(CompactString::into_string).unwrap_or_default(), path)
    }

    /// Only an administrator is allowed without a policy.
    pub(crate) fn why_allowed(policy_id: Option<&str>) -> String {
        match policy_id {
            Some(id) => format!("permitted by {}", quoted(id)),
            None => format!("the container role {ADMINISTRATOR} may do everything"),
        }
    }

    /// What `Authorize` adds to the policies' decisions has to be said too.
    pub(super) fn complete_explanation(&mut self, asked: &Path, actions: &[String]) {
        let context = match &self.ground {
            Ground::Refused { unfulfilled: Some(id), .. } => {
                Some(format!(" But the caller does not fulfil its obligation {}.", quoted(id)))
            }
            Ground::Refused { action, path, .. } if path != asked || *actions != [action.as_str()] => {
                Some(format!(" That is for {} on {}.", quoted(action), quoted(path.as_str())))
            }
            _ => None,
        };
        let bare = Explanation::bare(&*self);
        match self.outcome.details_mut().explanations.first_mut() {
            Some(explanation) => explanation.summary.extend(context),
            None => self.outcome.details_mut().explanations.push(bare),
        }
    }

    /// One of ModeShape's actions that the refused one looks like a slip for.
    fn likely_action(&self) -> Option<&'static str> {
        match &self.ground {
            Ground::Refused { action, .. } if !action::ALL.contains(&action.as_str()) => closest(action, action::ALL),
            _ => None,
        }
    }

    /// What it is displayed as. Each refusal over gRPC carries it, so the usual ones take one allocation.
    pub(crate) fn reason(&self) -> String {
        let policy = self.policy_id().unwrap_or_default();
        let (action, path, unfulfilled) = match &self.ground {
            Ground::Administrator | Ground::Permitted => return Self::why_allowed(self.policy_id()),
            Ground::NoAction => return "no action was named".into(),
            Ground::Unrecorded => return self.status().map(Status::to_string).unwrap_or_default(),
            Ground::Refused { action, path, unfulfilled } => (action.as_str(), path.as_str(), unfulfilled),
        };
        match (self.status(), unfulfilled, self.decision()) {
            (Some(status), ..) => format!("{} on {} could not be decided: {status}", quoted(action), quoted(path)),
            (_, Some(id), _) => {
                with_quotes([("", policy), (" permits ", action), (" on ", path), (" only with the obligation ", id)])
                    + ", which the caller does not fulfil"
            }
            (.., Decision::Deny) => with_quotes([("", policy), (" denies ", action), (" on ", path)]),
            _ => {
                let mut reason = with_quotes([("no rule in ", policy), (" permits ", action), (" on ", path)]);
                reason.extend(self.likely_action().map(|action| format!("; did you mean `{action}`?")));
                reason
            }
        }
    }
}

impl fmt::Display for Authorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason())
    }
}
