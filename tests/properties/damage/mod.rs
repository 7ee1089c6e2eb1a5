//! Damaged input never panics, and every refusal says why.
//!
//! Damage may leave a document valid, so most of these tests accept either outcome. Each asserts
//! that it met both, or else its damage would be too light or too heavy to reach much code.

mod harm;
mod nesting;

use std::fmt::Display;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use fastrand::Rng;
use trilby::{AccessRequest, Pdp, Repository, Request, StatusCode};

use crate::engine::{self, Engine, wait};
use crate::generate::{self, pick};
use crate::response::Summary;
use crate::write::request::Dialect;
use crate::{seeds, write};

/// How many damaged copies are made of one sound document.
const COPIES: usize = 10;

const TURTLE: &str = r#"@prefix authz: <http://fedora.info/definitions/v4/authorization#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
<info:fedora/maps> a <http://example.org/Collection> ;
    <http://example.org/title> "Cartes anciennes"@fr , """Old "maps\"""" ;
    <http://example.org/opens> "2030-01-31"^^xsd:date ;
    authz:assignment [ authz:principal "EVERYONE" ; authz:role "reader" ] ,
        [ authz:principal "ada" ; authz:role "admin" ] .
<info:fedora/maps/1> authz:policy <info:fedora/policies/Maps> ; <http://example.org/sheets> ( 1 2.5 true ) .
<info:fedora/maps/fcr:acl#staff> a <http://www.w3.org/ns/auth/acl#Authorization> .
<info:fedora/policies/Maps> <urn:trilby:content> "PFBvbGljeVNldC8+"^^xsd:base64Binary .
"#;

const PATHS: [&str; 7] = [
    "/A/Q/R",
    "info:fedora/B/T/caf%C3%A9",
    "/{}A/{http://example.org/ns}title",
    "/tx:83e34464-144e-43d9-af13-b3464a1fb9b5/A/1",
    "/A/1/fcr:metadata#part",
    "/B/fcr:acl",
    "/B/T/fcr:versions/first/図書館",
];

#[test]
fn a_damaged_policy_is_refused_with_a_message_or_can_decide() {
    let tally = Tally::default();
    seeds::check(60, |rng| {
        let document = write::policy::xml(generate::store(rng, 3).root());
        let request = engine::parsed(&generate::situation(rng), Dialect::Json);
        for _ in 0..COPIES {
            let damaged =
                if rng.u8(..4) == 0 { harm::bytes(rng, document.as_bytes()) } else { harm::xml(rng, &document) };
            let _shown = ShownOnPanic(&damaged);
            if let Some(pdp) = tally.note(Pdp::builder().policy_xml("damaged.xml", damaged.clone()).build()) {
                for outcome in wait(pdp.decide(&request)).outcomes() {
                    outcome.status().into_iter().for_each(assert_says_why);
                }
            }
        }
    });
    tally.assert_met_both();
}

#[test]
fn a_damaged_request_gets_a_well_formed_response() {
    let tally = Tally::default();
    seeds::check(100, |rng| {
        let engine = Engine::load(&generate::store(rng, 2));
        let situation = generate::situation(rng);
        engine.script(&situation);
        let dialect = pick(rng, &[Dialect::Xml1, Dialect::Xml2, Dialect::Xml3, Dialect::Json, Dialect::Json]);
        let mut attributes = write::request::written(&situation);
        attributes.truncate(5);
        // What is echoed goes through the response writer too.
        attributes.iter_mut().for_each(|attribute| attribute.include_in_result = rng.bool());
        let document = dialect.write(&attributes);
        for _ in 0..3 * COPIES {
            let damaged = damaged_request(rng, dialect, &document);
            let _shown = ShownOnPanic(&damaged);
            let response = Summary::read(&wait(engine.pdp.decide_document(&damaged)));
            assert!(!response.decisions.is_empty(), "{response:?}");
            if tally.note(Request::parse(&damaged)).is_none() {
                assert_syntax_error(&response);
            }
        }
    });
    tally.assert_met_both();
}

fn damaged_request(rng: &mut Rng, dialect: Dialect, document: &str) -> Vec<u8> {
    match dialect {
        _ if rng.bool() => harm::bytes(rng, document.as_bytes()),
        Dialect::Json => harm::json(rng, document),
        _ => harm::xml(rng, document),
    }
}

/// What was cut off might have been the attribute that a Deny rule looks for.
#[test]
fn a_truncated_request_is_never_permitted() {
    let pdp = engine::permitting_all();
    let decide = |request: &[u8]| Summary::read(&wait(pdp.decide_document(request)));
    seeds::check(3_000, |rng| {
        let mut attributes = write::request::written(&generate::situation(rng));
        attributes.truncate(2);
        for dialect in Dialect::ALL {
            let document = dialect.write(&attributes);
            let whole = document.trim_end().as_bytes();
            assert_eq!(decide(whole).decisions, ["Permit"], "{document}");
            for length in 0..whole.len() {
                let _shown = ShownOnPanic(&whole[..length]);
                assert_syntax_error(&decide(&whole[..length]));
            }
        }
    });
}

#[test]
fn damaged_turtle_is_refused_with_a_message_or_can_be_used() {
    Repository::from_turtle(TURTLE.as_bytes()).expect("it starts out sound");
    let tally = Tally::default();
    seeds::check(20, |rng| {
        let separator = pick(rng, &['\n', ' ']);
        let damaged =
            if rng.bool() { harm::bytes(rng, TURTLE.as_bytes()) } else { harm::separated(rng, TURTLE, separator) };
        let _shown = ShownOnPanic(&damaged);
        if let Some(repository) = tally.note(Repository::from_turtle(&damaged)) {
            let pdp = Pdp::builder().repository(repository).build().unwrap();
            for (action, path) in [("read", "/maps/1"), ("remove", "/maps")] {
                let request = AccessRequest::new(action, path).user("ada");
                let authorization = wait(pdp.authorize(&request)).expect("the request is sound");
                authorization.status().into_iter().for_each(assert_says_why);
            }
        }
    });
    tally.assert_met_both();
}

#[test]
fn a_damaged_path_is_refused_with_a_message_or_gives_a_stranger_no_right_to_write() {
    let pdp = Pdp::builder().repository(Repository::demo()).build().unwrap();
    let tally = Tally::default();
    seeds::check(2, |rng| {
        let sound = pick(rng, &PATHS);
        let damaged =
            if rng.u8(..4) == 0 { harm::separated(rng, sound, '/') } else { harm::bytes(rng, sound.as_bytes()) };
        let _shown = ShownOnPanic(&damaged);
        let action = pick(rng, &["add_node", "set_property", "remove"]);
        let request = AccessRequest::new(action, &*String::from_utf8_lossy(&damaged)).user("stranger");
        if let Some(authorization) = tally.note(wait(pdp.authorize(&request))) {
            assert!(!authorization.is_allowed(), "`{action}` was allowed");
        }
    });
    tally.assert_met_both();
}

fn assert_syntax_error(response: &Summary) {
    assert_eq!(response.decisions, ["Indeterminate"], "{response:?}");
    assert_eq!(response.codes, [StatusCode::SyntaxError.uri()], "{response:?}");
    assert_says_why(response.messages.concat());
}

fn assert_says_why(refusal: impl Display) {
    let message = refusal.to_string();
    assert!(message.split_whitespace().count() >= 2, "{message:?} explains nothing");
}

/// Counts what was accepted and what was refused.
#[derive(Default)]
struct Tally {
    accepted: AtomicU64,
    refused: AtomicU64,
}

impl Tally {
    fn note<T>(&self, result: Result<T, impl Display>) -> Option<T> {
        let counter = if result.is_ok() { &self.accepted } else { &self.refused };
        counter.fetch_add(1, Ordering::Relaxed);
        result.map_err(assert_says_why).ok()
    }

    fn assert_met_both(self) {
        let (accepted, refused) = (self.accepted.into_inner(), self.refused.into_inner());
        println!("{accepted} accepted, {refused} refused");
        // A short run, such as the repeat of one seed, says nothing about shares.
        let total = accepted + refused;
        assert!(accepted.min(refused) >= total / 20 || total < 200, "nearly all had the same outcome");
    }
}

/// Prints the input that was being read, wherever the panic comes from.
struct ShownOnPanic<'a>(&'a [u8]);

impl Drop for ShownOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("input: b\"{}\"", self.0.escape_ascii());
        }
    }
}
