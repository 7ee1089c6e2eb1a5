//! The settings that say who is calling over HTTP.

use std::net::IpAddr;
use std::path::PathBuf;
use std::sync::Arc;

use axum::http::HeaderName;
use clap::Args;
use ipnet::IpNet;

use crate::Error;
use crate::server::callers::{Callers, Digest, Proxies, Users};

#[derive(Args)]
#[command(next_help_heading = "Users")]
pub struct CallerSettings {
    /// A jetty-users.properties or tomcat-users.xml, for HTTP Basic. It is read again when it changes
    #[arg(long, env = "TRILBY_USERS", value_name = "FILE")]
    users: Option<PathBuf>,
    /// How the passwords in a Tomcat file are hashed [default: told by their look]
    #[arg(long, env = "TRILBY_USERS_DIGEST", value_name = "ALGORITHM", ignore_case = true)]
    users_digest: Option<Digest>,
    /// The addresses or CIDR ranges whose X-Forwarded-For, user header and groups header are believed
    #[arg(long, env = "TRILBY_TRUSTED_PROXIES", value_name = "LIST", value_delimiter = ',', value_parser = network)]
    trusted_proxies: Vec<IpNet>,
    /// The header in which a trusted proxy names the user, such as eppn
    #[arg(long, env = "TRILBY_USER_HEADER", value_name = "NAME")]
    user_header: Option<HeaderName>,
    /// The header in which it lists the user's groups, such as isMemberOf
    #[arg(long, env = "TRILBY_GROUPS_HEADER", value_name = "NAME")]
    groups_header: Option<HeaderName>,
    /// What stands between the groups
    #[arg(long, env = "TRILBY_GROUPS_SEPARATOR", value_name = "CHARACTER", default_value_t = ';')]
    groups_separator: char,
}

impl CallerSettings {
    pub fn open(self) -> Result<Callers, Error> {
        let Self { users, users_digest, trusted_proxies: trusted, user_header, groups_header, groups_separator } = self;
        if trusted.is_empty() && (user_header.is_some() || groups_header.is_some()) {
            return Err(Error::new(
                "--user-header and --groups-header need --trusted-proxies; anyone can send a header",
            ));
        }
        Ok(Callers {
            users: users.map(|file| Users::open(file, users_digest).map(Arc::new)).transpose()?,
            proxies: Arc::new(Proxies { trusted, user_header, groups_header, groups_separator }),
        })
    }
}

fn network(text: &str) -> Result<IpNet, &'static str> {
    let one = |_| text.trim().parse().map(|address: IpAddr| address.to_canonical().into());
    text.trim().parse().or_else(one).map_err(|_| "write an IP address, or a range such as 10.0.0.0/8")
}
