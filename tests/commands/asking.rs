use crate::support::*;
use crate::{run, run_with_input};

#[test]
fn authorize_says_allow_or_deny_and_then_why() {
    run(".", "authorize --demo read /A").gives(0, &["allow\npermitted by `info:fedora/policies/GlobalRolesPolicySet`"]);
    run(".", "authorize --demo --user johndoe remove /A").gives(1, &["deny\n", "`/A/Q/R`"]);
    run(".", "authorize --demo --group janedee remove /A/Q/R").gives(0, &["allow"]);
    run(".", "authorize --container-role fedoraAdmin remove /").gives(0, &["fedoraAdmin"]);
    run(".", "authorize --demo raed /A").gives(1, &["did you mean `read`?"]);
    let accented =
        format!("{AUTHZ}<info:fedora/a> authz:assignment [ authz:principal 'j\u{f6}hn' ; authz:role 'reader' ] .");
    run(folder(&[("t.ttl", accented)]), "authorize --repository t.ttl --user jo\u{308}hn read /a").gives(0, &["allow"]);
    run(".", "authorize --demo read /A/../C").gives(2, &["`/C`"]);
    run(".", "authorize --demo --ip 10.0.0 read /A").gives(2, &["--ip"]);
}

#[test]
fn decide_answers_in_the_form_of_the_request_and_exits_0_whatever_the_decision() {
    let site = folder(&[("p.xml", always("p", "Deny")), ("request.xml", xml_request("x"))]);
    run(&site, "decide --policy p.xml request.xml").gives(0, &[XMLNS, "<Decision>Deny<"]);
    run_with_input(&site, "decide --policy p.xml -", r#"{"Request": {}}"#).gives(0, &["\"Decision\"", "\"Deny\""]);
    run_with_input(&site, "decide --policy p.xml -", "<Request").gives(0, &["Indeterminate", "syntax-error"]);
    run(&site, "decide --policy absent.xml request.xml").gives(2, &["absent.xml"]);
    run(&site, "decide --policy request.xml request.xml").gives(2, &["request.xml holds no policy"]);
}

#[test]
fn the_default_policy_may_be_a_file_of_the_folder_or_a_combination() {
    let files = [
        ("p/top.xml", set("top", "deny-overrides", &policy_reference("yes"))),
        ("p/yes.xml", always("yes", "Permit")),
        ("p/no.xml", always("no", "Deny")),
    ];
    let site = folder(&files);
    run(&site, "authorize --policies p read /").gives(2, &["`no` or `top`"]);
    assert_eq!(run(&site, "authorize --policies p --policy ./p/top.xml read /").err, "");
    run(&site, "authorize --policies p --combine permit-overrides read /").gives(0, &["allow"]);
    run(&site, "authorize --policies p --combine urn:oasis:names:tc:xacml:1.0:policy-combining-algorithm:deny-overrides read /").gives(1, &["denies"]);
    run(&site, "authorize --combine permit-unless-deny read /").gives(2, &["no default policy"]);
}

#[test]
fn bench_reports_a_decision_for_each_request() {
    let requests = ["ann", "bob", "ann"].map(|user| xml_request(user).replace('\n', "")).join("\n");
    let site = folder(&[
        ("p.xml", policy("p", "deny-overrides", &rule("Permit", &subject_has(SUBJECT_ID, "ann")))),
        ("requests.txt", requests),
        ("bad.txt", "\n<x".into()),
    ]);
    let figures: serde_json::Value =
        serde_json::from_str(&run(&site, "bench --policy p.xml --seconds 0 --json requests.txt").gives(0, &[]))
            .unwrap();
    assert_eq!(figures["decisions"], "PNP");
    assert!(["load_ms", "eval_ns", "xml_ns"].iter().all(|key| figures[key].is_number()), "{figures}");
    run(&site, "bench --policy p.xml bad.txt").gives(2, &["bad.txt", "line 2"]);
}
