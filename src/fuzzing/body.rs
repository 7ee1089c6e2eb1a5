use std::sync::LazyLock;

use axum::http::Request;

use crate::Limits;
use crate::repository::{Path, Resource};
use crate::server::gateway::body::{Graph, Syntax, check, effect_of_update, read_update};
use crate::server::gateway::names::Names;

const URL: &str = "http://gateway.example/rest/A";

static NAMES: LazyLock<Names> = LazyLock::new(|| {
    let (request, ()) = Request::get(URL).body(()).expect("the URL is valid").into_parts();
    Names::new(&request, &"http://fedora.example/rest".parse().expect("the URL is valid"), None).expect("it has a host")
});

/// The first byte picks a syntax, and the rest is the body of a write through the gateway.
pub fn body(input: &[u8]) {
    match input {
        [b'J', body @ ..] => graph(body, Syntax::JsonLd),
        [b'T', body @ ..] => graph(body, Syntax::Turtle),
        [b'X', body @ ..] => graph(body, Syntax::RdfXml),
        [b'U', body @ ..] => update(body),
        _ => {}
    }
}

/// The Turtle that Fedora is sent in a body's place sets the predicates that were judged, and no others.
fn graph(body: &[u8], syntax: Syntax) {
    let read = |body: &[u8], syntax| Graph::read(Some(body), syntax, URL, &Limits::default());
    let Ok(graph) = read(body, syntax) else { return };
    let turtle = graph.to_turtle(URL, &NAMES);
    let judged = graph.replacing(None, &NAMES);
    if check(&judged).is_ok()
        && let Ok(sent) = read(&turtle, Syntax::Turtle)
    {
        let [judged, sent] = [judged, sent.replacing(None, &NAMES)]
            .map(|change| change.added.known.into_iter().map(|(predicate, _)| predicate).collect::<Vec<_>>());
        assert_eq!(judged, sent, "{}", String::from_utf8_lossy(&turtle));
    }
}

fn update(body: &[u8]) {
    if let Ok(update) = read_update(Some(body), URL, &Limits::default()) {
        check(&effect_of_update(&update, (&Path::ROOT, &Resource::default()), &NAMES)).ok();
    }
}
