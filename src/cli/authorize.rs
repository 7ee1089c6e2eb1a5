//! `trilby authorize`

use std::io::{self, Write};

use clap::Args;

use super::Ran;
use super::asker::Asker;
use super::decider::DeciderSettings;
use crate::proto::Directive;
use crate::xacml::quoted;
use crate::{AccessRequest, Authorization};

/// Tell whether a caller may act on a repository path
///
/// Prints `allow` (exit status 0) or `deny` (1), and then why.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  trilby authorize --demo read /A\n  trilby authorize --endpoint http://127.0.0.1:8484 --user johndoe remove /A"
)]
pub struct Authorize {
    /// read, add_node, set_property, remove, remove_child_nodes, read_access_control or modify_access_control
    action: String,
    /// /a/b or info:fedora/a/b
    path: String,
    /// Say why in full: the rule that decided, the attributes, and every rule in order
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    asker: Asker,
    #[command(flatten)]
    pub settings: DeciderSettings,
}

impl Authorize {
    pub async fn run(self) -> Ran {
        let request = AccessRequest { explains: self.explain, ..self.asker.asks(self.action, self.path) };
        let answer = self.settings.decider().await?.authorize(&request).await??;
        let mut out = io::stdout().lock();
        let policy_id = Some(answer.policy_id.as_str()).filter(|id| !id.is_empty());
        match answer.allowed {
            allowed if !answer.explanations.is_empty() => {
                let texts: Vec<_> = answer.explanations.iter().map(|explanation| explanation.text.as_str()).collect();
                writeln!(out, "{}\n{}", if allowed { "allow" } else { "deny" }, texts.join("\n\n"))?;
            }
            false => writeln!(out, "deny\n{}", answer.reason)?,
            true => writeln!(out, "allow\n{}", Authorization::why_allowed(policy_id))?,
        }
        answer.obligations.iter().try_for_each(|obligation| writeln!(out, "obligation {}", describe(obligation)))?;
        answer.advice.iter().try_for_each(|advice| writeln!(out, "advice {}", describe(advice)))?;
        Ok(answer.allowed)
    }
}

pub fn describe(directive: &Directive) -> String {
    let assignments = directive
        .assignments
        .iter()
        .map(|assignment| format!(", {} = {}", quoted(&assignment.id), quoted(&assignment.value)));
    std::iter::once(quoted(&directive.id)).chain(assignments).collect()
}
