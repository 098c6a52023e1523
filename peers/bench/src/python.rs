//! The Python package beside pycrate. Both must be installed.

use std::process::Command;

use anyhow::{Result, bail};
use sigcodec::hex;

use crate::messages;
use crate::process::{output, repository};
use crate::table::{self, ratio};

pub fn run() -> Result<()> {
    table::heading(
        "The Python package, in microseconds",
        &["Work", "sigcodec", "pycrate", "pycrate ÷ sigcodec"],
    );
    for sample in [messages::event_report()?, messages::initial_dp()?] {
        let mut python = Command::new("python3");
        python.arg(repository().join("peers/dict_pycrate.py"));
        python.arg(sample.schema.variant());
        python.args([
            sample.schema.code().to_string(),
            hex::encode(&sample.octets),
        ]);
        for line in output(&mut python)?.lines() {
            let [function, ours, theirs] = Vec::from_iter(line.split(' '))[..] else {
                bail!("no times in `{line}`");
            };
            let (ours, theirs): (f64, f64) = (ours.parse()?, theirs.parse()?);
            let times = [ours, theirs].map(|seconds| format!("{:.1}", seconds * 1e6));
            let work = format!("`{function}`, {}", sample.name);
            table::row(&work, times.into_iter().chain([ratio(theirs / ours)]));
        }
    }
    Ok(())
}
