//! The cases a second of `sigcodec check`, on its own codec and through an adapter.

use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process::{Sigcodec, output};
use crate::table::{self, ratio, whole};

/// The cases of a run, and its seconds. With `is_against`, the build is its own adapter.
fn run_of(sigcodec: &Sigcodec, flags: &str, is_against: bool) -> Result<[f64; 2]> {
    let mut command = sigcodec.command(&format!("check --json {flags}"));
    if is_against {
        let adapter = format!("'{}' adapter", sigcodec.path().display());
        command.args(["--against", &adapter]);
    }
    let start = Instant::now();
    let report: Value = output(&mut command)?.parse()?;
    let cases = report["cases"]
        .as_f64()
        .context("the report counts no cases")?;
    Ok([cases, start.elapsed().as_secs_f64()])
}

pub fn run() -> Result<()> {
    let (sigcodec, earlier) = (Sigcodec::build()?, Sigcodec::earlier());
    let columns = [
        "Run",
        "Cases",
        "Seconds",
        "Cases a second",
        "Earlier, seconds",
        "Rate ÷ earlier",
    ];
    table::heading("The conformance suite", &columns);
    for (name, flags, is_against) in [
        ("`check`, one core", "--jobs 1", false),
        ("`check`, two cores", "--jobs 2", false),
        ("`check --against`, `camel4`", "--variant camel4", true),
        (
            "`check --against --fuzz 5`, `camel4`",
            "--variant camel4 --fuzz 5",
            true,
        ),
    ] {
        let [cases, seconds] = run_of(&sigcodec, flags, is_against)?;
        let rate = cases / seconds;
        let mut cells = vec![whole(cases), format!("{seconds:.1}"), whole(rate)];
        if let Some(earlier) = &earlier {
            let [cases, seconds] = run_of(earlier, flags, is_against)?;
            cells.extend([format!("{seconds:.1}"), ratio(rate * seconds / cases)]);
        }
        table::row(name, cells);
    }
    Ok(())
}
