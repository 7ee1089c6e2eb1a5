//! The compiled engine, with its index and its optimiser, answers as the plain interpreter does.

mod coverage;
mod shrink;

use std::sync::Mutex;

use fastrand::Rng;

use self::coverage::Coverage;
use crate::answer::Answer;
use crate::engine::Engine;
use crate::model::{Situation, Store};
use crate::write::request::Dialect;
use crate::{generate, interpreter, seeds, write};

/// Loading policies costs far more than deciding.
const REQUESTS_PER_STORE: u64 = 20;

#[test]
fn on_trees_of_policies() {
    let coverage = Mutex::new(Coverage::default());
    seeds::check(REQUESTS_PER_STORE, |rng| {
        // In a small store, every rule bears on the answer. A large one has wide nodes.
        let size = generate::pick(rng, &[2, 4, 8, 8, 12, 20, 40, 70]);
        let store = generate::store(rng, size);
        let answers = agreed_answers(rng, &store, REQUESTS_PER_STORE);
        let mut coverage = coverage.lock().unwrap();
        answers.iter().for_each(|answer| coverage.count(answer));
    });
    coverage.into_inner().unwrap().assert_fair();
}

#[test]
fn on_lone_expressions() {
    const REQUESTS: u64 = 6;
    seeds::check(REQUESTS, |rng| {
        let store = generate::lone_expression(rng);
        agreed_answers(rng, &store, REQUESTS);
    });
}

#[test]
fn on_shapes_that_invite_shortcuts() {
    seeds::check(REQUESTS_PER_STORE, |rng| {
        let store = generate::inviting_shortcuts(rng);
        agreed_answers(rng, &store, REQUESTS_PER_STORE);
    });
}

/// Puts `count` random requests to both, and panics at the first that they answer differently.
fn agreed_answers(rng: &mut Rng, store: &Store, count: u64) -> Vec<Answer> {
    let engine = Engine::load(store);
    let answer = |_| {
        let situation = generate::situation(rng);
        let expected = interpreted(store, &situation);
        assert!(engine.decide(&situation) == expected, "{}", difference(store, &situation));
        expected
    };
    (0..count).map(answer).collect()
}

fn interpreted(store: &Store, situation: &Situation) -> Answer {
    interpreter::decide(store, situation).into()
}

/// Describes a small case that still shows the difference.
fn difference(store: &Store, situation: &Situation) -> String {
    let answers =
        |store: &Store, situation: &Situation| (Engine::load(store).decide(situation), interpreted(store, situation));
    let (store, situation) = shrink::smallest((store.clone(), situation.clone()), |(store, situation)| {
        let (actual, expected) = answers(store, situation);
        actual != expected
    });
    let (actual, expected) = answers(&store, &situation);
    let findings: Vec<String> = situation.findings.iter().map(|finding| format!("  {finding:?}")).collect();
    format!(
        "the engine differs from the interpreter\n\n\
         policies, the root last:\n{}\nrequest:\n{}\nfinder:\n{}\n\n\
         engine:      {actual:?}\ninterpreter: {expected:?}\n",
        write::policy::listing(&store),
        Dialect::Xml3.write(&write::request::written(&situation)),
        findings.join("\n"),
    )
}
