//! The attribute ids of Fedora and of Trilby. The standard's are in `xacml::id`.

use crate::xacml::id;

/// Fedora's documentation and its shipped policies name these differently, so both names work.
pub const GROUP: [&str; 2] = [id::GROUP, "fcrepo-xacml:subject-group"];
pub const ROLE: [&str; 2] = ["fcrepo-xacml:subject-role", id::ROLE];
pub const WORKSPACE: [&str; 2] =
    ["fcrepo-xacml:resource-workspace", "urn:fedora:xacml:2.0:resource:resource-workspace"];
pub const PARENT: [&str; 2] = ["fcrepo-xacml:resource-parent", id::PARENT];

pub const RESOURCE_URI: &str = "urn:fedora:xacml:2.0:resource:resource-uri";
pub const CLIENT_IP: &str = "urn:fedora:xacml:2.0:environment:original-ip-address";

pub const CONTAINER_ROLE: &str = "urn:trilby:subject:container-role";
/// Where `Authorize` puts the caller's groups if a directory is to add to them.
pub const SENT_GROUP: &str = "urn:trilby:subject:sent-group";
pub const HYDRA_ROLE: &str = "urn:trilby:subject:hydra-role";
pub const HYDRA_EMBARGO: &str = "urn:trilby:resource:hydra-embargo-release-date";
pub const RESOURCE_PART: &str = "urn:trilby:resource:part";
pub const WEBAC_MODE: &str = "urn:trilby:subject:webac-mode";

/// The categories in which a predicate is the id of the values that a write adds or removes.
pub const ADDED: &str = "urn:trilby:attribute-category:added";
pub const REMOVED: &str = "urn:trilby:attribute-category:removed";
pub const ADDED_PREDICATE: &str = "urn:trilby:action:added-predicate";
pub const REMOVED_PREDICATE: &str = "urn:trilby:action:removed-predicate";
pub const ONLY_ADDS: &str = "urn:trilby:action:only-adds";

/// The group that every caller of `Authorize` is in.
pub const EVERYONE: &str = "EVERYONE";
