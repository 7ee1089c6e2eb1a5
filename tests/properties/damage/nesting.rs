//! Deep input is decided rightly or refused, and never overflows the stack, which would end the process.
//!
//! A test thread has 2 MiB of stack, as a Tokio worker has.

use trilby::{AccessRequest, Decision, Limits, Pdp, Repository, Request};

use super::{assert_says_why, assert_syntax_error};
use crate::engine::{self, wait};
use crate::response::Summary;

/// Far more levels than a stack has room for.
const ABYSS: usize = 30_000;

const XMLNS: &str = r#"xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17""#;
const TRUE: &str = r#"<AttributeValue DataType="http://www.w3.org/2001/XMLSchema#boolean">true</AttributeValue>"#;
/// False for an empty request, and not a constant that could be worked out at load.
const FALSE: &str = r#"<Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:boolean-is-in">
    <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#boolean">true</AttributeValue>
    <AttributeDesignator Category="urn:test:c" AttributeId="urn:test:a" MustBePresent="false"
        DataType="http://www.w3.org/2001/XMLSchema#boolean"/></Apply>"#;
const NOT: &str = r#"<Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:not">"#;

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

fn permit_if(variables: &str, condition: &str) -> String {
    format!(
        r#"<Policy {XMLNS} PolicyId="urn:test:policy" Version="1.0"
            RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
        <Target/>{variables}<Rule RuleId="r" Effect="Permit"><Condition>{condition}</Condition></Rule></Policy>"#
    )
}

fn start_of_set(number: usize) -> String {
    format!(
        r#"<PolicySet {XMLNS} PolicySetId="urn:test:{number}" Version="1.0"
        PolicyCombiningAlgId="urn:oasis:names:tc:xacml:1.0:policy-combining-algorithm:first-applicable"><Target/>"#
    )
}

/// `inside`, within `depth` sets that are numbered from `first`.
fn in_sets(first: usize, depth: usize, inside: &str) -> String {
    (first..first + depth).map(start_of_set).collect::<String>() + inside + &"</PolicySet>".repeat(depth)
}

/// The decision on an empty request. `Err` holds the message of a refusal at load or of an Indeterminate.
fn decided(documents: Vec<String>) -> Result<Decision, String> {
    let builder = documents
        .into_iter()
        .enumerate()
        .fold(Pdp::builder(), |builder, (number, document)| builder.policy_xml(&format!("{number}.xml"), document));
    let response = wait(builder.build().map_err(|error| error.to_string())?.decide(&Request::new()));
    let outcome = &response.outcomes()[0];
    outcome.status().map_or(Ok(outcome.decision()), |status| Err(status.to_string()))
}

/// `documents` gives policies that permit, if its argument is odd.
fn assert_bounded(deep: usize, too_deep: usize, documents: impl Fn(usize) -> Vec<String>) {
    assert_eq!(decided(documents(deep | 1)), Ok(Decision::Permit));
    let refusal = decided(documents(too_deep | 1)).expect_err("it is too deep");
    assert!(refusal.contains("limit"), "{refusal}");
}

fn nearly_the_limit() -> usize {
    Limits::default().nesting - 10
}

#[test]
fn nested_expressions() {
    assert_bounded(nearly_the_limit(), ABYSS, |depth| vec![permit_if("", &nested(NOT, FALSE, "</Apply>", depth))]);
}

#[test]
fn nested_policy_sets() {
    assert_bounded(nearly_the_limit(), ABYSS, |depth| vec![in_sets(0, depth, &permit_if("", TRUE))]);
}

#[test]
fn chained_variables() {
    assert_bounded(nearly_the_limit() / 2, 5_000, |length| {
        let reference = |number| format!(r#"<VariableReference VariableId="{number}"/>"#);
        let define =
            |number, value: &str| format!(r#"<VariableDefinition VariableId="{number}">{value}</VariableDefinition>"#);
        let chain: String =
            (0..length).map(|number| define(number, &nested(NOT, &reference(number + 1), "</Apply>", 1))).collect();
        vec![permit_if(&(chain + &define(length, FALSE)), &reference(0))]
    });
}

/// `length` documents, each with a reference to the next at the bottom of `depth` sets.
fn chain_of_references(length: usize, depth: usize) -> Vec<String> {
    let link = |number| {
        in_sets(
            number * depth,
            depth,
            &format!("<PolicySetIdReference>urn:test:{}</PolicySetIdReference>", (number + 1) * depth),
        )
    };
    (0..length).map(link).chain([in_sets(length * depth, 1, &permit_if("", TRUE))]).collect()
}

#[test]
fn chained_references() {
    assert_bounded(Limits::default().reference_depth - 4, 3_000, |length| chain_of_references(length, 1));
}

/// Each keeps within its own limit, but the two multiply.
#[test]
fn references_between_nested_sets() {
    match decided(chain_of_references(Limits::default().reference_depth - 4, nearly_the_limit())) {
        Ok(decision) => assert_eq!(decision, Decision::Permit),
        Err(refusal) => assert!(refusal.contains("limit"), "{refusal}"),
    }
}

#[test]
fn a_nested_pattern() {
    let string = |text: &str| {
        format!(r#"<AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">{text}</AttributeValue>"#)
    };
    let policy = |depth| {
        let arguments = string(&nested("(", "a", ")", depth)) + &string("a");
        let matches = r#"<Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-regexp-match">"#;
        vec![permit_if("", &nested(matches, &arguments, "</Apply>", 1))]
    };
    assert_eq!(decided(policy(10)), Ok(Decision::Permit));
    assert_says_why(decided(policy(ABYSS)).expect_err("it is too deep"));
}

#[test]
fn nested_requests() {
    let pdp = engine::permitting_all();
    let decide = |request: String| Summary::read(&wait(pdp.decide_document(request.as_bytes())));
    let content = |depth| nested("<a>", "", "</a>", depth);
    let in_xml = |content| {
        format!(
            r#"<Request {XMLNS} ReturnPolicyIdList="false" CombinedDecision="false">
            <Attributes Category="urn:test:c"><Content>{content}</Content></Attributes></Request>"#
        )
    };
    let in_json = |content| format!(r#"{{"Request": {{"Resource": [{{"Content": "{content}"}}]}}}}"#);
    for request_with in [in_xml, in_json] {
        assert_eq!(decide(request_with(content(nearly_the_limit()))).decisions, ["Permit"]);
        assert_syntax_error(&decide(request_with(content(ABYSS))));
    }
    assert_syntax_error(&decide(nested(r#"{"Request":"#, "{}", "}", ABYSS)));
    assert_syntax_error(&decide(nested("[", "", "]", ABYSS)));
}

#[test]
fn nested_turtle() {
    for (open, close) in [("[ <urn:test:p> ", " ]"), ("( ", " )")] {
        let turtle = |object| format!("<info:fedora/a> <urn:test:p> {object} .");
        Repository::from_turtle(turtle(nested(open, "1", close, 10)).as_bytes()).expect("it is sound");
        if let Err(refusal) = Repository::from_turtle(turtle(nested(open, "1", close, ABYSS)).as_bytes()) {
            assert_says_why(refusal);
        }
    }
}

/// The roles of `/A` reach all the way down.
#[test]
fn a_long_path() {
    let pdp = Pdp::builder().repository(Repository::demo()).build().unwrap();
    let may_read = |depth| wait(pdp.authorize(&AccessRequest::new("read", format!("/A{}", "/a".repeat(depth)))));
    assert!(may_read(50).expect("it is sound").is_allowed());
    match may_read(ABYSS) {
        Ok(authorization) => assert!(authorization.is_allowed()),
        Err(refusal) => assert_says_why(refusal),
    }
}
