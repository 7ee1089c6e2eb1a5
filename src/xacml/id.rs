//! Attribute identifiers that the standard and its profiles define.

pub const SUBJECT_ID: &str = "urn:oasis:names:tc:xacml:1.0:subject:subject-id";
pub const GROUP: &str = "urn:oasis:names:tc:xacml:2.0:subject:group";
pub const ROLE: &str = "urn:oasis:names:tc:xacml:2.0:subject:role";
pub const IP_ADDRESS: &str = "urn:oasis:names:tc:xacml:1.0:subject:authn-locality:ip-address";
pub const REQUEST_TIME: &str = "urn:oasis:names:tc:xacml:1.0:subject:request-time";

pub const ACTION_ID: &str = "urn:oasis:names:tc:xacml:1.0:action:action-id";
pub const ACTION_NAMESPACE: &str = "urn:oasis:names:tc:xacml:1.0:action:action-namespace";

pub const RESOURCE_ID: &str = "urn:oasis:names:tc:xacml:1.0:resource:resource-id";
pub const PARENT: &str = "urn:oasis:names:tc:xacml:2.0:resource:resource-parent";
pub const ANCESTOR: &str = "urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor";
pub const ANCESTOR_OR_SELF: &str = "urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor-or-self";

pub const SCOPE_1_0: &str = "urn:oasis:names:tc:xacml:1.0:resource:scope";
pub const SCOPE_2_0: &str = "urn:oasis:names:tc:xacml:2.0:resource:scope";
/// The 2.0 multiple resource profile's own spelling.
pub const SCOPE_PROFILE: &str = "urn:oasis:names:tc:xacml:2.0:profile:multiple:scope";

pub const CONTENT_SELECTOR: &str = "urn:oasis:names:tc:xacml:3.0:content-selector";
pub const MULTIPLE_CONTENT_SELECTOR: &str = "urn:oasis:names:tc:xacml:3.0:multiple:content-selector";
/// The multiple decision profile spells the identifier both ways.
pub const PROFILE_CONTENT_SELECTOR: &str = "urn:oasis:names:tc:xacml:3.0:profile:multiple:content-selector";

pub const CURRENT_TIME: &str = "urn:oasis:names:tc:xacml:1.0:environment:current-time";
pub const CURRENT_DATE: &str = "urn:oasis:names:tc:xacml:1.0:environment:current-date";
pub const CURRENT_DATE_TIME: &str = "urn:oasis:names:tc:xacml:1.0:environment:current-dateTime";
