//! The compiled engine, with its index and its optimiser, answers as the plain interpreter does.

mod coverage;
mod shrink;

use std::sync::Mutex;

use self::coverage::Coverage;
use crate::answer::Answer;
use crate::engine::Engine;
use crate::model::{Situation, Store};
use crate::write::request::Dialect;
use crate::{generate, interpreter, seeds, write};

/// Loading policies costs far more than deciding.
const REQUESTS_PER_STORE: u64 = 20;

#[test]
fn the_engine_answers_as_the_interpreter_does() {
    let coverage = Mutex::new(Coverage::default());
    seeds::check(REQUESTS_PER_STORE, |rng| {
        // In a small store, every expression bears on the answer. A large one has wide nodes.
        let size = generate::pick(rng, &[1, 2, 4, 8, 12, 20, 40, 70]);
        let store = generate::store(rng, size);
        let engine = Engine::load(&store);
        for _ in 0..REQUESTS_PER_STORE {
            let situation = generate::situation(rng);
            let expected = interpreted(&store, &situation);
            assert!(engine.decide(&situation) == expected, "{}", difference(&store, &situation));
            coverage.lock().unwrap().count(&expected);
        }
    });
    coverage.into_inner().unwrap().assert_fair();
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
