use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::Barrier;
use trilby::{
    AccessRequest, Answer, AttributeKey, Decision, Finder, Inquiry, Limits, Outcome, Pdp, Repository, Request, category,
};

use crate::support::*;
use crate::with_policies;

/// Answers for every attribute whose id begins with `urn:found`.
struct Answering<F>(F);

impl<F: Fn(&Inquiry<'_>) -> Answer + Send + Sync + 'static> Finder for Answering<F> {
    fn provides(&self, key: &AttributeKey) -> bool {
        key.id().starts_with("urn:found")
    }

    fn find(&self, _: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        self.0(inquiry)
    }
}

async fn decide(
    xml: String,
    request: Request,
    answer: impl Fn(&Inquiry<'_>) -> Answer + Send + Sync + 'static,
) -> Outcome {
    let mut limits = Limits::default();
    limits.finder_timeout = Duration::from_millis(200);
    let pdp = with_policies(&[xml]).limits(limits).finder(Answering(answer)).build().unwrap();
    pdp.decide(&request).await.outcomes()[0].clone()
}

fn open_unless_banned() -> String {
    policy("p", "permit-unless-deny", &rule("Deny", &subject_has("urn:found", "banned")))
}

#[tokio::test]
async fn no_value_and_could_not_tell_are_kept_apart() {
    let answers: [(fn() -> Answer, _, _); 6] = [
        (|| Answer::values(["banned"]), Decision::Deny, ""),
        (|| Answer::later(async { Answer::later(async { Answer::values(["banned"]) }) }), Decision::Deny, ""),
        (Answer::none, Decision::Permit, ""),
        (|| Answer::failed("the directory is down"), Decision::Indeterminate, "the directory is down"),
        (|| Answer::values([7]), Decision::Indeterminate, "integer"),
        (|| Answer::later(std::future::pending()), Decision::Indeterminate, "finder-timeout"),
    ];
    for (answer, expected, cause) in answers {
        let outcome = decide(open_unless_banned(), Request::new(), move |_| answer()).await;
        assert_eq!(outcome.decision(), expected, "{cause}");
        assert_mentions(outcome.status().map_or("", |status| status.message()), &[cause]);
    }
}

#[tokio::test]
async fn a_finder_is_asked_once_and_only_for_what_is_reached_and_not_carried() {
    let twice = apply("and", &[&subject_has("urn:found", "a"), &subject_has("urn:found", "b")]);
    let xml = policy(
        "p",
        "permit-overrides",
        &(rule("Permit", &twice) + &rule("Deny", &subject_has("urn:found:later", "x"))),
    );
    let carrying = Request::new().with(category::SUBJECT, "urn:found", "a").with(category::SUBJECT, "urn:found", "b");
    for (request, expected) in [(Request::new(), 1), (carrying, 0)] {
        let asked = Arc::new(AtomicUsize::new(0));
        let counter = asked.clone();
        let outcome = decide(xml.clone(), request, move |_| {
            counter.fetch_add(1, Ordering::Relaxed);
            Answer::later(async { Answer::values(["a", "b"]) })
        });
        assert_eq!((outcome.await.decision(), asked.load(Ordering::Relaxed)), (Decision::Permit, expected));
    }
}

#[tokio::test]
async fn attributes_that_are_needed_together_are_fetched_together() {
    let overlap = apply("string-at-least-one-member-of", &[&subject("urn:found:1"), &subject("urn:found:2")]);
    let both_have_begun = Arc::new(Barrier::new(2));
    let outcome = decide(policy("p", "deny-overrides", &rule("Permit", &overlap)), Request::new(), move |_| {
        let barrier = both_have_begun.clone();
        Answer::later(async move {
            barrier.wait().await;
            Answer::values(["same"])
        })
    });
    assert_eq!(outcome.await.decision(), Decision::Permit);
}

#[tokio::test]
async fn a_finder_is_told_the_canonical_path_of_each_resource_that_a_removal_takes_in() {
    let paths = Arc::new(Mutex::new(Vec::new()));
    let seen = paths.clone();
    let finder = Answering(move |inquiry: &Inquiry<'_>| {
        seen.lock().unwrap().extend(inquiry.path());
        Answer::none()
    });
    let pdp = Pdp::builder()
        .policy_xml("p", open_unless_banned())
        .repository(Repository::demo())
        .finder(finder)
        .build()
        .unwrap();
    assert!(pdp.authorize(&AccessRequest::new("remove", "info:fedora/%42/")).await.unwrap().is_allowed());
    assert_eq!(*paths.lock().unwrap(), ["/B", "/B/T", "/B/T/V"]);
}

#[tokio::test]
async fn one_name_for_the_groups_does_not_hide_the_other() {
    let names = ["fcrepo-xacml:subject-group", "urn:oasis:names:tc:xacml:2.0:subject:group"];
    for (read, sent) in names.iter().flat_map(|read| names.map(|sent| (read, sent))) {
        let both = apply("and", &[&subject_has(read, "given"), &subject_has(read, "further")]);
        let pdp =
            Pdp::builder().policy_xml("p", policy("p", "deny-overrides", &rule("Permit", &both))).build().unwrap();
        let request = trilby::AccessRequest::new("read", "/").group("given").attribute(
            trilby::category::SUBJECT,
            sent,
            "further",
        );
        assert!(pdp.authorize(&request).await.unwrap().is_allowed(), "{read}, {sent}");
    }
}

#[test]
fn a_finder_that_answers_later_needs_no_tokio() {
    let tree = trilby::Repository::from_turtle(include_str!("../../examples/three-ways.ttl")).unwrap();
    let pdp = Pdp::builder().repository(tree).build().unwrap();
    let request = trilby::AccessRequest::new("read", "/webac/thesis").user("grace");
    let outside = futures_util::FutureExt::now_or_never(pdp.authorize(&request)).unwrap().unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    assert_eq!(outside.decision(), runtime.block_on(pdp.authorize(&request)).unwrap().decision());
    assert!(outside.status().is_none());
}
