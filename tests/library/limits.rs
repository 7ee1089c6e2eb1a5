use futures_util::FutureExt;
use trilby::{AccessRequest, Decision, Limits, Pdp, Repository, Request, category};

use crate::support::*;
use crate::{decision, outcome, with_policies};

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

/// `references` sets in a row, each naming the next `times` times, down to a Permit.
fn chain(references: usize, times: usize) -> Vec<String> {
    let sets = (0..references)
        .map(|level| set(&level.to_string(), "deny-overrides", &set_reference(&(level + 1).to_string()).repeat(times)));
    sets.chain([set(&references.to_string(), "deny-overrides", &always("end", "Permit"))]).collect()
}

#[test]
fn a_chain_of_references_may_reach_the_limit_but_not_pass_it() {
    assert_eq!(decision(&with_policies(&chain(64, 1)).build().unwrap()), Decision::Permit);
    for length in [65, 2_000] {
        assert_mentions(with_policies(&chain(length, 1)).build().unwrap_err(), &["limit of 64 (max-reference-depth)"]);
    }
}

#[test]
fn references_that_double_at_each_level_are_refused() {
    assert_mentions(with_policies(&chain(60, 2)).build().unwrap_err(), &["written out", "limit"]);
}

#[test]
fn nesting_may_come_close_to_the_limit_on_an_ordinary_stack() {
    let negated = |times| (0..times).fold(subject_has("urn:absent", "x"), |inner, _| apply("not", &[&inner]));
    let nested = |times| [policy("p", "deny-overrides", &rule("Permit", &negated(times)))];
    assert_eq!(decision(&with_policies(&nested(249)).build().unwrap()), Decision::Permit);
    assert_mentions(with_policies(&nested(300)).build().unwrap_err(), &["max-nesting"]);
    let sets = (0..250).fold(always("p", "Permit"), |inner, level| set(&level.to_string(), "deny-overrides", &inner));
    assert_eq!(decision(&with_policies(&[sets]).build().unwrap()), Decision::Permit);
}

#[test]
fn sizes_are_limited_by_name() {
    let small = limits(|limits| (limits.policy_bytes, limits.request_bytes) = (100, 100));
    assert_mentions(
        with_policies(&[always("p", "Permit")]).limits(small).build().unwrap_err(),
        &["0.xml", "max-policy-bytes"],
    );
    let pdp = Pdp::builder().limits(small).build().unwrap();
    assert_mentions(
        pdp.decide_document(xml_request("x").as_bytes()).now_or_never().unwrap(),
        &["Indeterminate", "syntax-error", "max-request-bytes"],
    );
}

#[test]
fn a_scope_that_is_cut_short_permits_nothing() {
    let request = Request::new().with(category::RESOURCE, RESOURCE_ID, "/B").with(
        category::RESOURCE,
        "urn:oasis:names:tc:xacml:2.0:resource:scope",
        "Descendants",
    );
    for (most, expected) in [(3, Decision::Permit), (2, Decision::Indeterminate)] {
        let pdp = with_policies(&[always("p", "Permit")])
            .repository(Repository::demo())
            .limits(limits(|limits| limits.scope = most))
            .build()
            .unwrap();
        let removal = pdp.authorize(&AccessRequest::new("remove", "/B")).now_or_never().unwrap().unwrap();
        assert_eq!(
            (outcome(&pdp, &request).decision(), removal.decision(), removal.is_allowed()),
            (expected, expected, most == 3)
        );
    }
}

#[test]
fn a_removal_past_the_limit_is_refused_before_its_descendants_are_decided() {
    let pdp = |most| Pdp::builder().repository(Repository::demo()).limits(limits(|limits| limits.scope = most));
    let remove = |most| {
        let request = AccessRequest::new("remove", "/A").user("johndoe");
        pdp(most).build().unwrap().authorize(&request).now_or_never().unwrap().unwrap()
    };
    assert_eq!(remove(4).blocking_path(), Some("/A/Q/R"));
    assert_mentions(remove(3).status().unwrap(), &["limit of 3 (max-scope)"]);
}

#[test]
fn repeated_categories_cannot_multiply_without_bound() {
    let groups: String =
        (0..300).map(|number| format!("<Attributes Category=\"urn:category:{}\"/>", number % 100)).collect();
    let request = Request::parse(format!("<Request xmlns=\"{XMLNS}\">{groups}</Request>").as_bytes()).unwrap();
    assert_mentions(outcome(&Pdp::builder().build().unwrap(), &request).status().unwrap(), &["max-batch"]);
}

#[tokio::test]
async fn a_number_beyond_64_bits_is_no_syntax_error() {
    use trilby::StatusCode::{ProcessingError, SyntaxError};
    for (text, expected) in [("9223372036854775808", ProcessingError), ("9223372036854775808x", SyntaxError)] {
        let number = apply("integer-from-string", &[&string(text)]).replace("1.0:function", "3.0:function");
        let xml = policy("p", "deny-overrides", &rule("Permit", &apply("integer-equal", &[&number, &number])));
        let response = Pdp::builder().policy_xml("p", xml).build().unwrap().decide(&trilby::Request::new()).await;
        assert_eq!(response.outcomes()[0].status().unwrap().code(), expected, "{text}");
    }
}
