//! Requests, and what the finder says about them.

use fastrand::Rng;

use super::vocabulary::{self, FINDABLE, ISSUERS, KEYS};
use super::{chance, pick};
use crate::model::{Attribute, Finding, Key, Situation, Value};

/// From complete and single-valued, which gets deep into a policy, to full of gaps and failures.
pub fn situation(rng: &mut Rng) -> Situation {
    let (missing, several) = (pick(rng, &[0, 10, 10, 40]), pick(rng, &[0, 15, 15, 50]));
    let (issued, failing) = (pick(rng, &[0, 0, 0, 0, 0, 60]), pick(rng, &[0, 0, 20, 50]));
    let mut attributes = Vec::new();
    for key in KEYS {
        if chance(rng, if FINDABLE.contains(&key) { 80 } else { missing }) {
            continue;
        }
        // The values of one bag may be spread over several `Attribute` elements (§7.3.3).
        for _ in 0..1 + usize::from(chance(rng, several / 2)) {
            let issuer = chance(rng, issued).then(|| pick(rng, &ISSUERS));
            attributes.push(Attribute { key, issuer, values: values(rng, key, several) });
        }
    }
    rng.shuffle(&mut attributes);
    let findings = FINDABLE.map(|key| {
        let values = if chance(rng, missing) { Vec::new() } else { values(rng, key, several) };
        Finding { key, values: (!chance(rng, failing)).then_some(values), comes_later: rng.bool() }
    });
    Situation { attributes, findings: findings.into() }
}

fn values(rng: &mut Rng, key: Key, several: u8) -> Vec<Value> {
    if !chance(rng, several) {
        vec![vocabulary::value(rng, key.data_type)]
    } else if chance(rng, 5) {
        (0..rng.usize(20..30)).map(|_| vocabulary::rarer_value(rng, key.data_type)).collect()
    } else {
        (0..rng.usize(2..=4)).map(|_| vocabulary::value(rng, key.data_type)).collect()
    }
}
