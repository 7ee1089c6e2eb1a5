use oxrdf::{Dataset, GraphName, NamedNode};
use spareval::{QueryEvaluator, QueryResults};
use spargebra::SparqlParser;

use super::endpoint::terms_in;
use super::linked::Linked;
use super::print;
use super::query::{Query, Terms};
use crate::Repository;
use crate::repository::text_of;

const PREFIX: &str = "PREFIX : <http://example.org/>\n";
const ODD_NAME: &str = "\"} ) * \\u0022 '\n#\\";

const TREE: &str = r#"
<info:fedora/item> :in <info:fedora/maps> ; :size 3 ; :owner "ann" ; :note [ :by "nora" ] ; :part <info:fedora/item#p> .
<info:fedora/item#p> :by "pat" .
<info:fedora/maps> :in <info:fedora/é>, <info:fedora/gone>, <http://example.org/elsewhere> ; :curator "mia" ; :note [ :by "max" ] .
<info:fedora/é> :in <info:fedora/maps> ; :curator "eve" ; :closed true .
<info:fedora/odd> :owner "\"} ) * \\u0022 '\n#\\" .
<info:fedora/implied/child> :size 1 .
"#;

fn bound(query: &str, path: Option<&str>, user: Option<&str>) -> spargebra::Query {
    let resource = path.map(|path| NamedNode::new(format!("info:fedora{path}")).unwrap());
    Query::parse(&format!("{PREFIX}{query}")).unwrap().bound(&Terms { resource, user: user.map(String::from) })
}

fn sorted(terms: &[oxrdf::Term]) -> Vec<String> {
    let mut texts: Vec<_> = terms.iter().map(|term| text_of(term).unwrap().to_owned()).collect();
    texts.sort();
    texts
}

/// What a triplestore that holds all of `TREE` would answer to this text.
fn answer_to(text: &str) -> Vec<String> {
    let turtle = format!("{PREFIX}{TREE}");
    let triples = oxttl::TurtleParser::new().for_slice(&turtle);
    let dataset: Dataset = triples.map(|triple| triple.unwrap().in_graph(GraphName::DefaultGraph)).collect();
    let query = SparqlParser::new().parse_query(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    match QueryEvaluator::new().prepare(&query).execute(&dataset).unwrap() {
        QueryResults::Boolean(truth) => vec![truth.to_string()],
        QueryResults::Solutions(rows) => {
            sorted(&rows.filter_map(|row| row.unwrap().get(0).cloned()).collect::<Vec<_>>())
        }
        QueryResults::Graph(_) => panic!("{text} gives triples"),
    }
}

fn sent(query: &str, path: Option<&str>, user: Option<&str>) -> Vec<String> {
    answer_to(&print::text_of(bound(query, path, user)))
}

async fn followed(tree: &str, query: &str, path: &str) -> Result<Vec<String>, String> {
    let linked = Linked(Repository::from_turtle(format!("{PREFIX}{tree}")).unwrap());
    linked.ask(bound(query, Some(path), Some("mia"))).await.map(|terms| sorted(&terms))
}

#[test]
fn a_name_is_one_term_wherever_it_is_used() {
    for query in [
        "ASK { ?resource :owner ?user }",
        "ASK { $resource :owner ?owner FILTER(?owner = $user) }",
        "ASK { FILTER EXISTS { ?resource :owner|:curator ?user } }",
        "ASK { { SELECT ?owner { ?resource :owner ?owner FILTER(?owner IN (?user)) } } }",
        "SELECT (SUM(IF(?owner = ?user, 1, 0)) = 1 AS ?is) { ?resource :owner ?owner }",
    ] {
        assert_eq!(sent(query, Some("/odd"), Some(ODD_NAME)), ["true"], "{query}");
        assert_eq!(sent(query, Some("/item"), Some(ODD_NAME)), ["false"], "{query}");
        assert_eq!(sent(query, Some("/item"), None), ["false"], "{query}");
        assert_eq!(sent(query, None, Some("ann")), ["false"], "{query}");
    }
}

#[test]
fn bound_tells_whether_there_is_a_user_and_a_resource() {
    let query = "ASK { FILTER(BOUND(?user) && !BOUND(?resource)) }";
    assert_eq!(sent(query, None, Some("ann")), ["true"]);
    assert_eq!(sent(query, None, None), ["false"]);
    assert_eq!(sent(query, Some("/item"), Some("ann")), ["false"]);
}

#[test]
fn a_query_is_sent_with_the_meaning_that_it_was_written_with() {
    for query in [
        "SELECT ((?size + 1) * 2 AS ?v) { ?s :size ?size }",
        "SELECT (10 - (?size - 1) AS ?v) { ?s :size ?size }",
        "SELECT (-(?size + 1) AS ?v) { ?s :size ?size }",
        "SELECT ?v { { ?s :size ?v FILTER(!BOUND(?owner)) } ?s :owner ?owner }",
        "SELECT ?v { { ?s :size ?v FILTER(!BOUND(?owner)) } OPTIONAL { ?s :owner ?owner } }",
        "SELECT (COUNT(*) AS ?v) { ?s :size [] { ?t :curator 'mia' OPTIONAL { ?t :in ?s } ?t :note [] } }",
        "SELECT ?v { ?s :curator ?v MINUS { ?s :closed true } }",
        "SELECT DISTINCT ?v { ?s :in/:curator ?v } ORDER BY DESC(?v) LIMIT 1",
        "SELECT (COUNT(*) AS ?v) { ?s :in ?o } GROUP BY ?s HAVING (COUNT(*) > 1)",
        "SELECT ?v { VALUES ?v { 1 2 } FILTER NOT EXISTS { ?s :size ?v } }",
    ] {
        let written = answer_to(&format!("{PREFIX}{query}"));
        assert!(!written.is_empty(), "{query}");
        assert_eq!(sent(query, None, None), written, "{query}");
    }
}

#[test]
fn only_a_whole_result_of_the_right_form_counts() {
    let rows = r#"{"head":{"vars":["v"]},"results":{"bindings":[{"v":{"type":"literal","value":"a"}},{}]}}"#;
    assert_eq!(sorted(&terms_in(rows.as_bytes(), false).unwrap()), ["a"]);
    for end in 0..rows.len() {
        assert!(terms_in(&rows.as_bytes()[..end], false).is_err(), "{end}");
    }
    assert!(terms_in(format!("{rows} timed out").as_bytes(), false).is_err());
    assert!(terms_in(rows.as_bytes(), true).is_err());
    assert!(terms_in(br#"{"head":{},"boolean":false}"#, false).is_err());
    assert!(terms_in(br#"{"head":{"vars":["v"]},"error":"busy"}"#, false).is_err());
}

#[tokio::test]
async fn links_are_followed_as_far_as_the_query_goes() {
    let cases: &[(&str, &[&str])] = &[
        ("SELECT ?v { ?resource :in ?c . ?c :curator ?v }", &["mia"]),
        ("SELECT ?v { ?c :curator ?v . ?resource :in ?c }", &["mia"]),
        ("SELECT ?v { ?resource :in+/:curator ?v }", &["eve", "mia"]),
        ("SELECT ?v { ?resource :in*/:note/:by ?v }", &["max", "nora"]),
        ("SELECT ?v { ?resource :part/:by ?v }", &["pat"]),
        ("SELECT ?v { <info:fedora/maps/fcr:metadata> :curator ?v }", &["mia"]),
        ("SELECT ?v { <info:fedora/é> :curator ?v }", &["eve"]),
        ("SELECT ?v { ?resource :in ?c OPTIONAL { ?c :curator ?v } }", &["mia"]),
        ("SELECT ?v { ?resource :in ?c { ?c :curator ?v } UNION { ?c :note/:by ?v } }", &["max", "mia"]),
        ("SELECT (COUNT(*) AS ?v) { ?resource :in+ ?c }", &["4"]),
        ("ASK { ?resource :in ?c . ?c :curator ?user }", &["true"]),
        ("ASK { ?resource :in+/:curator ?user }", &["true"]),
        ("ASK { ?resource :in [ :in [ :closed true ] ; :curator ?user ] }", &["true"]),
        ("SELECT ?v { ?resource :in ?v . ?w :in ?v . ?v :in ?w }", &["info:fedora/maps"]),
        ("SELECT ?v { ?resource :in ?c OPTIONAL { ?c :in+ ?v . ?v :curator ?user } }", &["info:fedora/maps"]),
        ("SELECT ?v { ?resource :in ?c OPTIONAL { ?c :closed ?x } ?c :curator ?v FILTER(!BOUND(?x)) }", &["mia"]),
        ("SELECT ?v { VALUES ?p { 'eve' } ?resource :in/:in ?v . ?v :curator ?p }", &["info:fedora/%C3%A9"]),
        ("SELECT ?v { ?resource :in ?c BIND(?c AS ?d) ?d :curator ?v }", &["mia"]),
        ("ASK { ?resource :in ?c FILTER EXISTS { ?c :in ?d . ?d :closed true } }", &["true"]),
        // It holds until the last resource has been fetched.
        ("ASK { FILTER NOT EXISTS { ?resource :in/:in/:closed true } }", &["false"]),
    ];
    for &(query, expected) in cases {
        assert_eq!(followed(TREE, query, "/item").await.unwrap_or_else(|cause| vec![cause]), expected, "{query}");
    }
    assert_eq!(followed(TREE, "SELECT ?v { ?resource :in* ?v }", "/implied").await.unwrap(), ["info:fedora/implied"]);
}

#[tokio::test]
async fn a_scan_is_refused_even_where_sparql_would_pass_over_an_error() {
    for query in [
        "SELECT ?v { ?resource :in ?c . ?v :in ?c }",
        "SELECT ?v { ?resource :in/^:in ?v }",
        "ASK { ?resource :in ?c FILTER NOT EXISTS { ?other :closed true } }",
    ] {
        assert!(followed(TREE, query, "/item").await.unwrap_err().contains("a scan of the repository"), "{query}");
    }
}

#[tokio::test]
async fn a_query_that_reaches_too_far_is_refused() {
    let tree: String = (0..300).map(|n| format!("<info:fedora/top> :in <info:fedora/{n}> .\n")).collect();
    let refusal = followed(&tree, "SELECT ?v { ?resource :in/:curator ?v }", "/top").await.unwrap_err();
    assert_eq!(refusal, "the query reaches more than 256 resources");
}
