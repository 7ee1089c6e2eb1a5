//! Keeps the targets and their seeds in working order between runs of the fuzzer.

use std::path::Path;
use std::{fs, panic};

use super::{body, path, pattern, stomp, users, x500, xml};

type Target = fn(&[u8]);

const TARGETS: [(&str, Target); 7] = [
    ("body", body),
    ("path", path),
    ("pattern", pattern),
    ("stomp", stomp),
    ("users", users),
    ("x500", x500),
    ("xml", xml),
];

#[test]
fn every_seed_passes_its_target() {
    let mut failures = Vec::new();
    for (name, target) in TARGETS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(name);
        let seeds: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(!seeds.is_empty(), "`{name}` has no seeds");
        failures
            .extend(seeds.into_iter().filter(|seed| panic::catch_unwind(|| target(&fs::read(seed).unwrap())).is_err()));
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
