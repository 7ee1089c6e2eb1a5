//! `trilby serve` as a child process, for settings that the library does not have.

use std::fs::{self, File};
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use crate::process;

/// Serves until it is dropped.
pub struct Program(Child);

impl Program {
    /// What it says goes to the file `said`.
    pub fn start(said: &Path, settings: impl FnOnce(&mut Command) -> &mut Command) -> Result<(Self, SocketAddr)> {
        let mut command = process::trilby()?;
        settings(command.args(["serve", "--listen", "127.0.0.1:0"])).stderr(File::create(said)?);
        let mut program = Self(command.spawn().context("cannot start trilby serve")?);
        loop {
            let text = fs::read_to_string(said)?;
            if let Some((address, _)) = text.split_once("listening on ").and_then(|(_, rest)| rest.split_once('\n')) {
                return Ok((program, address.parse()?));
            } else if program.0.try_wait()?.is_some() {
                bail!("trilby serve has ended: {text}");
            }
            sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}
