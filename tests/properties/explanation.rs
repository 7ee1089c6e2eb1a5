//! Asking why changes no answer, and the rule that is named is the one that the plain interpreter decides by.

use crate::engine::Engine;
use crate::write::request::Dialect;
use crate::{generate, interpreter, seeds, write};

const REQUESTS_PER_STORE: u64 = 20;

#[test]
fn names_the_deciding_rule() {
    seeds::check(REQUESTS_PER_STORE, |rng| {
        let size = generate::pick(rng, &[2, 4, 8, 12, 40]);
        let store = if rng.bool() { generate::store(rng, size) } else { generate::inviting_shortcuts(rng) };
        let engine = Engine::load(&store);
        for _ in 0..REQUESTS_PER_STORE {
            let situation = generate::situation(rng);
            let verdict = interpreter::decide(&store, &situation);
            let rule = verdict.decided_by.map(String::from);
            assert_eq!(
                engine.explain(&situation),
                (verdict.into(), rule),
                "\n{}\n{}",
                write::policy::listing(&store),
                Dialect::Xml3.write(&write::request::written(&situation))
            );
        }
    });
}
