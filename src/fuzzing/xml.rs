use std::sync::LazyLock;

use memchr::memmem;
use tokio::runtime::{Builder, Runtime};

use crate::format::xml::soap::{Message, Soap, Stamp};
use crate::format::{self, Lines, decode, xml};
use crate::xacml::content::{Kind, Node};
use crate::{Limits, Outcome, Pdp, Repository};

const DIVIDER: &[u8] = b"\n----\n";

static DEMO: LazyLock<Pdp> =
    LazyLock::new(|| Pdp::builder().repository(Repository::demo()).build().expect("the built-in policies load"));
static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Builder::new_current_thread().enable_time().build().expect("a runtime starts"));

/// A request, and perhaps a line of `----` and a policy to decide it by. Any request gets an answer that can be read.
pub fn xml(input: &[u8]) {
    let divided = memmem::find(input, DIVIDER).map(|at| input.split_at(at));
    let (request, policy) = divided.map_or((input, None), |(request, rest)| (request, rest.strip_prefix(DIVIDER)));
    for text in [request].into_iter().chain(policy).filter_map(|document| decode::xml(document).ok()) {
        compare_with_another_parser(&text);
    }
    let own = policy.and_then(|policy| Pdp::builder().policy_xml("policy.xml", policy).build().ok());
    let pdp = own.as_ref().unwrap_or(&DEMO);

    let answer = RUNTIME.block_on(pdp.decide_document(request));
    if let Err(problem) = format::read_response(answer.as_bytes(), &roomy()) {
        panic!("the answer cannot be read: {problem}\n{answer}");
    }
    if let Ok(text) = decode::xml(request) {
        assert_well_formed(&soap_answer(pdp, &text));
    }
}

fn soap_answer(pdp: &Pdp, text: &str) -> String {
    let answer = Message::parse(text, Soap::V11, &Limits::default()).and_then(|message| {
        let call = message.call()?;
        let response = match &call.request {
            Ok(request) => RUNTIME.block_on(pdp.decide(request)),
            Err(status) => Outcome::indeterminate(status.clone()).into(),
        };
        call.reply(&response, || {
            Ok(Stamp { issuer: "fuzz", instant: "2030-01-01T00:00:00Z".into(), nonce: "0".into() })
        })
    });
    answer.unwrap_or_else(|fault| fault.write())
}

fn assert_well_formed(answer: &str) {
    if let Err(problem) = xml::parse(answer, &roomy()) {
        panic!("the answer is not well formed: {}\n{answer}", problem.locate(&Lines::of(answer)));
    }
}

/// An answer may nest what it echoes more deeply than the request did.
fn roomy() -> Limits {
    Limits { nesting: 1_024, ..Limits::default() }
}

/// Two parsers may differ on what they refuse, but never on what a document that both accept says.
fn compare_with_another_parser(text: &str) {
    // roxmltree takes `a:xmlns` for a declaration, and keeps a carriage return that stands next to a reference.
    if text.contains(":xmlns") || (text.contains('\r') && text.contains('&')) {
        return;
    }
    if let Ok(ours) = xml::parse(text, &Limits::default())
        && let Ok(theirs) = roxmltree::Document::parse(text)
    {
        assert_same(ours.document().elements().next().expect("a document has a root"), theirs.root_element());
    }
}

fn assert_same(ours: Node<'_>, theirs: roxmltree::Node<'_, '_>) {
    let name = theirs.tag_name();
    assert_eq!((ours.namespace(), ours.name()), (name.namespace().unwrap_or_default(), name.name()));

    let our_attributes = ours.attributes().map(|own| (own.namespace(), own.name(), own.value()));
    let their_attributes =
        theirs.attributes().map(|own| (own.namespace().unwrap_or_default(), own.name(), own.value()));
    assert_eq!(our_attributes.collect::<Vec<_>>(), their_attributes.collect::<Vec<_>>());

    let our_text = ours.children().filter(|child| child.kind() == Kind::Text).map(Node::value);
    let their_text = theirs.children().filter(roxmltree::Node::is_text).filter_map(|child| child.text());
    assert_eq!(our_text.collect::<String>(), their_text.collect::<String>());

    let their_elements = theirs.children().filter(roxmltree::Node::is_element);
    assert_eq!(ours.elements().count(), their_elements.clone().count());
    ours.elements().zip(their_elements).for_each(|(ours, theirs)| assert_same(ours, theirs));
}
