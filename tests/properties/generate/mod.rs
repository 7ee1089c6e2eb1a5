//! Makes well-typed policies, and requests that suit them, from a seed.

mod expression;
mod policy;
mod predicate;
mod probe;
mod shortcuts;
mod situation;
mod target;
pub mod text;
mod vocabulary;

use fastrand::Rng;
pub use situation::situation;
pub use vocabulary::FINDABLE;

use self::expression::Remembered;
use self::vocabulary::{ISSUERS, KEYS};
use crate::model::{Designator, Document, Key, Store, Type, Version};

/// Policies with about `size` rules, policies and references in all.
pub fn store(rng: &mut Rng, size: usize) -> Store {
    let mut generator = Generator::new(rng);
    generator.document(size, policy::Place::ROOT);
    if generator.chance(20) {
        generator.probe_indeterminate();
    }
    Store { documents: generator.documents }
}

/// One document of a shape that invites shortcuts.
pub fn inviting_shortcuts(rng: &mut Rng) -> Store {
    let mut generator = Generator::new(rng);
    let policy = match generator.rng.u8(..10) {
        0..3 => generator.nest(3),
        3..7 => {
            let effect = generator.effect();
            generator.leaning(3, effect)
        }
        _ => generator.echoing_policies(),
    };
    Store { documents: vec![Document::new(Version::V3, policy)] }
}

/// A policy with one expression and nothing that could hide its value.
pub fn lone_expression(rng: &mut Rng) -> Store {
    let mut generator = Generator::new(rng);
    generator.probe_expression();
    Store { documents: generator.documents }
}

/// How often one store uses each feature, in percent.
///
/// They differ between stores because features hide each other: one even mixture would seldom
/// give a wide node that is all equality tests, or a deep tree without an error in it.
struct Habits {
    /// The attributes that most tests are about, as in real policies.
    favourites: Vec<Key>,
    must_be_present: u8,
    issuer: u8,
    /// Of matches, those that are not equality tests.
    inequality: u8,
    /// Of rules with a target, those that have a condition too.
    condition: u8,
    /// Of conditions, those that are more than equality tests.
    intricate: u8,
    /// Of conditions, those that are an `and` of small tests, which other rules may repeat.
    conjunction: u8,
    /// Of constant bags, those with twenty values or more.
    large_bag: u8,
    directives: u8,
    permit: u8,
    reference: u8,
    dangling: u8,
    version_2: u8,
}

impl Habits {
    fn random(rng: &mut Rng) -> Self {
        Self {
            favourites: (0..rng.usize(1..=4)).map(|_| pick(rng, &KEYS)).collect(),
            must_be_present: pick(rng, &[0, 10, 30, 70]),
            issuer: pick(rng, &[0, 0, 5, 25]),
            inequality: pick(rng, &[0, 10, 30, 90]),
            condition: pick(rng, &[10, 35, 90]),
            conjunction: pick(rng, &[0, 0, 20, 80]),
            large_bag: pick(rng, &[0, 10, 10, 50]),
            intricate: pick(rng, &[0, 10, 50, 90]),
            directives: pick(rng, &[10, 40, 80]),
            permit: pick(rng, &[15, 50, 50, 85]),
            reference: pick(rng, &[0, 25, 70]),
            dangling: pick(rng, &[0, 0, 15]),
            version_2: pick(rng, &[0, 0, 0, 40, 100]),
        }
    }
}

struct Generator<'r> {
    rng: &'r mut Rng,
    habits: Habits,
    /// That of the document being made.
    version: Version,
    /// How many variables are in scope.
    variables: usize,
    remembered: Vec<Remembered>,
    /// The finished ones. A reference can only be to one of them, so there are no cycles.
    documents: Vec<Document>,
    ids: usize,
}

impl<'r> Generator<'r> {
    fn new(rng: &'r mut Rng) -> Self {
        let habits = Habits::random(rng);
        Self { rng, habits, version: Version::V3, variables: 0, remembered: Vec::new(), documents: Vec::new(), ids: 0 }
    }

    fn chance(&mut self, percent: u8) -> bool {
        chance(self.rng, percent)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        pick(self.rng, choices)
    }

    /// Between `fewest` and `most` things.
    fn several<T>(&mut self, fewest: usize, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.rng.usize(fewest..=most)).map(|_| make(self)).collect()
    }

    fn fresh_id(&mut self, kind: &str) -> String {
        self.ids += 1;
        format!("urn:test:{kind}:{}", self.ids)
    }

    /// An attribute that suits, and if possible most often a favourite.
    fn key(&mut self, suits: impl Fn(&Key) -> bool) -> Key {
        let mut choices: Vec<Key> = self.habits.favourites.iter().copied().filter(&suits).collect();
        if choices.is_empty() || self.chance(10) {
            choices = KEYS.into_iter().filter(suits).collect();
        }
        self.pick(&choices)
    }

    fn designator(&mut self, key: Key) -> Designator {
        let issuer = self.chance(self.habits.issuer).then(|| self.pick(&ISSUERS));
        Designator { key, issuer, must_be_present: self.chance(self.habits.must_be_present) }
    }

    /// A type that attributes have, with the commoner ones more often.
    fn data_type(&mut self) -> Type {
        use Type::{Boolean, Date, DateTime, Double, Integer, String, Uri};
        self.pick(&[String, String, String, Integer, Integer, Integer, Double, Double, Date, DateTime, Uri, Boolean])
    }
}

pub fn chance(rng: &mut Rng, percent: u8) -> bool {
    rng.u8(..100) < percent
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
