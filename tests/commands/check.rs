use crate::run;
use crate::support::*;

fn check(rules: &str, algorithm: &str) -> crate::Ran {
    run(folder(&[("p.xml", policy("p", algorithm, rules))]), "check p.xml")
}

#[test]
fn an_error_shows_the_line_with_a_caret_and_a_hint() {
    let rules = format!(
        "<Rule RuleId=\"é\" Effect=\"Permit\">\n\t<Condition><Apply FunctionId=\"{FUNCTION}nto\"/></Condition></Rule>"
    );
    let expected = format!(
        "p.xml:3:13: error: unknown function `{FUNCTION}nto` [unknown-function]
    3 | <Condition><Apply FunctionId=\"{FUNCTION}nto\"/></Condition></Rule>
      |            ^
      = did you mean `{FUNCTION}not`?

1 file checked: 1 error, 0 warnings
"
    );
    assert_eq!(check(&rules, "deny-overrides").gives(1, &[]), expected);
}

#[test]
fn errors_name_the_cause_and_the_way_out() {
    for (rules, parts) in [
        (rule("Permit", &apply("string-equal", &[&string("x"), &subject("a")])), &["bag", "string-one-and-only"][..]),
        (
            rule("Permit", &subject_has("a", "x").replacen("#string", "#strnig", 1)),
            &["unknown data type", "did you mean `http://www.w3.org/2001/XMLSchema#string`"],
        ),
        (rule("Permit", &string("true")), &["boolean"]),
        (rule("permit", &subject_has("a", "x")), &["`permit`", "Permit"]),
        (rule("Permit", &apply("string-regexp-match", &[&string(r"(a)\1"), &string("x")])), &["back-reference"]),
        (rule("Permit", "<VariableReference VariableId=\"absent\"/>"), &["`absent`"]),
        ("<PolicyIssuer/>".to_owned(), &["PolicyIssuer"]),
    ] {
        assert_mentions(check(&rules, "deny-overrides").gives(1, parts), &["p.xml:2:"]);
    }
}

#[test]
fn what_is_valid_but_doubtful_is_a_warning() {
    let denial = rule("Deny", &subject_has("urn:example:status", "banned"));
    check(&format!("<Rule RuleId=\"all\" Effect=\"Permit\"/>{denial}"), "permit-overrides")
        .gives(0, &["[unreachable-rule]"]);
    check(&denial, "permit-unless-deny").gives(0, &["urn:example:status", "1 warning"]);
    check(&rule("Deny", &subject_has("a", " banned\n")), "deny-overrides").gives(0, &["[rarely-matches]"]);
    check(&denial.replace(trilby::category::SUBJECT, "Subject"), "deny-overrides").gives(0, &["no standard category"]);
    check(&denial, "deny-overrides").gives(0, &["0 errors, 0 warnings"]);
}

#[test]
fn a_deny_lapses_only_if_a_missing_attribute_makes_it_false() {
    let (a, b) = (subject_has("urn:a", "x"), subject_has("urn:b", "x"));
    let not_a = apply("not", &[&a]);
    let warnings = |condition: &str, parts| check(&rule("Deny", condition), "permit-unless-deny").gives(0, parts);
    warnings(&apply("or", &[&not_a, &b]), &["`urn:b` is missing"]);
    warnings(&apply("and", &[&subject_has(RESOURCE_ID, "/"), &not_a]), &["0 warnings"]);
    warnings(&apply("or", &[&apply("not", &[&subject_has("urn:a", "y")]), &a]), &["0 warnings"]);

    let matching = format!(r#"<Match MatchId="{FUNCTION}string-equal">{}{}</Match>"#, string("x"), subject("urn:a"));
    let target = format!("<Target><AnyOf><AllOf>{matching}</AllOf></AnyOf></Target>");
    let denial = always("p", "Deny").replace("<Target/>", &target);
    run(folder(&[("p.xml", set("s", "permit-unless-deny", &denial))]), "check p.xml").gives(0, &["`urn:a` is missing"]);
}

#[test]
fn a_folder_is_linked_and_a_file_is_not() {
    let top = set("top", "deny-overrides", &policy_reference("urn:example:embrago"));
    let site = folder(&[
        ("p/top.xml", top),
        ("p/embargo.xml", always("urn:example:embargo", "Deny")),
        ("p/notes.xml", "<notes/>".into()),
    ]);
    run(&site, "check p/top.xml").gives(0, &["0 warnings"]);
    run(&site, "check --root top p")
        .gives(0, &["did you mean `urn:example:embargo`?", "[unused-policy]", "[not-a-policy]"]);
    run(&site, "check p").gives(1, &["no default policy"]);
    run(&site, "check p/notes.xml").gives(1, &["`notes`"]);
    run(&site, "check absent").gives(2, &["absent"]);
}

#[test]
fn json_has_the_place_the_code_and_the_hint() {
    let site = folder(&[("p.xml", policy("p", "deny-overides", ""))]);
    let report: serde_json::Value = serde_json::from_str(&run(&site, "check --json p.xml").gives(1, &[])).unwrap();
    let problem = &report["diagnostics"][0];
    assert_eq!(
        (&report["errors"], &problem["file"], &problem["line"], &problem["severity"]),
        (&1.into(), &"p.xml".into(), &1.into(), &"error".into())
    );
    assert_mentions(&problem["hint"], &["deny-overrides"]);
    assert_mentions(&problem["code"], &["unknown-algorithm"]);
}

#[test]
fn the_shipped_policies_have_nothing_to_report_but_the_unused_examples() {
    let report = run(".", "check policies").gives(0, &["16 files checked: 0 errors, 9 warnings"]);
    assert_eq!(report.matches("[unused-policy]").count(), 9);
}
