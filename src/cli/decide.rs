//! `trilby decide`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::decider::DeciderSettings;
use super::{Ran, read_input};

/// Print the XACML response to a request, in the request's version and format
///
/// The exit status is 0 whatever the decision.
#[derive(Args)]
#[command(after_help = "Example:\n  trilby decide --policy policy.xml request.xml")]
pub struct Decide {
    /// A request in XACML 1.x, 2.0 or 3.0 XML or in JSON; - reads standard input
    request: PathBuf,
    /// After the response, say why: the rule that decided, the attributes, and every rule in order
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    pub settings: DeciderSettings,
}

impl Decide {
    pub async fn run(self) -> Ran {
        let limits = self.settings.local.limits.get();
        let request = read_input(&self.request, limits.request_bytes + 1)?;
        let (response, explanations) = self.settings.decider().await?.decide(&request, self.explain, &limits).await?;
        writeln!(io::stdout(), "{}", response.trim_end())?;
        explanations.iter().try_for_each(|explanation| writeln!(io::stdout(), "\n{explanation}"))?;
        Ok(true)
    }
}
