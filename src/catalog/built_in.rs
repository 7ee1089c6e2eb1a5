//! The policies that are compiled into the program.

use std::sync::LazyLock;

use super::Document;
use crate::Limits;

pub const DEFAULT_ID: &str = "info:fedora/policies/GlobalRolesPolicySet";

/// What a built-in policy's name has before its file's.
pub const LABEL: &str = "built-in ";

macro_rules! files {
    ($($name:literal,)*) => {
        [$(($name, include_str!(concat!("../../policies/", $name))),)*]
    };
}

/// Each file's path below `policies/`, and its text.
pub const FILES: [(&str, &str); 16] = files![
    "GlobalRolesPolicySet.xml",
    "ReaderRolePolicySet.xml",
    "WriterRolePolicySet.xml",
    "AdminRolePolicySet.xml",
    "ReaderPermissionPolicySet.xml",
    "WriterPermissionPolicySet.xml",
    "AdminPermissionPolicySet.xml",
    "WebAcPolicySet.xml",
    "BypassPolicySet.xml",
    "examples/HydraRightsPolicySet.xml",
    "examples/EmbargoPolicySet.xml",
    "examples/IpRangePolicySet.xml",
    "examples/MasterFilesPolicySet.xml",
    "examples/MixinPolicySet.xml",
    "examples/MixinAssignmentPolicySet.xml",
    "examples/WebAcEmbargoPolicySet.xml",
];

pub static DOCUMENTS: LazyLock<Vec<Document>> = LazyLock::new(|| {
    FILES
        .iter()
        .map(|(name, text)| Document::from_bytes(&format!("{LABEL}{name}"), text.as_bytes(), &Limits::default()))
        .collect()
});

pub fn named(id: &str) -> Option<&'static Document> {
    DOCUMENTS.iter().find(|document| document.id() == Some(id))
}

/// The ids that the built-in policy `id` leads to, some of them more than once.
pub fn reached_from(id: &str) -> Vec<&'static str> {
    let references = named(id).map(Document::references).unwrap_or_default();
    references
        .into_iter()
        .flat_map(|reference| reached_from(&reference.id).into_iter().chain([&*reference.id]))
        .collect()
}
