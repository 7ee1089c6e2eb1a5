//! For every case in `conformance/`, the explanation names the rule that the plain interpreter decides by.
//!
//! The interpreter goes by its own reading of the policies and the policy links. From Trilby it
//! takes only attributes: those of each individual request, and what the finders say to a [`probe`].

mod account;
mod case;
mod exchange;
mod probe;
mod table;
mod tree;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use trilby::Decision;

use self::case::Case;

/// One of Trilby's answers beside the interpreter's.
struct Comparison {
    explained: Ruling,
    interpreted: Ruling,
}

#[derive(Debug, PartialEq)]
struct Ruling {
    decision: Decision,
    /// A [rule's label](crate::read::rule_label), or the id of a policy that decides without a rule.
    decided_by: Option<String>,
}

impl Comparison {
    /// For an answer that is given before any policy is asked.
    fn without_policy(explained: Ruling, due: Decision) -> Self {
        Self { explained, interpreted: Ruling { decision: due, decided_by: None } }
    }
}

#[test]
fn every_explanation_names_the_deciding_rule() {
    let mut tests = Vec::new();
    for folder in case::folders() {
        let case = Case::load(&folder);
        tests.extend(table::compare(&case, &folder.join("Access.txt")));
        for request in entries(&folder).iter().filter(|file| file_name(file).starts_with("Request")) {
            tests.push((request.display().to_string(), exchange::compare(&case, request)));
        }
    }

    let mut differences = Vec::new();
    for (name, comparisons) in &tests {
        assert!(!comparisons.is_empty(), "{name}: nothing was compared");
        for Comparison { explained, interpreted } in comparisons.iter().filter(|one| one.explained != one.interpreted) {
            differences.push(format!("{name}\n  Trilby:      {explained:?}\n  interpreter: {interpreted:?}"));
        }
    }
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
    let counted = format!("{} passed, 0 failed\n", tests.len());
    assert_eq!(trilby(&["conformance", "conformance"]), counted, "a case was left out, or fails");

    let named: Vec<_> = tests.iter().flat_map(|(_, all)| all).map(|one| one.explained.decided_by.as_deref()).collect();
    let by_rule = named.iter().flatten().filter(|name| name.starts_with("rule ")).count();
    println!("{} cases, {} answers, {by_rule} of them decided by a rule", tests.len(), named.len());
}

/// What the program prints.
fn trilby(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_trilby")).args(arguments).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

/// Nothing if there is no such folder.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn file_name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}
