use super::{Doubt, Graph, Syntax, read_update};
use crate::Limits;

const BASE: &str = "http://gateway/rest/a";

fn update(text: &str) -> Result<(), Doubt> {
    let text = text.to_owned();
    let read = move || read_update(Some(text.as_bytes()), BASE, &Limits::default()).map(drop);
    std::thread::Builder::new().stack_size(crate::limits::STACK_BYTES).spawn(read).unwrap().join().unwrap()
}

fn graph(text: &str, syntax: Syntax) -> Result<(), Doubt> {
    Graph::read(Some(text.as_bytes()), syntax, BASE, &Limits::default()).map(drop)
}

#[test]
fn ordinary_updates_are_read_whatever_their_literals_hold() {
    let noise = "((([[[{{{ load it's \\\"a-b\\\" \\u00e9 #".repeat(300);
    for text in [
        format!("INSERT DATA {{ <> <urn:p> \"{noise}\", '''{noise}''' }} # {noise}"),
        format!("PREFIX dc: <urn:dc#> INSERT DATA {{ {} }}", "<> dc:a-b 'x' . ".repeat(20_000)),
        "DELETE { <> <urn:p> ?o } WHERE { <> <urn:p> ?o FILTER (lang(?o) = 'en' && !(?o < 'b')) }".into(),
        ["DELETE { <> <urn:p> ?t } WHERE { <> <urn:p> ?t FILTER(isLiteral(?t) && ?t != <urn:a#b>) }"; 50].join(";"),
        "INSERT { <> <urn:p> ?t } WHERE { VALUES (?s ?t) { (<urn:a> <urn:b>) } FILTER(?t<3) }".into(),
    ] {
        assert_eq!(update(&text), Ok(()), "{text:.80}");
    }
}

#[test]
fn an_update_that_would_exhaust_the_parser_is_not_parsed() {
    let filtered = |expression: String| format!("INSERT {{ <> <urn:p> 1 }} WHERE {{ FILTER ({expression}) }}");
    for text in [
        filtered("(".repeat(100_000)),
        filtered(format!("?a<'x>' {} '", "(".repeat(100_000))),
        filtered(format!("?a<1#>'\n {} '", "(".repeat(100_000))),
        format!("INSERT DATA {{ <> <urn:p> (1 <x'> {} ') }}", "(".repeat(100_000)),
        filtered("1-".repeat(500_000) + "1"),
        filtered("!".repeat(500_000) + "true"),
        format!("INSERT {{}} WHERE {}", "{".repeat(100_000)),
        format!("INSERT DATA {{ <> <urn:p> {} }}", "[ <urn:p> ".repeat(100_000)),
        format!("INSERT {{}} WHERE {{ {} {{}} }}", "{} UNION ".repeat(100_000)),
        format!("INSERT {{}} WHERE {{ ?s {}<urn:p> ?o }}", "<urn:p>|".repeat(100_000)),
        format!("PREFIX a: <urn:{}> INSERT DATA {{ <> a: {} 1 }}", "x".repeat(1 << 20), "a:,".repeat(500_000)),
        format!("{} INSERT DATA {{}}", "BASE <a/> ".repeat(100_000)),
    ] {
        assert!(matches!(update(&text), Err(Doubt::Effect(cause)) if cause.contains("intricate")), "{text:.80}");
    }
}

#[test]
fn an_update_just_within_the_bounds_is_parsed() {
    let filtered = |expression: String| format!("INSERT {{ <> <urn:p> 1 }} WHERE {{ FILTER ({expression}) }}");
    assert_eq!(update(&filtered("1-".repeat(3_000) + "1")), Ok(()));
    assert_eq!(update(&filtered("str(".repeat(9) + "1" + &")".repeat(9))), Ok(()));
    assert_eq!(update(&format!("INSERT {{}} WHERE {{ {} {{}} }}", "{} UNION ".repeat(3_000))), Ok(()));
}

#[test]
fn an_update_that_may_fetch_is_told_from_one_that_is_only_unknown() {
    for text in [
        "LOAD <http://127.0.0.1:9/>",
        "INSERT { <> <urn:p> ?o } WHERE { FILTER EXISTS { SERVICE <http://127.0.0.1:9/> { ?s ?p ?o } } }",
        "INSERT { <> <urn:p> ?o } WHERE { BIND (<java:a.B>() AS ?o) }",
        r"\u004cOAD <http://127.0.0.1:9/>",
    ] {
        assert!(matches!(update(text), Err(Doubt::Reach(_))), "{text}");
    }
    for text in ["nonsense", r#"INSERT DATA { <> <urn:p> "a\u0022 ; <urn:q> \u0022b" }"#] {
        assert!(matches!(update(text), Err(Doubt::Effect(_))), "{text}");
    }
}

#[test]
fn a_small_body_cannot_spell_a_huge_graph() {
    let long = "x".repeat(1 << 20);
    let terms: Vec<_> = (0..50_000).map(|number| format!(r#""t{number}": "t{}:x""#, number + 1)).collect();
    for (text, syntax) in [
        (format!("@prefix a: <urn:{long}> . <> a: {} 1 .", "a:,".repeat(500_000)), Syntax::Turtle),
        (format!(r#"{{"@id": "urn:{long}", "urn:p": [{}1]}}"#, "1,".repeat(500_000)), Syntax::JsonLd),
        (format!(r#"{{"@context": {{{}}}}}"#, terms.join(",")), Syntax::JsonLd),
    ] {
        assert!(matches!(graph(&text, syntax), Err(Doubt::Effect(_))), "{text:.80}");
    }
    let entity = "<!DOCTYPE r [<!ENTITY a 'b'>]><r/>";
    assert!(matches!(graph(entity, Syntax::RdfXml), Err(Doubt::Reach(_))));
}
