use oxrdf::Graph;
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxttl::TurtleParser;
use tempfile::TempDir;

use crate::support::*;
use crate::{Ran, run, run_with_input};

fn import(site: &TempDir, options: &str, turtle: &str) -> Ran {
    run_with_input(site, &format!("import --data data {options} -"), &format!("{AUTHZ}{turtle}"))
}

fn export(site: &TempDir) -> String {
    run(site, "export --data data").gives(0, &[])
}

fn graph(turtle: &str) -> Graph {
    let mut graph: Graph = TurtleParser::new().for_slice(turtle).map(Result::unwrap).collect();
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

fn open_policy() -> String {
    stored("/p/open", &always("info:fedora/p/open", "Permit"))
}

#[test]
fn export_then_import_loses_nothing() {
    let turtle = open_policy()
        + r#"
        <info:fedora/a> authz:policy <info:fedora/p/open> ; authz:assignment _:shared ;
            <urn:text> "tab\t, \"quotes\", \r\n, é"@en-gb , "007"^^<http://www.w3.org/2001/XMLSchema#integer> , 1.50 ;
            <urn:list> ( 1 [ <urn:deep> "x" ] ) .
        <info:fedora/b/%C3%A9%20x> authz:assignment _:shared ; <urn:trilby:content> "AP8="^^<http://www.w3.org/2001/XMLSchema#base64Binary> .
        _:shared authz:principal "ann" ; authz:role "reader" , "writer" .
        <info:fedora/a/fcr:acl#staff> a <http://www.w3.org/ns/auth/acl#Authorization> .
        <info:fedora/> <urn:title> "root" .
        <http://example.org/group> <urn:member> [ <urn:name> "ann" ] .
        [] <urn:unnamed> "kept" .
        "#;
    let (first, second) = (folder::<&str>(&[]), folder::<&str>(&[]));
    import(&first, "", &turtle).gives(0, &[]);
    let exported = export(&first);
    assert_eq!(graph(&exported), graph(&format!("{AUTHZ}{turtle}")));
    import(&second, "", &exported).gives(0, &[]);
    assert_eq!(export(&second), exported);
    run(&second, "authorize --data data anything /a").gives(0, &["`info:fedora/p/open`"]);
    run(&second, "authorize --data data --user ann set_property '/b/é x'").gives(0, &[]);
}

#[test]
fn a_second_import_adds_properties_and_replaces_roles() {
    let site = folder::<&str>(&[]);
    let roles = |user| {
        format!(
            "<info:fedora/a> authz:assignment [ authz:principal '{user}' ; authz:role 'reader' ] ; <urn:by> '{user}' ."
        )
    };
    for user in ["ann", "bob", "bob"] {
        import(&site, "", &roles(user)).gives(0, &[]);
    }
    assert_eq!(graph(&export(&site)), graph(&format!("{AUTHZ}{} <info:fedora/a> <urn:by> 'ann' .", roles("bob"))));
    import(&site, "--replace", "<info:fedora/b> a <urn:x> .").gives(0, &[]);
    assert_eq!(graph(&export(&site)), graph("<info:fedora/b> a <urn:x> ."));
}

#[test]
fn a_write_that_would_break_a_link_is_refused_whole_and_names_who_depends() {
    let site = folder(&[("files/top.xml", set("top", "deny-overrides", &policy_reference("info:fedora/p/open")))]);
    let link = "<info:fedora/a> authz:policy <info:fedora/p/open> .";
    import(&site, "", &(open_policy() + link)).gives(0, &[]);
    let before = export(&site);
    let referring =
        stored("/p/set", &set("info:fedora/p/set", "deny-overrides", &policy_reference("info:fedora/p/open")));
    for (options, turtle, parts) in [
        ("", "<info:fedora/b> authz:policy <info:fedora/p/opne> .", &["`/b`", "did you mean `info:fedora/p/open`"][..]),
        ("", "<info:fedora/b> authz:policy <info:fedora/a> .", &["`/b`", "no policy"]),
        (
            "",
            "<info:fedora/a> authz:policy <info:fedora/policies/GlobalRolesPolicySet> .",
            &["`/a`", "one policy only"],
        ),
        ("", &stored("/p/open", "<Policy>"), &["info:fedora/p/open:1"]),
        ("", &stored("/p/open", "plain text"), &["`/p/open`", "linked from `/a`"]),
        ("", "<info:fedora/policies/GlobalRolesPolicySet> a <urn:x> .", &["hide the built-in"]),
        ("--replace", link, &["`/p/open`", "linked from `/a`"]),
        ("--replace", &referring, &["referenced by info:fedora/p/set"]),
        ("--replace --policies files", "", &["referenced by files/top.xml"]),
        ("--replace --root info:fedora/p/open", "", &["the default policy"]),
        ("", "<info:fedora/c> a <urn:x> . oops", &[":2:"]),
    ] {
        import(&site, options, turtle).gives(2, parts);
        assert_eq!(export(&site), before, "{turtle}");
    }
    import(
        &site,
        "--policies files",
        "<info:fedora/b> authz:policy <info:fedora/policies/examples/EmbargoPolicySet> .",
    )
    .gives(0, &[]);
    import(&site, "--replace", "").gives(0, &[]);
}

#[test]
fn what_is_not_a_store_of_this_format_is_never_taken_for_an_empty_one() {
    let site = folder(&[("other/notes.txt", "")]);
    run(&site, "export --data data").gives(2, &["no store"]);
    run(&site, "authorize --data data read /").gives(2, &["no store"]);
    run(&site, "import --data other -").gives(2, &["neither empty nor a store"]);
    import(&site, "", "").gives(0, &[]);
    let open = trilby::Repository::open(site.path().join("data")).unwrap();
    run(&site, "export --data data").gives(2, &["another process"]);
    drop(open);
    std::fs::remove_dir_all(site.path().join("data/sled")).unwrap();
    run(&site, "export --data data").gives(2, &["files are missing"]);
    write(&site, "data/FORMAT", "trilby store 2\n");
    run(&site, "export --data data").gives(2, &["`trilby store 2`"]);
}

/// Writes the rows of format 1 without Trilby, so that a change to the layout cannot go unnoticed.
#[test]
fn a_store_of_format_1_opens_whole() {
    let site = folder(&[("data/FORMAT", "trilby store 1\n")]);
    let authz = "http://fedora.info/definitions/v4/authorization#";
    let policy =
        format!("<info:fedora/p> <urn:trilby:content> {} .\n", oxrdf::Literal::from(always("info:fedora/p", "Deny")));
    let linked = format!("<info:fedora/a/b> <{authz}policy> <info:fedora/p> .\n");
    let roles = format!(
        "<info:fedora/a> <{authz}assignment> _:n0 .\n_:n0 <{authz}principal> \"ann\" .\n_:n0 <{authz}role> \"admin\" .\n"
    );
    let foreign = "<urn:x> <urn:y> \"z\" .\n";
    let rows = [
        ("r\0", ""),
        ("r/\0a", &roles),
        ("r/a\0b", &linked),
        ("r/\0p", &policy),
        ("furn:x", foreign),
        ("linfo:fedora/p\0/a/b", ""),
        ("c/p", ""),
        ("n", "1"),
    ];
    let sled = sled::Config::new().path(site.path().join("data/sled")).flush_every_ms(None).open().unwrap();
    rows.into_iter().for_each(|(key, value)| _ = sled.insert(key, value).unwrap());
    sled.flush().unwrap();
    drop(sled);
    // A child that another test has just forked may hold the lock a moment longer.
    std::fs::File::open(site.path().join("data/sled/db")).unwrap().lock().unwrap();
    run(&site, "authorize --data data --user ann remove /a").gives(1, &["`info:fedora/p` denies `remove` on `/a/b`"]);
    assert_eq!(graph(&export(&site)), graph(&[&policy, &linked, &roles, foreign].concat()));
}
