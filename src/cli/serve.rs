//! `trilby serve`

use std::io;
use std::net::SocketAddr;

use clap::Args;
use clap::builder::BoolishValueParser;
use futures_util::future::OptionFuture;

use super::Ran;
use super::callers::CallerSettings;
use super::indexes::IndexSettings;
use super::observing::LogSettings;
use super::overload::OverloadSettings;
use super::repository::FollowSettings;
use super::security::SecuritySettings;
use super::settings::Settings;
use crate::Server;
use crate::pdp::DecisionLog;
use crate::server::Options;
use crate::server::security::Security;

/// Answer over gRPC, SOAP, REST and AuthZEN, reloading the policies as they change
#[derive(Args)]
#[command(after_help = "Examples:\n  trilby serve --demo\n  trilby serve --policies policies --data data")]
pub struct Serve {
    /// The address for gRPC and HTTP
    #[arg(long, env = "TRILBY_LISTEN", value_name = "ADDR", default_value = "127.0.0.1:8484")]
    listen: String,
    /// Listen beyond loopback with neither a token nor client certificates, although whoever can connect may then name any user
    #[arg(long, env = "TRILBY_ALLOW_UNAUTHENTICATED", value_parser = BoolishValueParser::new())]
    allow_unauthenticated: bool,
    /// A second address, at which Fedora's REST API is passed through as far as the policies allow
    #[arg(long, env = "TRILBY_GATEWAY", value_name = "ADDR")]
    gateway: Option<String>,
    /// The names that access roles may be given [default: any]
    #[arg(long, env = "TRILBY_VALID_ROLES", value_name = "LIST", value_delimiter = ',')]
    valid_roles: Vec<String>,
    /// The ids of the obligations that AuthZEN's callers carry out. A Permit with any other is false
    #[arg(long, env = "TRILBY_AUTHZEN_OBLIGATIONS", value_name = "LIST", value_delimiter = ',')]
    authzen_obligations: Vec<String>,
    #[command(flatten)]
    security: SecuritySettings,
    #[command(flatten)]
    callers: CallerSettings,
    #[command(flatten)]
    log: LogSettings,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    follow: FollowSettings,
    #[command(flatten)]
    indexes: IndexSettings,
    #[command(flatten)]
    overload: OverloadSettings,
}

impl Serve {
    pub async fn run(mut self) -> Ran {
        let security = self.security.open()?;
        let address = self.address(&security).await?;
        let options = Options {
            security,
            bounds: self.overload.get(),
            authzen_obligations: self.authzen_obligations.iter().map(|id| id.trim().to_owned()).collect(),
            observer: self.log.open()?,
            callers: self.callers.open()?,
            valid_roles: self.valid_roles.iter().map(|role| role.trim().to_owned()).collect(),
            gateway: OptionFuture::from(self.gateway.as_deref().map(resolve)).await.transpose()?,
        };
        self.follow.has_gateway = options.gateway.is_some();
        let repository = self.settings.repository.open_to_serve(&self.follow, &self.settings.limits.get())?;
        if repository.is_empty() {
            tracing::info!(
                "the repository is empty, so there are no roles or policy links; see --data, --repository and --demo"
            );
        }
        let indexes = self.indexes.get(&repository)?;
        let pdp = self.settings.builder(repository)?.indexes(indexes).watch().build()?;
        if let Some(id) = pdp.default_policy_id().filter(|id| !id.is_empty()) {
            tracing::info!("the default policy is {}", crate::xacml::quoted(&id));
        }
        let stop = stop_signal()?;
        let server = Server::bind_with(address, pdp.clone(), options).await?;
        server.gateway_addr().iter().for_each(|address| tracing::info!("the gateway is at {address}"));
        tracing::info!("listening on {}", server.local_addr());
        // On a worker, a new connection starts on the thread that accepted it.
        tokio::spawn(server.run(stop)).await?;
        pdp.decision_log().map_or(Ok(()), DecisionLog::close)?;
        tracing::info!("stopped");
        Ok(true)
    }

    async fn address(&self, security: &Security) -> Result<SocketAddr, String> {
        let address = resolve(&self.listen).await?;
        let is_exposed = !address.ip().to_canonical().is_loopback();
        if is_exposed && !security.authenticates() && !self.allow_unauthenticated {
            return Err(format!(
                "{address} is not a loopback address, and whoever can connect may name any user; give --token-file or --tls-client-ca or, if the network is trusted, --allow-unauthenticated"
            ));
        } else if is_exposed && security.tokens.is_some() && security.tls.is_none() {
            tracing::warn!("without --tls-cert the token crosses the network in the clear");
        }
        Ok(address)
    }
}

async fn resolve(text: &str) -> Result<SocketAddr, String> {
    let unusable =
        |cause| format!("cannot listen on {}: {cause}; write it as 127.0.0.1:8484", crate::xacml::quoted(text));
    let addresses = tokio::net::lookup_host(text).await.map_err(|cause| unusable(cause.to_string()))?;
    addresses.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| unusable("the name has no address".into()))
}

/// The handlers are in place when this returns, so that no signal ends the process before its drain.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    // Tools that rotate logs send it, and unhandled it would end the process.
    let hang_up = signal(SignalKind::hangup())?;
    Ok(async move {
        let _ignored = hang_up;
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
        tracing::info!("stopping once the calls in flight are answered");
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { tokio::signal::ctrl_c().await.unwrap_or_default() })
}
