//! The policies and requests that `generate.py` writes.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ValueEnum;
use serde::{Serialize, Serializer};

use crate::options::Options;
use crate::process;

/// The id of every workload's top policy set.
pub const ROOT_ID: &str = "root";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Workload {
    Roles,
    Continue,
    Conditions,
    #[value(name = "objects-100")]
    Objects100,
    #[value(name = "objects-1000")]
    Objects1000,
    #[value(name = "objects-10000")]
    Objects10000,
}

impl Workload {
    /// The number of policies, in the workloads that differ in nothing else.
    pub fn policy_count(self) -> Option<u32> {
        match self {
            Self::Roles | Self::Continue | Self::Conditions => None,
            Self::Objects100 => Some(100),
            Self::Objects1000 => Some(1_000),
            Self::Objects10000 => Some(10_000),
        }
    }

    /// The file that this workload is made from, if it needs one that is not there.
    pub fn missing_source(self, options: &Options) -> Option<PathBuf> {
        Some(continue_policy(options)).filter(|file| self == Self::Continue && !file.is_file())
    }

    /// Writes the workload below `scratch`, unless it is there already.
    pub fn generate(self, options: &Options, scratch: &Path) -> Result<Files> {
        let folder = scratch.join(self.to_string());
        if !folder.exists() {
            let mut generator = process::script("generate.py");
            generator.args(["--seed", &options.seed.to_string(), "--continue-policy"]).arg(continue_policy(options));
            process::output_of(generator.arg(scratch).arg(self.to_string()))?;
        }
        Ok(Files { folder })
    }
}

fn continue_policy(options: &Options) -> PathBuf {
    options.shared.join("suites/wild/continue-a/continue-a.xml")
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

impl Serialize for Workload {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A workload on disk.
pub struct Files {
    pub folder: PathBuf,
}

impl Files {
    pub fn policies(&self) -> PathBuf {
        self.folder.join("policies")
    }

    pub fn requests(&self) -> PathBuf {
        self.folder.join("requests.txt")
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Result<String> {
        let file = self.folder.join(name);
        fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))
    }
}
