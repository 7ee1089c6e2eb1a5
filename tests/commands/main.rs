//! The `trilby` program, as a user runs it.

mod asking;
mod check;
mod completions;
mod configuration;
mod conformance;
mod filter;
mod finders;
mod saved_files;
mod store;
mod suites;
#[path = "../support/mod.rs"]
mod support;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// What a command did.
#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

/// Runs a shell-like line in `folder`. Words such as `TRILBY_ROOT=x` at its start are variables.
fn run(folder: impl AsRef<Path>, line: &str) -> Ran {
    run_with_input(folder, line, "")
}

fn run_with_input(folder: impl AsRef<Path>, line: &str, input: &str) -> Ran {
    let words = shlex::split(line).unwrap();
    let (variables, arguments) = words.split_at(words.iter().take_while(|word| word.starts_with("TRILBY_")).count());
    let mut command = Command::new(env!("CARGO_BIN_EXE_trilby"));
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("TRILBY_")) {
        command.env_remove(name);
    }
    command.envs(variables.iter().map(|word| word.split_once('=').unwrap())).args(arguments).current_dir(&folder);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Ran {
    /// Checks the exit status and what was said, on standard error if the command could not run.
    #[track_caller]
    fn gives(self, status: i32, parts: &[&str]) -> String {
        assert_eq!(self.status, status, "\n{}{}", self.out, self.err);
        support::assert_mentions(if status == 2 { &self.err } else { &self.out }, parts);
        self.out
    }
}
