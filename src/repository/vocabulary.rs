//! The RDF names that mean something to Trilby.

pub const AUTHZ: &str = "http://fedora.info/definitions/v4/authorization#";
pub const POLICY: &str = "http://fedora.info/definitions/v4/authorization#policy";
pub const ASSIGNMENT: &str = "http://fedora.info/definitions/v4/authorization#assignment";
pub const PRINCIPAL: &str = "http://fedora.info/definitions/v4/authorization#principal";
pub const ROLE: &str = "http://fedora.info/definitions/v4/authorization#role";

pub const ACL: &str = "http://www.w3.org/ns/auth/acl#";
pub const LDP: &str = "http://www.w3.org/ns/ldp#";

/// A binary's bytes, as text or `xsd:base64Binary`.
pub const CONTENT: &str = "urn:trilby:content";

/// Gives children to a resource whose id is no path.
pub const CONTAINS: &str = "http://www.w3.org/ns/ldp#contains";

/// Fedora renamed this property, and policies use both names.
pub const MIME_TYPES: [&str; 2] = [
    "http://fedora.info/definitions/v4/repository#mimeType",
    "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#hasMimeType",
];

/// A binary whose MIME type has one of these in it may be a policy.
pub const XML_MARKS: [&str; 2] = ["/xml", "xacml"];

/// The prefixes that every Fedora 4 has, besides `authz`.
pub const MODESHAPE_PREFIXES: [(&str, &str); 4] = [
    ("jcr", "http://www.jcp.org/jcr/1.0"),
    ("mode", "http://www.modeshape.org/1.0"),
    ("fedora", "http://fedora.info/definitions/v4/repository#"),
    ("fcr", "http://fedora.info/definitions/v4/rest-api#"),
];
