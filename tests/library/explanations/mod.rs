//! What explanations say, word for word.

mod facts;
mod first_sentence;
mod sources;

use trilby::{Request, category};

use crate::{outcome, with_policies};

fn subject_with(values: &[(&str, &str)]) -> Request {
    values.iter().fold(Request::new(), |request, (id, value)| request.with(category::SUBJECT, id, *value))
}

fn summary(policy: String, request: Request) -> String {
    let pdp = with_policies(&[policy]).build().unwrap();
    outcome(&pdp, &request.explain()).explanation().unwrap().summary().to_owned()
}
