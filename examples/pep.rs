//! An enforcement point that asks a running Trilby over gRPC: `pep URL USER ACTION PATH`
//!
//! In a package of your own, have `tonic-prost-build` compile `proto/trilby/v1/decision.proto`.

use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;

use tonic::transport::Endpoint;

use self::v1::AuthorizeRequest;
use self::v1::decision_service_client::DecisionServiceClient;

#[allow(dead_code, missing_docs, clippy::all, reason = "it is generated")]
mod v1 {
    tonic::include_proto!("trilby.v1");
}

/// The one obligation that this program can carry out. Trilby allows nothing that comes with another.
const LOG: &str = "urn:example:log";

async fn is_allowed(url: String, user: String, action: String, path: String) -> Result<bool, Box<dyn Error>> {
    let channel = Endpoint::new(url)?.timeout(Duration::from_secs(10)).connect().await?;
    let entry = format!("log: {user:?} asks for {action:?} on {path:?}");
    let fulfilled_obligations = vec![LOG.to_owned()];
    let request = AuthorizeRequest { user, actions: vec![action], path, fulfilled_obligations, ..Default::default() };
    let response = DecisionServiceClient::new(channel).authorize(request).await?.into_inner();
    if response.obligations.iter().any(|obligation| obligation.id == LOG) {
        println!("{entry}");
    }
    Ok(response.allowed)
}

#[tokio::main]
async fn main() -> ExitCode {
    let Ok([_, url, user, action, path]) = <[String; 5]>::try_from(std::env::args().collect::<Vec<_>>()) else {
        eprintln!("usage: pep URL USER ACTION PATH");
        return ExitCode::from(2);
    };
    let allowed = is_allowed(url, user, action, path).await.unwrap_or_else(|failure| {
        eprintln!("no answer is a refusal: {failure}");
        false
    });
    println!("{}", if allowed { "allow" } else { "deny" });
    ExitCode::from(u8::from(!allowed))
}
