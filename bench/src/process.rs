//! Child processes. Under the name `trilby` this program is Trilby's own, so one release build serves for both.

use std::env;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

const TRILBY: &str = "trilby";

pub fn was_started_as_trilby() -> bool {
    env::args_os().next().is_some_and(|name| name == TRILBY)
}

pub fn this_program() -> Result<Command> {
    Ok(Command::new(env::current_exe().context("cannot find this program's file")?))
}

/// The `trilby` program, with no setting from the caller's environment.
pub fn trilby() -> Result<Command> {
    let mut command = this_program()?;
    command.arg0(TRILBY);
    for (name, _) in env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"TRILBY_")) {
        command.env_remove(name);
    }
    Ok(command)
}

/// A script in this package's folder.
pub fn script(name: &str) -> Command {
    Command::new(Path::new(env!("CARGO_MANIFEST_DIR")).join(name))
}

/// Runs `command` to its end and gives what it printed. Its complaints go to our standard error.
pub fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed ({})", output.status);
    String::from_utf8(output.stdout).with_context(|| format!("{command:?} did not print text"))
}
