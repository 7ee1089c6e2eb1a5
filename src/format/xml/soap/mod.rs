//! XACML in a SOAP message: a bare `Request`, or one inside a query of the SAML profile.

mod client;
mod envelope;
mod saml;

pub use self::client::{unwrap_response, wrap_request};
pub use self::envelope::{Fault, FaultCode, Soap};
use self::saml::Query;
pub use self::saml::Stamp;
use super::request::{read_element, version_of};
use super::{Problem, parse};
use crate::Limits;
use crate::format::Lines;
use crate::xacml::content::{Node, Tree};
use crate::xacml::{Request, Response, Status, XacmlVersion, quoted};

/// A message that has been parsed.
pub struct Message<'a> {
    text: &'a str,
    tree: Tree<'a>,
    assumed: Soap,
}

/// What a message asks, and all that its answer must agree with.
pub struct Call<'m> {
    pub soap: Soap,
    version: XacmlVersion,
    query: Option<Query<'m>>,
    /// An error is answered as XACML or SAML prescribe, not with a fault.
    pub request: Result<Request, Status>,
}

impl<'a> Message<'a> {
    /// A fault is in the `assumed` version until the envelope says otherwise.
    pub fn parse(text: &'a str, assumed: Soap, limits: &Limits) -> Result<Self, Fault> {
        let tree = parse(text, limits).map_err(|problem| Fault::sender(assumed, located(problem, text)))?;
        Ok(Self { text, tree, assumed })
    }

    pub fn call(&self) -> Result<Call<'_>, Fault> {
        let (soap, content) = envelope::open(self.tree.document(), self.assumed, self.text)?;
        let query = Query::read(content, self.text);
        let element = match &query {
            Some(query) => query.request(),
            None if content.name() == "Request" && version_of(content).is_some() => Ok(content),
            None => return Err(Fault::sender(soap, self.not_a_question(content))),
        };
        let version = element.as_ref().ok().and_then(|element| version_of(*element)).unwrap_or(XacmlVersion::V3);
        let mut request = element.and_then(|element| match read_element(&self.tree, element) {
            Ok((_, request)) => Ok(request),
            Err(problem) => Err(Status::syntax_error(located(problem, self.text))),
        });
        if let (Some(query), Ok(request)) = (&query, &mut request) {
            request.is_self_contained = query.is_input_context_only();
        }
        Ok(Call { soap, version, query, request })
    }

    fn not_a_question(&self, content: Node<'_>) -> String {
        let message = format!(
            "{} in the namespace {} is neither an XACML `Request` nor an `XACMLAuthzDecisionQuery` of a known profile",
            quoted(content.name()),
            quoted(content.namespace())
        );
        located(Problem::at(content, "not-a-request", message), self.text)
    }
}

impl Call<'_> {
    pub fn reply(&self, response: &Response, stamp: impl FnOnce() -> Result<Stamp, String>) -> Result<String, Fault> {
        let Some(query) = &self.query else {
            return Ok(self.soap.envelope(self.version, |writer| writer.response(response)));
        };
        let stamp = stamp().map_err(|cause| Fault::new(self.soap, FaultCode::Receiver, cause))?;
        Ok(self.soap.envelope(self.version, |writer| query.answer(writer, response, &stamp)))
    }
}

fn located(problem: Problem, text: &str) -> String {
    problem.locate(&Lines::of(text)).to_string()
}

/// The attribute of that name in that namespace.
fn attribute_in<'t>(element: Node<'t>, namespace: &str, name: &str) -> Option<Node<'t>> {
    element.attributes().find(|attribute| attribute.name() == name && attribute.namespace() == namespace)
}
