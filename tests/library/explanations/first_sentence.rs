use trilby::Request;

use super::{subject_with, summary};
use crate::support::*;

const MISSING: &str = "the attribute `absent` (string) is missing";

fn failing(effect: &str) -> String {
    rule(effect, &subject_has("absent", "x").replace("\"false\"", "\"true\""))
}

fn working(effect: &str) -> String {
    format!("<Rule RuleId=\"works\" Effect=\"{effect}\"/>")
}

fn target(user: &str) -> String {
    let matches = format!("<Match MatchId=\"{FUNCTION}string-equal\">{}{}</Match>", string(user), subject("user"));
    format!("<Target><AnyOf><AllOf>{matches}</AllOf></AnyOf></Target>")
}

fn for_user(user: &str, rules: &str) -> String {
    policy(user, "deny-overrides", rules).replace("<Target/>", &target(user)).replace('\n', "")
}

fn reading_for(user: &str) -> String {
    let condition = subject_has("act", "read");
    format!("<Rule RuleId=\"{user}\" Effect=\"Permit\">{}<Condition>{condition}</Condition></Rule>", target(user))
}

#[test]
fn the_failure_that_is_blamed_is_one_that_might_have_overridden() {
    for (algorithm, strong, weak) in [("deny-overrides", "Deny", "Permit"), ("permit-overrides", "Permit", "Deny")] {
        let rules = failing(weak) + &failing(strong) + &working(weak);
        let said = summary(policy("p", algorithm, &rules), Request::new());
        assert_eq!(said, format!("Could not be decided by rule {strong} (0.xml:2): {MISSING}."));
    }
}

#[test]
fn a_failure_that_an_algorithm_passes_over_is_mentioned_if_it_could_have_mattered() {
    let said = |algorithm, rules: String| summary(policy("p", algorithm, &rules), Request::new());
    let failed = |effect| format!("; rule {effect} (0.xml:2) could not be decided: {MISSING}.");
    assert_eq!(
        said("deny-unless-permit", failing("Deny") + &failing("Permit")),
        format!(
            "Denied by policy p (0.xml:1): nothing in it permits, and it is deny-unless-permit{}",
            failed("Permit")
        )
    );
    assert!(said("deny-unless-permit", failing("Permit") + &working("Deny")).ends_with(&failed("Permit")));
    assert!(said("permit-unless-deny", failing("Deny")).ends_with(&failed("Deny")));
    for algorithm in ["deny-overrides", "deny-unless-permit", "permit-unless-deny"] {
        let said = said(algorithm, failing("Permit") + &working("Permit"));
        assert_eq!(said, "Permitted by rule works (0.xml:2): it always applies.");
    }
    let older = set("s", "deny-overrides", &policy("p", "deny-overrides", &failing("Permit")).replace('\n', ""));
    let older = older.replace("3.0:policy-combining", "1.0:policy-combining");
    assert!(summary(older, Request::new()).ends_with(&failed("Permit")));
}

#[test]
fn the_nearest_is_something_that_could_have_permitted() {
    let (ban, staff) = (rule("Deny", &subject_has("a", "banned")), rule("Permit", &subject_has("a", "staff")));
    let guest = || subject_with(&[("a", "guest")]);
    for algorithm in ["deny-overrides", "deny-unless-permit"] {
        let said = summary(policy("p", algorithm, &format!("{ban}{staff}")), guest());
        assert!(said.ends_with("; nearest came rule Permit (0.xml:2), where a is `guest`, not `staff`."), "{said}");
    }
    // What permits elsewhere could not outweigh the policy that denies.
    let members = policy("open", "deny-overrides", &staff) + &policy("closed", "deny-unless-permit", &ban);
    assert!(summary(set("s", "deny-overrides", &members), guest()).ends_with("and it is deny-unless-permit."));
}

#[test]
fn the_nearest_is_found_beyond_the_steps_that_are_listed() {
    let reading = rule("Permit", &subject_has("act", "read"));
    let members: String = (0..=250).map(|number| for_user(&format!("u{number}"), &reading)).collect();
    assert_eq!(
        summary(set("s", "deny-overrides", &members), subject_with(&[("user", "u250"), ("act", "write")])),
        "No rule in s applies; nearest came rule Permit (0.xml:2), where act is `write`, not `read`."
    );
}

#[test]
fn a_target_that_matched_brings_a_rule_nearer_than_nesting_does() {
    let reading = rule("Permit", &subject_has("act", "read"));
    let others = set("outer", "deny-overrides", &set("inner", "deny-overrides", &for_user("bob", &reading)));
    let all = set("s", "deny-overrides", &(others + &for_user("ada", &reading)));
    assert!(summary(all, subject_with(&[("user", "ada"), ("act", "write")])).ends_with("act is `write`, not `read`."));
}

#[test]
fn a_rule_with_no_test_is_explained_by_the_targets_around_it() {
    assert_eq!(
        summary(for_user("ada", &working("Permit")), subject_with(&[("user", "ada")])),
        "Permitted by rule works (0.xml:1): it applies wherever its policy does, and here user is `ada`."
    );
}

#[test]
fn a_rules_own_target_brings_it_nearer_and_is_part_of_its_reason() {
    let rules = policy("p", "deny-overrides", &(reading_for("bob") + &reading_for("ada")));
    let said = |act| summary(rules.clone(), subject_with(&[("user", "ada"), ("act", act)]));
    assert_eq!(
        said("write"),
        "No rule in p applies; nearest came rule ada (0.xml:2), where act is `write`, not `read`."
    );
    assert_eq!(said("read"), "Permitted by rule ada (0.xml:2): act is `read`; user is `ada`.");
}

#[test]
fn a_broken_reference_is_called_what_it_asked_for() {
    for (reference, kind) in [(policy_reference("gone"), "policy"), (set_reference("gone"), "policy set")] {
        let said = summary(set("s", "deny-overrides", &reference), Request::new());
        assert!(said.starts_with(&format!("Could not be decided by {kind} gone")), "{said}");
    }
}
