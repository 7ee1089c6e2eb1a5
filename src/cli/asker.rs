//! The flags that say who asks.

use std::net::IpAddr;

use clap::Args;

use crate::AccessRequest;

#[derive(Args)]
pub struct Asker {
    /// The user's name [default: anonymous]
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    /// A group of the caller's; may be repeated
    #[arg(long, value_name = "NAME")]
    group: Vec<String>,
    /// A role from the servlet container, such as fedoraAdmin; may be repeated
    #[arg(long, value_name = "ROLE")]
    container_role: Vec<String>,
    /// The client's address
    #[arg(long, value_name = "ADDRESS")]
    ip: Option<IpAddr>,
    /// The id of an obligation that the caller will carry out; may be repeated
    #[arg(long, value_name = "OBLIGATION")]
    fulfils: Vec<String>,
}

impl Asker {
    pub fn asks(self, action: String, path: impl Into<String>) -> AccessRequest {
        AccessRequest {
            user: self.user.unwrap_or_default(),
            groups: self.group,
            container_roles: self.container_role,
            client_ip: self.ip,
            fulfilled_obligations: self.fulfils,
            ..AccessRequest::new(action, path)
        }
    }
}
