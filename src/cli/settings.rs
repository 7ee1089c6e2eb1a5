//! The settings that several commands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;

use super::repository::RepositorySettings;
use crate::catalog::{Root, Sources};
use crate::finders::setup::Setup;
use crate::finders::webac;
use crate::xacml::Algorithm;
use crate::{Error, Limits, Pdp, PdpBuilder, Repository};

/// Deeper than this, policies could exhaust a thread's stack.
const DEEPEST: u64 = 1_024;

/// All that a decision point is made from.
#[derive(Args)]
pub struct Settings {
    #[command(flatten)]
    pub policies: PolicySettings,
    #[command(flatten)]
    pub repository: RepositorySettings,
    #[command(flatten)]
    webac: WebAcSettings,
    #[command(flatten)]
    pub limits: LimitSettings,
    /// They are too many and too nested for flags, so only the configuration file has them.
    #[arg(skip)]
    pub finders: Setup,
}

#[derive(Args)]
#[command(next_help_heading = "Policies")]
pub struct PolicySettings {
    /// A folder of policies: every *.xml below it [default: the built-in policies]
    #[arg(long, env = "TRILBY_POLICIES", value_name = "DIR")]
    pub policies: Option<PathBuf>,
    /// The id of the default policy [default: info:fedora/policies/GlobalRolesPolicySet if present, else the only policy that nothing references]
    #[arg(long, env = "TRILBY_ROOT", value_name = "ID")]
    root: Option<String>,
    /// The file that holds the default policy
    #[arg(long, env = "TRILBY_POLICY", value_name = "FILE")]
    pub policy: Option<PathBuf>,
    /// Make the default policy from all unreferenced policies, under this algorithm (a short name or a URN)
    #[arg(long, env = "TRILBY_COMBINE", value_name = "ALGORITHM", value_parser = algorithm)]
    combine: Option<Algorithm>,
}

#[derive(Args)]
#[command(next_help_heading = "WebAC")]
struct WebAcSettings {
    /// Whether ACLs mean what Fedora's documentation says, or what Fedora 6 does
    #[arg(long, env = "TRILBY_WEBAC_DIALECT", value_name = "NAME", default_value = "documented")]
    webac_dialect: webac::Dialect,
    /// What to put before a user's name to make the URI of an agent
    #[arg(long, env = "TRILBY_WEBAC_AGENT_BASE", value_name = "URI")]
    webac_agent_base: Option<String>,
    /// A Turtle file with the ACL that holds where no resource has one
    #[arg(long, env = "TRILBY_WEBAC_FALLBACK", value_name = "FILE")]
    webac_fallback: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitSettings {
    /// The size of one request
    #[arg(long, env = "TRILBY_MAX_REQUEST_BYTES", value_name = "N", default_value_t = Limits::default().request_bytes, value_parser = up_to(1 << 30))]
    max_request_bytes: usize,
    /// The size of one policy document
    #[arg(long, env = "TRILBY_MAX_POLICY_BYTES", value_name = "N", default_value_t = Limits::default().policy_bytes, value_parser = up_to(1 << 30))]
    max_policy_bytes: usize,
    /// The depth of XML elements and of expressions
    #[arg(long, env = "TRILBY_MAX_NESTING", value_name = "N", default_value_t = Limits::default().nesting, value_parser = up_to(DEEPEST))]
    max_nesting: usize,
    /// The length of a chain of policy references
    #[arg(long, env = "TRILBY_MAX_REFERENCE_DEPTH", value_name = "N", default_value_t = Limits::default().reference_depth, value_parser = up_to(DEEPEST))]
    max_reference_depth: usize,
    /// The requests in one batch, and the decisions in one XACML request
    #[arg(long, env = "TRILBY_MAX_BATCH", value_name = "N", default_value_t = Limits::default().batch, value_parser = up_to(u32::MAX.into()))]
    max_batch: usize,
    /// The resources in one scope, or below one that is removed
    #[arg(long, env = "TRILBY_MAX_SCOPE", value_name = "N", default_value_t = Limits::default().scope, value_parser = up_to(u32::MAX.into()))]
    max_scope: usize,
    /// How long a finder may take, as 2s or 500ms
    #[arg(long, env = "TRILBY_FINDER_TIMEOUT", value_name = "TIME", default_value_t = Limits::default().finder_timeout.into())]
    finder_timeout: humantime::Duration,
}

impl Settings {
    pub fn builder(&self, repository: Repository) -> Result<PdpBuilder, Error> {
        let builder = Pdp::builder().sources(self.policies.sources()).limits(self.limits.get());
        let WebAcSettings { webac_dialect, webac_agent_base, webac_fallback } = &self.webac;
        let mut configured = self.finders.open(&repository)?;
        configured.webac = webac::Settings::new(*webac_dialect, webac_agent_base.clone(), webac_fallback.as_deref())?;
        Ok(builder.configured(configured).repository(repository))
    }

    pub fn pdp(&self) -> Result<Pdp, Error> {
        self.builder(self.open_repository()?)?.build()
    }

    pub fn open_repository(&self) -> Result<Repository, Error> {
        self.repository.open(&self.limits.get())
    }
}

impl PolicySettings {
    pub fn sources(&self) -> Sources {
        let named = self.root.clone().map(Root::Id).or_else(|| self.policy.clone().map(Root::File));
        let root = named.or(self.combine.map(Root::Combine)).unwrap_or_default();
        Sources { locations: self.policies.iter().cloned().collect(), root, ..Sources::default() }
    }
}

impl LimitSettings {
    pub fn get(&self) -> Limits {
        Limits {
            request_bytes: self.max_request_bytes,
            policy_bytes: self.max_policy_bytes,
            nesting: self.max_nesting,
            reference_depth: self.max_reference_depth,
            batch: self.max_batch,
            scope: self.max_scope,
            finder_timeout: self.finder_timeout.into(),
        }
    }
}

pub fn up_to(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn algorithm(name: &str) -> Result<Algorithm, String> {
    Algorithm::for_policies(name).ok_or_else(|| {
        format!(
            "use a combining algorithm's URN, or one of {}",
            Algorithm::short_names().collect::<Vec<_>>().join(", ")
        )
    })
}
