//! The Python package beside pycrate. Both must be installed.

use std::process::Command;

use anyhow::{Context, Result};
use sigcodec::hex;

use crate::messages;
use crate::process::{output, repository};
use crate::table::{self, ratio};

pub fn run() -> Result<()> {
    table::heading(
        "From octets to a dict, in microseconds",
        &["Message", "sigcodec", "pycrate", "pycrate ÷ sigcodec"],
    );
    for sample in [messages::event_report()?, messages::initial_dp()?] {
        let mut python = Command::new("python3");
        python.arg(repository().join("peers/dict_pycrate.py"));
        python.arg(sample.schema.variant());
        python.args([
            sample.schema.code().to_string(),
            hex::encode(&sample.octets),
        ]);
        let seconds = output(&mut python)?;
        let (ours, theirs) = seconds.trim().split_once(' ').context("no times")?;
        let (ours, theirs): (f64, f64) = (ours.parse()?, theirs.parse()?);
        let times = [ours, theirs].map(|seconds| format!("{:.1}", seconds * 1e6));
        table::row(sample.name, times.into_iter().chain([ratio(theirs / ours)]));
    }
    Ok(())
}
