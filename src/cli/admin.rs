//! `trilby admin`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::security::CredentialSettings;
use super::{Ran, read_input, read_password};
use crate::Error;
use crate::http::Login;
use crate::proto::{self, RoleAssignment};
use crate::server::grpc::AdminClient;

/// Change the roles, links, properties and stored policies of a running server
#[derive(Args)]
#[command(after_help = "Examples:\n  trilby admin set-roles /A EVERYONE=reader johndoe=writer,admin\n  \
    trilby admin --endpoint http://127.0.0.1:8484 roles --effective /B/T")]
pub struct Admin {
    #[command(subcommand)]
    operation: Operation,
    /// The server's URL
    #[arg(long, global = true, env = "TRILBY_ENDPOINT", value_name = "URL", default_value = "http://127.0.0.1:8484")]
    endpoint: String,
    #[command(flatten)]
    login: AdminLogin,
}

#[derive(Args)]
#[command(next_help_heading = "Login")]
pub struct AdminLogin {
    /// A fedoraAdmin in the server's users file. The password comes from TRILBY_ADMIN_PASSWORD or a file
    #[arg(long, global = true, env = "TRILBY_ADMIN_USER", value_name = "NAME", default_value = "fedoraAdmin")]
    admin_user: String,
    /// A file whose first line is that password
    #[arg(long, global = true, env = "TRILBY_ADMIN_PASSWORD_FILE", value_name = "FILE")]
    admin_password_file: Option<PathBuf>,
    #[command(flatten)]
    credentials: CredentialSettings,
}

#[derive(Subcommand)]
enum Operation {
    /// Print the roles on a resource, as JSON
    Roles {
        path: String,
        /// The nearest ancestor's, if it has none of its own
        #[arg(long)]
        effective: bool,
    },
    /// Replace all the roles on a resource
    SetRoles {
        path: String,
        #[arg(required = true, value_name = "PRINCIPAL=ROLE,…", value_parser = assignment)]
        assignments: Vec<RoleAssignment>,
    },
    /// Remove the roles on a resource, so that it inherits again
    DeleteRoles { path: String },
    /// Link a resource to a policy
    Link { path: String, policy_id: String },
    /// Remove a resource's link
    Unlink { path: String },
    /// Replace the values of a property; with none, remove it
    Set {
        path: String,
        /// An IRI
        predicate: String,
        /// <an:iri>, "text"@en, "text"^^<a:type>, or else plain text
        values: Vec<String>,
    },
    /// Store a policy at the path in its id
    PutPolicy { file: PathBuf },
    /// Remove a resource and all below it; with /fcr:acl after the path, only its ACL
    Remove { path: String },
}

impl AdminLogin {
    pub async fn connect(&self, endpoint: &str) -> Result<AdminClient, Error> {
        let password = read_password("admin", self.admin_password_file.as_deref())?;
        AdminClient::connect(endpoint, &self.credentials.get()?, &Login { user: self.admin_user.clone(), password })
            .await
    }
}

impl Admin {
    pub async fn run(self) -> Ran {
        let client = self.login.connect(&self.endpoint).await?;
        let link = async |path, policy_id| {
            let request = proto::SetPolicyLinkRequest { path, policy_id };
            client.call(async |service, request| service.set_policy_link(request).await, request).await.map(drop)
        };
        match self.operation {
            Operation::Roles { path, effective } => {
                let request = proto::GetAccessRolesRequest { path, effective };
                let answer =
                    client.call(async |service, request| service.get_access_roles(request).await, request).await?;
                let roles = answer.assignments.into_iter().map(|own| (own.principal, own.roles));
                writeln!(io::stdout(), "{}", serde_json::Value::from_iter(roles))?;
            }
            Operation::SetRoles { path, assignments } => {
                let request = proto::SetAccessRolesRequest { path, assignments };
                client.call(async |service, request| service.set_access_roles(request).await, request).await?;
            }
            Operation::DeleteRoles { path } => {
                let request = proto::DeleteAccessRolesRequest { path };
                client.call(async |service, request| service.delete_access_roles(request).await, request).await?;
            }
            Operation::Link { policy_id, .. } if policy_id.is_empty() => return Err("the policy's id is empty".into()),
            Operation::Link { path, policy_id } => link(path, policy_id).await?,
            Operation::Unlink { path } => link(path, String::new()).await?,
            Operation::Set { path, predicate, values } => {
                let request =
                    proto::SetPropertyRequest { path, predicate, values: values.into_iter().map(term).collect() };
                client.call(async |service, request| service.set_property(request).await, request).await?;
            }
            Operation::PutPolicy { file } => {
                let request = proto::PutPolicyRequest { document: read_input(&file, usize::MAX)? };
                let answer = client.call(async |service, request| service.put_policy(request).await, request).await?;
                writeln!(io::stdout(), "stored {}", answer.path)?;
            }
            Operation::Remove { path } => {
                let request = proto::DeleteResourceRequest { path };
                client.call(async |service, request| service.delete_resource(request).await, request).await?;
            }
        }
        Ok(true)
    }
}

/// A principal may be a distinguished name, so it is the last `=` that counts.
fn assignment(text: &str) -> Result<RoleAssignment, &'static str> {
    let (principal, roles) = text.rsplit_once('=').ok_or("write it as johndoe=reader,writer")?;
    Ok(RoleAssignment { principal: principal.into(), roles: roles.split(',').map(|role| role.trim().into()).collect() })
}

fn term(text: String) -> String {
    if text.starts_with(['<', '"']) { text } else { oxrdf::Literal::from(text).to_string() }
}
