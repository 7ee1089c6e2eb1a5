use trilby::{Decision, Repository, Request};

use crate::support::*;
use crate::{decision, outcome, with_policies};

const GLOBAL: &str = "info:fedora/policies/GlobalRolesPolicySet";

fn referring(id: &str, target: &str) -> String {
    set(id, "permit-unless-deny", &policy_reference(target))
}

#[test]
fn the_default_policy_is_the_global_one_else_the_only_one_unreferenced() {
    let chosen = |documents: &[String]| decision(&with_policies(documents).build().unwrap());
    assert_eq!(chosen(&[always("other", "Permit"), always(GLOBAL, "Deny")]), Decision::Deny);
    assert_eq!(
        chosen(&[
            always("leaf", "Permit"),
            set("top", "deny-overrides", &(policy_reference("leaf") + &always("x", "Deny")))
        ]),
        Decision::Deny
    );
    assert_mentions(
        with_policies(&[always("one", "Permit"), always("two", "Deny")]).build().unwrap_err(),
        &["`one` or `two`", "--root"],
    );
    assert_mentions(
        with_policies(&[always("embargo", "Deny")]).root("embrago").build().unwrap_err(),
        &["did you mean `embargo`"],
    );
}

#[test]
fn a_file_shadows_a_stored_policy_which_shadows_a_built_in_one() {
    let repository =
        || Repository::from_turtle(stored("/policies/GlobalRolesPolicySet", &always(GLOBAL, "Permit"))).unwrap();
    assert_eq!(decision(&with_policies(&[]).build().unwrap()), Decision::NotApplicable);
    assert_eq!(decision(&with_policies(&[]).repository(repository()).build().unwrap()), Decision::Permit);
    assert_eq!(
        decision(&with_policies(&[always(GLOBAL, "Deny")]).repository(repository()).build().unwrap()),
        Decision::Deny
    );
}

#[test]
fn a_built_in_policy_stands_in_only_for_a_path_that_is_absent() {
    let top = set("top", "permit-unless-deny", &set_reference(GLOBAL));
    for (content, expected) in
        [("", Decision::Permit), ("not a policy", Decision::Indeterminate), ("<PolicySet>", Decision::Indeterminate)]
    {
        let turtle = if content.is_empty() { String::new() } else { stored("/policies/GlobalRolesPolicySet", content) };
        let pdp = with_policies(std::slice::from_ref(&top))
            .root("top")
            .repository(Repository::from_turtle(turtle).unwrap())
            .build();
        assert_eq!(decision(&pdp.unwrap()), expected, "{content}");
    }
}

#[test]
fn a_reference_to_nothing_or_to_the_wrong_kind_is_indeterminate_when_reached() {
    for (target, cause) in [("absent", "no policy has the id `absent`"), ("a-set", "`a-set` is a `PolicySet`")] {
        let pdp =
            with_policies(&[referring("top", target), set("a-set", "deny-overrides", "")]).root("top").build().unwrap();
        assert_mentions(outcome(&pdp, &Request::new()).status().unwrap(), &["0.xml:2", cause]);
    }
}

#[test]
fn a_reference_takes_the_latest_version_and_never_guesses_between_equals() {
    let version = |number, effect| always("p", effect).replace("Version=\"1.0\"", &format!("Version=\"{number}\""));
    let pdp = with_policies(&[referring("top", "p"), version("1.10", "Deny"), version("1.9", "Permit")]).build();
    assert_eq!(decision(&pdp.unwrap()), Decision::Deny);
    let twins = with_policies(&[referring("top", "p"), always("p", "Permit"), always("p", "Deny")]).build();
    assert_mentions(twins.unwrap_err(), &["0.xml:2", "1.xml or 2.xml"]);
}

#[test]
fn a_cycle_is_an_error_that_names_it() {
    let link = |from, to| set(from, "deny-overrides", &set_reference(to));
    assert_mentions(
        with_policies(&[link("a", "b"), link("b", "c"), link("c", "a")]).build().unwrap_err(),
        &["`a` → `b` → `c` → `a`"],
    );
    let variable = |id, other| {
        format!(
            "<VariableDefinition VariableId=\"{id}\"><VariableReference VariableId=\"{other}\"/></VariableDefinition>"
        )
    };
    let variables = policy("p", "deny-overrides", &(variable("x", "y") + &variable("y", "x")));
    assert_mentions(with_policies(&[variables]).build().unwrap_err(), &["cycle", "`x`", "`y`"]);
}

#[test]
fn the_errors_of_all_files_come_in_one_run() {
    let wrong = |function| policy("p", "deny-overrides", &rule("Permit", &apply(function, &[])));
    assert_mentions(
        with_policies(&[wrong("nor"), "<Policy".into(), wrong("not")]).build().unwrap_err(),
        &["0.xml:2: ", "1.xml:1: ", "2.xml:2: "],
    );
}
