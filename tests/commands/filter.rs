use crate::run;
use crate::support::*;

fn resource(id: &str) -> String {
    subject(id).replace(trilby::category::SUBJECT, trilby::category::RESOURCE)
}

fn only(id: &str) -> String {
    apply("string-one-and-only", &[&resource(id)])
}

/// Denies the user `ada` under `condition`, on line 2, and permits all else.
fn denying_ada(condition: &str) -> String {
    let rule = rule("Deny", &apply("and", &[&subject_has(SUBJECT_ID, "ada"), condition]));
    policy("p", "permit-unless-deny", &rule)
}

#[test]
fn a_rule_that_cannot_be_translated_is_named_beforehand_and_to_those_it_concerns() {
    let (a, title) = (string("a"), only("urn:title"));
    let size = apply("string-bag-size", &[&resource("urn:title")]);
    let three = string("3").replace("#string", "#integer");
    let each_matches =
        [&format!("<Function FunctionId=\"{FUNCTION}string-regexp-match\"/>"), &*a, &resource("urn:title")];
    for (condition, cause) in [
        (apply("string-equal", &[&a, &apply("string-normalize-to-lower-case", &[&title])]), "to-lower-case`"),
        (apply("string-equal", &[&title, &only("urn:owner")]), "two attributes"),
        (apply("integer-equal", &[&size, &three]), "none, one and several"),
        (apply("string-regexp-match", &[&string("a^b"), &title]), "not at an end"),
        (apply("string-regexp-match", &[&title, &a]), "first argument"),
        (apply("all-of", &each_matches), "all of a property's values"),
        (subject_has("urn:trilby:subject:hydra-role", "read"), "a binary's bytes"),
        (apply("string-is-in", &[&a, &resource("http://www.w3.org/ns/ldp#contains")]), "no ordinary property"),
    ] {
        let folder = folder(&[("p.xml", denying_ada(&condition))]);
        let named = ["p.xml:2:", "the rule `Deny` in the policy `p`", cause];
        run(&folder, "check p.xml").gives(0, &[]);
        run(&folder, "check --filter p.xml").gives(1, &named);
        let refused = run(&folder, "filter --demo --policy p.xml --to solr --user ada read");
        assert_eq!(refused.gives(2, &named), "");
        run(&folder, "filter --demo --policy p.xml --to tree --user grace read").gives(0, &[r#"{"all":[]}"#]);
    }
}

#[test]
fn the_built_in_policies_and_the_examples_but_hydras_can_be_filtered() {
    let report = run(env!("CARGO_MANIFEST_DIR"), "check --filter policies").gives(1, &["HydraRightsPolicySet.xml"]);
    let mut refusals = report.lines().filter(|line| line.ends_with("[unfilterable]"));
    assert!(refusals.all(|line| line.contains("HydraRightsPolicySet.xml")), "{report}");
}

#[test]
fn a_query_may_ask_about_the_user_but_not_about_the_resource() {
    let configuration = |query| {
        let attribute = format!("{{ category = 'AccessSubject', id = 'urn:found', query = '{query}' }}");
        format!("policy = 'p.xml'\ndemo = true\n[[finders.sparql]]\nattributes = [{attribute}]")
    };
    let folder = folder(&[
        ("p.xml", policy("p", "deny-unless-permit", &rule("Permit", &subject_has("urn:found", "true")))),
        ("user.toml", configuration(r#"ASK { FILTER(?user = "ada") }"#)),
        ("resource.toml", configuration("ASK { ?resource <urn:owner> ?user }")),
    ]);
    run(&folder, "--config user.toml check --filter").gives(0, &[]);
    run(&folder, "--config user.toml filter --to tree --user ada read").gives(0, &[r#"{"all":[]}"#]);
    run(&folder, "--config user.toml filter --to tree --user grace read").gives(0, &[r#"{"any":[]}"#]);
    run(&folder, "--config resource.toml check --filter").gives(1, &["`urn:found`", "looks at the resource"]);
    run(&folder, "--config resource.toml filter --to tree --user ada read").gives(2, &["`urn:found`"]);
}

#[test]
fn a_write_to_what_rules_are_read_from_needs_more_than_a_writer() {
    let roles = r#"authz:assignment [ authz:principal "ada" ; authz:role "writer" ], [ authz:principal "root" ; authz:role "admin" ]"#;
    let tree = format!(
        "{AUTHZ}<info:fedora/> {roles} . <info:fedora/a/b> a <urn:x> .\n{}",
        stored("/a/policy", &always("info:fedora/a/policy", "Permit"))
    );
    let folder = folder(&[("tree.ttl", tree)]);
    let tree = |words| run(&folder, &format!("filter --repository tree.ttl --to tree {words}"));
    tree("--user root remove").gives(0, &[r#"{"all":[]}"#]);
    tree("--user ada set_property").gives(0, &[r#"{"not":{"at":["/a/policy","#, "/rightsMetadata"]);
    tree("--user ada remove").gives(0, &[r#"{"not":{"at":["/","/a","/a/policy","#]);
    tree("--user ada --max-scope 2 remove").gives(2, &["max-scope"]);
}

#[test]
fn policies_for_many_objects_become_sets_of_paths() {
    for algorithm in ["deny-overrides", "permit-overrides", "first-applicable"] {
        let for_object = |number: usize| {
            let is_it = apply("string-is-in", &[&string(&format!("/{number}")), &resource(RESOURCE_ID)]);
            let is_open = apply("string-is-in", &[&string("open"), &resource("urn:state")]);
            let (effect, more) = [("Deny", &is_it), ("Permit", &is_it), ("Permit", &is_open)][number % 3];
            policy(&format!("p{number}"), "deny-overrides", &rule(effect, &apply("and", &[&is_it, more])))
        };
        let all = set("s", algorithm, &(0..600).map(for_object).collect::<String>());
        let folder = folder(&[(
            "p.xml",
            all.replace("3.0:policy-combining-algorithm:first", "1.0:policy-combining-algorithm:first"),
        )]);
        let tree = run(&folder, "filter --demo --policy p.xml --to tree read").gives(0, &[r#""/598""#, r#""/599""#]);
        assert!(tree.matches('{').count() < 30, "{algorithm}: {tree}");
    }
}

#[test]
fn documents_are_printed_only_for_resources_that_exist() {
    let all: Vec<serde_json::Value> = serde_json::from_str(&run(".", "documents --demo").gives(0, &[])).unwrap();
    assert_eq!(all.len(), 9);
    run(".", "documents --demo info:fedora/B/T").gives(0, &[r#""trilby_ancestors_ss":["/","/B","/B/T"]"#]);
    run(".", "documents --demo /B/nothing").gives(2, &["no resource at `/B/nothing`"]);
    run(".", "documents").gives(2, &["no resources"]);
    run(".", "documents --demo --solr-path-field 'a b'").gives(2, &["letters, digits"]);
    run(".", "documents --demo --solr-ancestors-field id").gives(2, &["different names"]);
}
