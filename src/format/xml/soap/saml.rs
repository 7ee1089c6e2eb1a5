//! The SAML profile of XACML: `XACMLAuthzDecisionQuery`, and the `Response` that answers it.
//!
//! Section numbers refer to SAML 2.0 core.

use super::{attribute_in, located};
use crate::format::xml::writer::Writer;
use crate::format::xml::{Problem, boolean, required};
use crate::xacml::content::Node;
use crate::xacml::{Outcome, Response, Status, StatusCode, quoted, trim};

const PROTOCOL: &str = "urn:oasis:names:tc:SAML:2.0:protocol";
const ASSERTION: &str = "urn:oasis:names:tc:SAML:2.0:assertion";
const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

pub const QUERY: &str = "XACMLAuthzDecisionQuery";
pub const PROFILE_2_0: &str = "urn:oasis:names:tc:xacml:2.0:profile:saml2.0:v2:schema:protocol";
pub const PROFILE_3_0: &str = "urn:oasis:names:tc:xacml:3.0:profile:saml2.0:v2:schema:protocol:wd-14";
/// The namespaces of a query. That of its answer has `assertion` in place of `protocol`.
const PROFILES: [&str; 3] = ["urn:oasis:xacml:2.0:saml:protocol:schema:os", PROFILE_2_0, PROFILE_3_0];

/// What makes one answer differ from every other.
pub struct Stamp {
    pub issuer: &'static str,
    /// An `xs:dateTime` in UTC.
    pub instant: String,
    /// Random, and safe in an XML name (§1.3.4).
    pub nonce: String,
}

pub struct Query<'t> {
    profile: &'static str,
    id: Option<&'t str>,
    content: Result<Content<'t>, Rejection>,
}

struct Content<'t> {
    request: Node<'t>,
    input_context_only: bool,
    return_context: bool,
}

/// Why a query gets no assertion (§3.2.2.2).
struct Rejection {
    /// The top-level status code, and any below it.
    codes: &'static [&'static str],
    message: String,
}

impl<'t> Query<'t> {
    /// `None` if `element` is no query. PicketLink sends a `RequestAbstract` with an `xsi:type`.
    pub fn read(element: Node<'t>, text: &str) -> Option<Self> {
        let namespace = match element.name() {
            QUERY => element.namespace(),
            _ if element.namespace() == PROTOCOL => namespace_of_type(element, "XACMLAuthzDecisionQueryType")?,
            _ => return None,
        };
        let profile = PROFILES.into_iter().find(|profile| *profile == namespace)?;
        let content = Content::read(element, profile)
            .map_err(|(codes, problem)| Rejection { codes, message: located(problem, text) });
        Some(Self { profile, id: element.attribute("ID").map(trim), content })
    }

    pub fn request(&self) -> Result<Node<'t>, Status> {
        self.content.as_ref().map(|content| content.request).map_err(|why| Status::syntax_error(&why.message))
    }

    pub fn is_input_context_only(&self) -> bool {
        self.content.as_ref().is_ok_and(|content| content.input_context_only)
    }

    pub fn answer(&self, writer: &mut Writer, response: &Response, stamp: &Stamp) {
        writer.start("samlp:Response").attribute("xmlns:samlp", PROTOCOL).attribute("xmlns:saml", ASSERTION);
        stamp.write(writer.optional("InResponseTo", self.id), "samlp:Response", |writer| match &self.content {
            Err(Rejection { codes, message }) => write_status(writer, codes, Some(message)),
            Ok(content) => {
                // The profile has SAML's status follow XACML's.
                let failure = response.outcomes().iter().find_map(Outcome::status);
                let code = match failure.map(Status::code) {
                    None => "Success",
                    Some(StatusCode::MissingAttribute | StatusCode::SyntaxError) => "Requester",
                    Some(StatusCode::ProcessingError) => "Responder",
                };
                write_status(writer, &[code], failure.map(Status::message));
                stamp.write(writer.start("saml:Assertion"), "saml:Assertion", |writer| {
                    self.write_statement(writer, response, content);
                });
            }
        });
    }

    fn write_statement(&self, writer: &mut Writer, response: &Response, content: &Content<'_>) {
        writer.start("saml:Statement").attribute("xmlns:xsi", SCHEMA_INSTANCE);
        writer.attribute("xmlns:xacml-saml", &self.profile.replace(":protocol", ":assertion"));
        writer.attribute("xsi:type", "xacml-saml:XACMLAuthzDecisionStatementType").children(
            "saml:Statement",
            |writer| {
                writer.response(response);
                if content.return_context {
                    writer.copy(content.request);
                }
            },
        );
    }
}

impl<'t> Content<'t> {
    fn read(query: Node<'t>, profile: &str) -> Result<Self, (&'static [&'static str], Problem)> {
        let malformed = |problem| (&["Requester"][..], problem);
        required(query, "ID").map_err(malformed)?;
        let version = trim(required(query, "Version").map_err(malformed)?);
        if version != "2.0" {
            let message = format!("the SAML version is {}, not 2.0", quoted(version));
            return Err((&["VersionMismatch"], Problem::at(query, "saml", message)));
        }
        let mut request = None;
        for child in query.elements() {
            match child.name() {
                "Issuer" | "Signature" | "Extensions" => {}
                "Request" if request.is_none() => request = Some(child),
                // To decide without the query's own policies or attributes could permit what they forbid.
                name => {
                    let message = format!("{} is not supported here; a query holds one `Request`", quoted(name));
                    return Err((&["Requester", "RequestUnsupported"], Problem::at(child, "saml", message)));
                }
            }
        }
        // PicketLink puts these two in the profile's namespace, although the schema does not.
        let flag = |name| {
            let attribute = query.attribute_node(name).or_else(|| attribute_in(query, profile, name));
            attribute.map_or(Ok(false), boolean).map_err(malformed)
        };
        Ok(Self {
            request: request.ok_or_else(|| malformed(Problem::at(query, "saml", "the query has no `Request`")))?,
            input_context_only: flag("InputContextOnly")?,
            return_context: flag("ReturnContext")?,
        })
    }
}

impl Stamp {
    /// Finishes the element `name`, which like every response and assertion begins with its issuer.
    fn write(&self, writer: &mut Writer, name: &str, write_rest: impl FnOnce(&mut Writer)) {
        let id = format!("_{}.{}", self.nonce, name.replace(':', "-"));
        writer.attribute("ID", &id).attribute("Version", "2.0").attribute("IssueInstant", &self.instant);
        writer.children(name, |writer| {
            writer.start("saml:Issuer").text("saml:Issuer", self.issuer);
            write_rest(writer);
        });
    }
}

/// The namespace of the element's `xsi:type`, if that has this local name.
fn namespace_of_type<'t>(element: Node<'t>, name: &str) -> Option<&'t str> {
    let written = trim(attribute_in(element, SCHEMA_INSTANCE, "type")?.value());
    let (prefix, local) = written.split_once(':').unwrap_or(("", written));
    let mut declarations = element.ancestors_and_self().flat_map(Node::declarations);
    declarations.find(|declaration| declaration.name() == prefix).filter(|_| local == name).map(Node::value)
}

fn write_status(writer: &mut Writer, codes: &[&str], message: Option<&str>) {
    writer.start("samlp:Status").children("samlp:Status", |writer| {
        write_codes(writer, codes);
        if let Some(message) = message {
            writer.start("samlp:StatusMessage").text("samlp:StatusMessage", message);
        }
    });
}

fn write_codes(writer: &mut Writer, codes: &[&str]) {
    let Some((code, below)) = codes.split_first() else { return };
    writer.start("samlp:StatusCode").attribute("Value", &format!("urn:oasis:names:tc:SAML:2.0:status:{code}"));
    if below.is_empty() {
        writer.empty();
    } else {
        writer.children("samlp:StatusCode", |writer| write_codes(writer, below));
    }
}
