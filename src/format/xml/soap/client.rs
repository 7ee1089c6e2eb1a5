//! The caller's side, for running test cases over SOAP.

use std::time::SystemTime;

use super::Soap;
use super::saml::{PROFILE_2_0, PROFILE_3_0, QUERY};
use crate::Limits;
use crate::format::xml::parse;
use crate::format::xml::request::version_of;
use crate::format::xml::writer::Writer;
use crate::xacml::content::Node;
use crate::xacml::{XacmlVersion, quoted};

/// A request as a client of its time would send it. `None` if `text` is no XACML in well-formed XML.
pub fn wrap_request(text: &str, limits: &Limits) -> Option<(Soap, String)> {
    let tree = parse(text, limits).ok()?;
    let request = tree.document().elements().next().filter(|root| root.name() == "Request")?;
    let version = version_of(request)?;
    let (soap, profile) = if version == XacmlVersion::V3 { (Soap::V12, PROFILE_3_0) } else { (Soap::V11, PROFILE_2_0) };
    let (name, now) = (format!("query:{QUERY}"), humantime::format_rfc3339_seconds(SystemTime::now()).to_string());
    let envelope = soap.envelope(version, |writer| {
        writer.start(&name).attribute("xmlns:query", profile).attribute("ID", "_case").attribute("Version", "2.0");
        writer.attribute("IssueInstant", &now).children(&name, |writer| writer.copy(request));
    });
    Some((soap, envelope))
}

/// The XACML response in a SAML one, as a document of its own.
pub fn unwrap_response(text: &str, limits: &Limits) -> Result<String, String> {
    let tree = parse(text, limits).map_err(|problem| super::located(problem, text))?;
    let path = ["Envelope", "Body", "Response", "Assertion", "Statement", "Response"];
    let found = path.into_iter().try_fold(tree.document(), |parent, name| child(parent, name));
    let (response, version) = found.and_then(|response| Some((response, version_of(response)?))).ok_or_else(|| {
        let words = tree.document().text().split_whitespace().collect::<Vec<_>>().join(" ");
        format!("the answer holds no XACML response: {}", quoted(&words))
    })?;
    Ok(Writer::document(version, |writer| writer.copy(response)))
}

fn child<'t>(parent: Node<'t>, name: &str) -> Option<Node<'t>> {
    parent.elements().find(|child| child.name() == name)
}
