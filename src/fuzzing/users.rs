use std::collections::BTreeSet;

use clap::ValueEnum;

use crate::server::callers::{Digest, parse_users};

/// The first byte picks `--users-digest`, and the rest is a users file. Its line ends must make no difference.
pub fn users(input: &[u8]) {
    let Some((choice, file)) = input.split_first() else { return };
    let digest = Digest::value_variants().get(usize::from(choice % 16)).copied();
    let names = |file: &[u8]| Some(parse_users(file, digest).ok()?.into_keys().collect::<BTreeSet<_>>());
    let found = names(file);
    assert!(found.iter().flatten().all(|name| !name.is_empty()), "a user has no name");
    if let Ok(text) = str::from_utf8(file)
        && !text.contains(['\r', '\0'])
    {
        assert_eq!(names(text.replace('\n', "\r\n").as_bytes()), found);
    }
}
