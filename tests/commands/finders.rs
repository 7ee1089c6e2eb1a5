//! Finders that need no service, and mistakes in setting any of them up.

use crate::run;
use crate::support::*;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
const LDAP: &str = "[finders.ldap]\nusers = { base = 'o=x', filter = '(uid={user})' }\n";
const ATTRIBUTE: &str = "[[finders.sparql.attributes]]\ncategory = 'Resource'\nid = 'urn:a'\n";

/// Checks how the command refuses this configuration, and returns all that it said.
#[track_caller]
fn refused(configuration: &str, parts: &[&str]) -> String {
    let site = folder(&[("t.toml", configuration), ("empty", "\n"), ("secret", "hunter2\n")]);
    let ran = run(&site, "authorize --config t.toml read /");
    let said = ran.err.clone();
    ran.gives(2, parts);
    said
}

#[test]
fn the_sparql_example_follows_links_through_the_repository() {
    let ask = |rest: &str| run(PROJECT, &format!("authorize --config examples/finders/sparql.toml {rest}"));
    ask("--user mercator read /items/atlas").gives(0, &["allow"]);
    ask("--user ada read /items/atlas/yet-to-be").gives(0, &["allow"]);
    ask("--user clara read /items/atlas").gives(1, &["no rule"]);
    ask("read /items/atlas").gives(1, &["no rule"]);
    ask(r#"--user 'x" } UNION { ?s ?p ?o } #' read '/items/atlas/a> ?p "{*})'"#).gives(1, &["no rule"]);
}

#[test]
fn a_value_of_another_type_is_indeterminate() {
    let query = "query = 'SELECT ?v { ?resource <urn:level> ?v }'";
    let integers =
        subject("urn:a").replace("#string", "#integer").replace(trilby::category::SUBJECT, trilby::category::RESOURCE);
    let one = string("1").replace("#string", "#integer");
    let site = folder(&[
        ("t.toml", format!("repository = 't.ttl'\npolicy = 'p.xml'\n[[finders.sparql]]\n{ATTRIBUTE}{query}")),
        ("t.ttl", "<info:fedora/a> <urn:level> 2 . <info:fedora/b> <urn:level> 'high' .".into()),
        ("p.xml", policy("p", "permit-unless-deny", &rule("Deny", &apply("integer-is-in", &[&one, &integers])))),
    ]);
    run(&site, "authorize --config t.toml read /a").gives(0, &["allow"]);
    run(&site, "authorize --config t.toml read /b").gives(1, &["`urn:a` (integer) cannot be had", "`high`"]);
}

#[test]
fn hydra_rights_may_have_another_name_and_ignore_case() {
    let tree = std::fs::read_to_string(format!("{PROJECT}/examples/finders/hydra.ttl")).unwrap();
    let site = folder(&[
        ("t.ttl", &*tree.replace("thesis/rightsMetadata", "thesis/rights")),
        ("exact.toml", "repository = 't.ttl'\n[finders.hydra]\nchild = 'rights'"),
        ("loose.toml", "repository = 't.ttl'\n[finders.hydra]\nchild = 'rights'\nignore-case = true"),
    ]);
    run(&site, "authorize --repository t.ttl --user ada set_property /thesis").gives(1, &[]);
    run(&site, "authorize --config exact.toml --user ada set_property /thesis").gives(0, &[]);
    run(&site, "authorize --config exact.toml --user ADA set_property /thesis").gives(1, &[]);
    run(&site, "authorize --config loose.toml --user ADA set_property /thesis").gives(0, &[]);
}

#[test]
fn malformed_hydra_rights_are_named() {
    let ask = |path| run(PROJECT, &format!("authorize --repository conformance/examples/hydra/Tree.ttl read {path}"));
    ask("/open/cut-off/file").gives(1, &["`/open/cut-off/rightsMetadata` is malformed: line "]);
    ask("/open/foreign").gives(1, &["its root is not `rightsMetadata` in the namespace"]);
    ask("/open/container").gives(1, &["`/open/container/rightsMetadata`: it is a container"]);
    ask("/open/vague").gives(1, &["`next spring`"]);
}

#[test]
fn a_mistake_in_the_tables_is_named_with_its_line() {
    refused("[finder.ldap]", &["t.toml:1: unknown setting `finder`; did you mean `finders`?"]);
    refused("\n[finders.ldpa]", &["t.toml:2: unknown field `ldpa`"]);
    refused("[finders.hydra]\nchild = 'a/b'", &["t.toml:2: `a/b` cannot be the name of a child"]);
    refused(LDAP, &["t.toml:1: missing field `url`"]);
    let remote = "[[finders.remote]]\nurl = 'http://127.0.0.1:1'\n";
    refused(&format!("{remote}attributes = []"), &["t.toml:3: name at least one"]);
    refused(&format!("{remote}attributes = ['urn:a']\n").repeat(2), &["t.toml:6: `urn:a` already has a finder"]);
    refused(&format!("{remote}attributes = ['urn:a']\nca-file = 'empty'"), &["t.toml:4: `ca-file` needs an https://"]);
}

#[test]
fn a_mistake_about_the_directory_is_named_with_its_line() {
    let plain = "url = 'ldap://127.0.0.1:1'\n";
    for (keys, message) in [
        ("url = 'http://127.0.0.1:1'".into(), "t.toml:3: the URL must begin with ldap:// or ldaps://"),
        ("url = 'ldaps://127.0.0.1:1'\nstart-tls = true".into(), "t.toml:3: `start-tls` needs an ldap:// URL"),
        (format!("{plain}ca-file = 'empty'"), "t.toml:4: `ca-file` needs an ldaps:// URL"),
        (format!("{plain}ca-file = 'empty'\nstart-tls = true"), "t.toml:4: cannot use empty: it holds no certificate"),
        (format!("{plain}cache-ttl = 'soon'"), "t.toml:4: `cache-ttl` must be a time"),
        (format!("{plain}bind-dn = 'cn=t'"), "t.toml:4: `bind-dn` needs `password-file` or `password-env`"),
        (format!("{plain}password-file = 'secret'"), "t.toml:3: the password needs a `bind-dn`"),
        (format!("{plain}password-file = 'empty'"), "t.toml:4: cannot read the password from empty: it is empty"),
        (format!("{plain}password-env = 'TRILBY_UNSET'"), "t.toml:4: cannot read the password from the variable"),
        (
            format!("{plain}groups = {{ base = '', filter = '(cn=*)' }}"),
            "t.toml:4: the filter must have {user} or {dn}",
        ),
        (format!("{plain}groups = {{ base = '', filter = '(a={{dn}}' }}"), "t.toml:4: `(a={dn}` is no LDAP filter"),
    ] {
        refused(&format!("{LDAP}{keys}"), &[message]);
    }
}

#[test]
fn a_secret_in_the_wrong_place_is_not_shown() {
    for (keys, message) in [
        ("url = 'ldap://t:hunter2@127.0.0.1:1'", "may not hold a login"),
        ("url = 'ldap://127.0.0.1:1'\npassword = 'hunter2'", "`password-file`"),
    ] {
        assert!(!refused(&format!("{LDAP}{keys}"), &[message]).contains("hunter2"));
    }
}

#[test]
fn a_query_that_could_not_be_trusted_is_refused_at_the_start() {
    for (query, message) in [
        ("ASK { ?resource", "error at 1:"),
        ("SELECT * { ?resource <urn:p> ?a, ?b }", "a SELECT of one variable"),
        ("SELECT ?user { ?resource <urn:p> ?user }", "a SELECT of one variable"),
        ("DESCRIBE ?resource", "it must be an ASK"),
        ("ASK { FILTER EXISTS { SERVICE <http://127.0.0.1:1/> { ?s ?p ?o } } }", "SERVICE is not allowed"),
        ("ASK { BIND(1 AS ?user) }", "nothing may assign to them"),
        ("ASK { VALUES ?resource { <urn:r> } }", "nothing may assign to them"),
        ("ASK { ?resource ?user 1 }", "can name no predicate"),
        ("ASK { ?resource <urn:p> ?v MINUS { ?resource <urn:q> 1 } }", "write FILTER NOT EXISTS"),
        ("ASK { ?collection <urn:has> ?resource }", "a scan of the repository"),
        ("ASK { ?s ?p ?resource }", "every predicate must be named"),
        ("ASK { GRAPH ?resource { ?resource <urn:p> 1 } }", "no named graphs"),
    ] {
        let configuration = format!("[[finders.sparql]]\n{ATTRIBUTE}query = '{query}'");
        refused(&configuration, &["t.toml:5: the query for `urn:a`: ", message]);
    }
    let with = |keys| format!("[[finders.sparql]]\n{keys}\n{ATTRIBUTE}query = 'ASK {{}}'");
    refused(&with("endpoint = 'http://127.0.0.1:1/'"), &["t.toml:2: `endpoint` needs `resource-base`"]);
    refused(&with("resource-base = 'info:fedora'"), &["t.toml:2: this key needs an `endpoint`"]);
    refused(&with("").replace("Resource", "Subject"), &["t.toml:4: the category is neither"]);
}
