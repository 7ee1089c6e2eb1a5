//! The envelope and the faults of SOAP 1.1 (its §4) and 1.2 (its part 1, §5).

use super::{attribute_in, located};
use crate::format::xml::writer::Writer;
use crate::format::xml::{Problem, boolean};
use crate::xacml::content::{Node, XML_NAMESPACE};
use crate::xacml::{XacmlVersion, quoted, trim};

/// A fault names at most this many headers, so that it is never much larger than its cause.
const MOST_NAMED_HEADERS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Soap {
    V11,
    V12,
}

impl Soap {
    const ALL: [Self; 2] = [Self::V12, Self::V11];

    fn namespace(self) -> &'static str {
        match self {
            Self::V11 => "http://schemas.xmlsoap.org/soap/envelope/",
            Self::V12 => "http://www.w3.org/2003/05/soap-envelope",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::V11 => "text/xml; charset=utf-8",
            Self::V12 => "application/soap+xml; charset=utf-8",
        }
    }

    pub(super) fn envelope(self, version: XacmlVersion, write_body: impl FnOnce(&mut Writer)) -> String {
        self.headed_envelope(version, None::<fn(&mut Writer)>, write_body)
    }

    fn headed_envelope(
        self,
        version: XacmlVersion,
        write_header: Option<impl FnOnce(&mut Writer)>,
        write_body: impl FnOnce(&mut Writer),
    ) -> String {
        Writer::document(version, |writer| {
            writer.start("soap:Envelope").attribute("xmlns:soap", self.namespace());
            writer.children("soap:Envelope", |writer| {
                if let Some(write_header) = write_header {
                    writer.start("soap:Header").children("soap:Header", write_header);
                }
                writer.start("soap:Body").children("soap:Body", write_body);
            });
        })
    }

    /// Whether a header is meant for the final receiver and must be understood (1.1 §4.2; 1.2 §5.2).
    fn must_understand(self, header: Node<'_>) -> Result<bool, Problem> {
        let (addressee, own): (_, &[_]) = match self {
            Self::V11 => ("actor", &["", "http://schemas.xmlsoap.org/soap/actor/next"]),
            Self::V12 => (
                "role",
                &[
                    "",
                    "http://www.w3.org/2003/05/soap-envelope/role/next",
                    "http://www.w3.org/2003/05/soap-envelope/role/ultimateReceiver",
                ],
            ),
        };
        let attribute = |name| attribute_in(header, self.namespace(), name);
        let is_mandatory = attribute("mustUnderstand").map_or(Ok(false), boolean)?;
        Ok(is_mandatory && attribute(addressee).is_none_or(|role| own.contains(&trim(role.value()))))
    }
}

/// The version of an envelope, and the one element in its body. Trilby understands no header.
pub(super) fn open<'t>(document: Node<'t>, assumed: Soap, text: &str) -> Result<(Soap, Node<'t>), Fault> {
    let root = document.elements().next().unwrap_or(document);
    let known = Soap::ALL.into_iter().find(|soap| soap.namespace() == root.namespace());
    let Some(soap) = known.filter(|_| root.name() == "Envelope") else {
        let (name, namespace) = (quoted(root.name()), quoted(root.namespace()));
        let reason = format!("the root is {name} in the namespace {namespace}, not an `Envelope` of SOAP 1.1 or 1.2");
        // Only 1.2 calls another root a mismatch of versions (its §5.4.6).
        let is_mismatch = root.name() == "Envelope" || assumed == Soap::V12;
        return Err(Fault::new(
            assumed,
            if is_mismatch { FaultCode::VersionMismatch } else { FaultCode::Sender },
            reason,
        ));
    };
    let malformed = |problem| Fault::sender(soap, located(problem, text));
    let (header, body) = parts(root, soap).map_err(malformed)?;
    let mut unknown = Vec::new();
    for block in header.into_iter().flat_map(Node::elements) {
        if soap.must_understand(block).map_err(malformed)? && unknown.len() < MOST_NAMED_HEADERS {
            unknown.push((block.namespace().to_owned(), block.name().to_owned()));
        }
    }
    if let Some((namespace, name)) = unknown.first() {
        let reason = format!("the header {} in the namespace {} is not understood", quoted(name), quoted(namespace));
        return Err(Fault::new(soap, FaultCode::MustUnderstand(unknown), reason));
    }
    let mut contents = body.elements();
    match (contents.next(), contents.next()) {
        (Some(only), None) => Ok((soap, only)),
        (_, second) => Err(malformed(Problem::at(second.unwrap_or(body), "soap", "the `Body` must hold one element"))),
    }
}

/// The `Header`, if there is one, and the `Body`.
fn parts(envelope: Node<'_>, soap: Soap) -> Result<(Option<Node<'_>>, Node<'_>), Problem> {
    let is = |element: &Node<'_>, name| element.name() == name && element.shares_namespace_with(envelope);
    let mut elements = envelope.elements().peekable();
    let header = elements.next_if(|element| is(element, "Header"));
    let body = elements.next_if(|element| is(element, "Body"));
    // 1.1 lets elements of other namespaces follow the body.
    let stray = elements.find(|element| body.is_none() || soap == Soap::V12 || element.shares_namespace_with(envelope));
    body.filter(|_| stray.is_none()).map(|body| (header, body)).ok_or_else(|| {
        Problem::at(stray.unwrap_or(envelope), "soap", "an `Envelope` holds an optional `Header` and then one `Body`")
    })
}

#[derive(Debug, PartialEq, Eq)]
pub enum FaultCode {
    VersionMismatch,
    /// With the namespace and the name of each header.
    MustUnderstand(Vec<(String, String)>),
    Sender,
    Receiver,
}

#[derive(Debug)]
pub struct Fault {
    pub soap: Soap,
    pub code: FaultCode,
    pub reason: String,
}

impl Fault {
    pub fn new(soap: Soap, code: FaultCode, reason: String) -> Self {
        Self { soap, code, reason }
    }

    pub fn sender(soap: Soap, reason: String) -> Self {
        Self::new(soap, FaultCode::Sender, reason)
    }

    pub fn write(&self) -> String {
        let has_header = match self.code {
            FaultCode::VersionMismatch => true,
            FaultCode::MustUnderstand(_) => self.soap == Soap::V12,
            FaultCode::Sender | FaultCode::Receiver => false,
        };
        let header = has_header.then_some(|writer: &mut Writer| self.write_header(writer));
        self.soap.headed_envelope(XacmlVersion::V3, header, |writer| {
            writer.start("soap:Fault").children("soap:Fault", |writer| self.write_cause(writer));
        })
    }

    /// 1.2 §5.4.7 and §5.4.8, and for 1.1 its appendix A.
    fn write_header(&self, writer: &mut Writer) {
        if let FaultCode::MustUnderstand(headers) = &self.code {
            for (namespace, name) in headers {
                write_name(writer.start("soap:NotUnderstood"), namespace, name);
            }
        } else {
            writer.start("v12:Upgrade").attribute("xmlns:v12", Soap::V12.namespace()).children(
                "v12:Upgrade",
                |writer| {
                    for soap in Soap::ALL {
                        write_name(writer.start("v12:SupportedEnvelope"), soap.namespace(), "Envelope");
                    }
                },
            );
        }
    }

    fn write_cause(&self, writer: &mut Writer) {
        let code = match (&self.code, self.soap) {
            (FaultCode::VersionMismatch, _) => "soap:VersionMismatch",
            (FaultCode::MustUnderstand(_), _) => "soap:MustUnderstand",
            (FaultCode::Sender, Soap::V11) => "soap:Client",
            (FaultCode::Sender, Soap::V12) => "soap:Sender",
            (FaultCode::Receiver, Soap::V11) => "soap:Server",
            (FaultCode::Receiver, Soap::V12) => "soap:Receiver",
        };
        if self.soap == Soap::V11 {
            writer.start("faultcode").text("faultcode", code);
            return writer.start("faultstring").text("faultstring", &self.reason);
        }
        writer.start("soap:Code").children("soap:Code", |writer| writer.start("soap:Value").text("soap:Value", code));
        writer.start("soap:Reason").children("soap:Reason", |writer| {
            writer.start("soap:Text").attribute("xml:lang", "en").text("soap:Text", &self.reason);
        });
    }
}

/// Finishes an element that names another by its `qname`.
fn write_name(writer: &mut Writer, namespace: &str, name: &str) {
    match namespace {
        "" => writer.attribute("qname", name),
        XML_NAMESPACE => writer.attribute("qname", &format!("xml:{name}")),
        _ => writer.attribute("qname", &format!("named:{name}")).attribute("xmlns:named", namespace),
    }
    .empty();
}
