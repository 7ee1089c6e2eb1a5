//! The way a request is written has no bearing on the answer, only on the way that is written.

use crate::answer::Answer;
use crate::engine::{self, Engine, wait};
use crate::response::Summary;
use crate::write::request::Dialect;
use crate::{generate, interpreter, seeds, write};

#[test]
fn a_request_gets_the_same_answer_in_every_dialect() {
    seeds::check(100, |rng| {
        let store = generate::store(rng, 6);
        let engine = Engine::load(&store);
        for _ in 0..4 {
            let situation = generate::situation(rng);
            let expected = Answer::from(interpreter::decide(&store, &situation));
            engine.script(&situation);
            if let Some(request) = engine::built_in_code(&situation) {
                assert_eq!(engine.answer(&request), expected, "{request:?}\n{}", write::policy::listing(&store));
            }
            for dialect in Dialect::ALL {
                let request = dialect.write(&write::request::written(&situation));
                let case = || format!("\n{request}\n{}", write::policy::listing(&store));
                assert_eq!(engine.answer(&engine::parsed(&situation, dialect)), expected, "{}", case());

                let response = Summary::read(&wait(engine.pdp.decide_document(request.as_bytes())));
                assert_eq!(response.namespace.as_deref(), dialect.namespace(), "{}", case());
                assert_eq!(response.decisions, [expected.decision.to_string()], "{}", case());
                let code = expected.code.map_or("urn:oasis:names:tc:xacml:1.0:status:ok", |code| code.uri());
                assert_eq!(response.codes, [code], "{}", case());
            }
        }
    });
}
