//! This process's resident memory, as Linux counts it.

use std::fs;

use anyhow::{Context, Result};

/// By how many MiB resident memory rose, at its highest, while `work` ran.
pub fn peak_growth_mib(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    // proc(5): this sets the peak back to the present figure.
    fs::write("/proc/self/clear_refs", "5").context("cannot reset the peak of resident memory")?;
    let before = peak_mib()?;
    work()?;
    Ok(peak_mib()? - before)
}

fn peak_mib() -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"));
    Ok(peak.context("/proc/self/status has no VmHWM")?.parse::<f64>()? / 1024.0)
}
