//! Keeps the generator honest. Two engines that only ever said NotApplicable would agree too.

use trilby::{Decision, StatusCode};

use crate::answer::Answer;
use crate::seeds::DEFAULT_CASES;

/// A kind of answer, and the least share of all answers that it must have, in percent.
type Kind = (&'static str, f64, fn(&Answer) -> bool);

const KINDS: [Kind; 9] = [
    ("Permit", 12.0, |answer| answer.decision == Decision::Permit),
    ("Deny", 12.0, |answer| answer.decision == Decision::Deny),
    ("NotApplicable", 12.0, |answer| answer.decision == Decision::NotApplicable),
    ("Indeterminate", 12.0, |answer| answer.decision == Decision::Indeterminate),
    ("missing-attribute", 2.0, |answer| answer.code == Some(StatusCode::MissingAttribute)),
    ("processing-error", 2.0, |answer| answer.code == Some(StatusCode::ProcessingError)),
    ("syntax-error", 1.0, |answer| answer.code == Some(StatusCode::SyntaxError)),
    ("obligations", 8.0, |answer| !answer.obligations.is_empty()),
    ("advice", 5.0, |answer| !answer.advice.is_empty()),
];

#[derive(Default)]
pub struct Coverage {
    cases: u64,
    of_each_kind: [u64; KINDS.len()],
}

impl Coverage {
    pub fn count(&mut self, answer: &Answer) {
        self.cases += 1;
        for (count, (_, _, is_of_kind)) in self.of_each_kind.iter_mut().zip(KINDS) {
            *count += u64::from(is_of_kind(answer));
        }
    }

    pub fn assert_fair(&self) {
        println!("{} cases agree", self.cases);
        for (count, (name, least, _)) in self.of_each_kind.into_iter().zip(KINDS) {
            let share = 100.0 * count as f64 / self.cases as f64;
            println!("{share:5.1}% {name}");
            // A short run, such as the repeat of one seed, says nothing about shares.
            assert!(share >= least || self.cases < DEFAULT_CASES, "fewer than {least}% of the answers have {name}");
        }
    }
}
