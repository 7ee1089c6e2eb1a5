//! The question that [`Pdp::authorize`](super::Pdp::authorize) answers.

use std::net::IpAddr;

use crate::xacml::{Request, Value};

/// Who wants to do what to which repository path.
///
/// ```
/// let request = trilby::AccessRequest::new("read", "/A/1").user("johndoe").group("staff");
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct AccessRequest {
    pub(crate) path: String,
    pub(crate) actions: Vec<String>,
    /// Empty for the anonymous.
    pub(crate) user: String,
    pub(crate) groups: Vec<String>,
    pub(crate) container_roles: Vec<String>,
    pub(crate) client_ip: Option<IpAddr>,
    pub(crate) attributes: Request,
    pub(crate) fulfilled_obligations: Vec<String>,
    pub(crate) explains: bool,
}

impl AccessRequest {
    pub(super) fn value_count(&self) -> usize {
        self.groups.len() + self.container_roles.len() + self.attributes.value_count()
    }

    /// An anonymous caller asks to do `action` to `path`: `/a/b`, `info:fedora/a/b` or `/{}a/{}b`.
    pub fn new(action: impl Into<String>, path: impl Into<String>) -> Self {
        Self { path: path.into(), ..Self::default() }.action(action)
    }

    /// Adds an action. Each is decided alone, and all must be permitted.
    pub fn action(mut self, action: impl Into<String>) -> Self {
        self.actions.push(action.into());
        self
    }

    /// Names the user. An empty name leaves the caller anonymous.
    pub fn user(self, user: impl Into<String>) -> Self {
        Self { user: user.into(), ..self }
    }

    /// Adds a principal besides the user. `EVERYONE` is always among them.
    pub fn group(mut self, group: impl Into<String>) -> Self {
        self.groups.push(group.into());
        self
    }

    /// Adds a role from the servlet container. `fedoraAdmin` is allowed everything.
    pub fn container_role(mut self, role: impl Into<String>) -> Self {
        self.container_roles.push(role.into());
        self
    }

    /// Gives the address of the original client.
    pub fn client_ip(self, address: IpAddr) -> Self {
        Self { client_ip: Some(address), ..self }
    }

    /// Adds a value to any other attribute; see [`category`](crate::category). The action-id, the
    /// resource-id or the scope makes it an [`InvalidRequest`].
    pub fn attribute(self, category: &str, id: &str, value: impl Into<Value>) -> Self {
        Self { attributes: self.attributes.with(category, id, value), ..self }
    }

    /// Asks for [explanations](super::Authorization::explanations). They take many times as long as the decision.
    pub fn explain(self) -> Self {
        Self { explains: true, ..self }
    }

    /// Declares that the caller will carry out this obligation. A Permit with any other is not allowed.
    pub fn fulfils(mut self, obligation_id: impl Into<String>) -> Self {
        self.fulfilled_obligations.push(obligation_id.into());
        self
    }
}

/// An [`AccessRequest`] that cannot be decided as it stands. `Display` says why.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct InvalidRequest(pub(crate) String);
