//! `sigcodec check` on one core and on two.

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{Sigcodec, output, race};
use crate::table::{self, milliseconds, ratio, whole};

pub fn run() -> Result<()> {
    let sigcodec = Sigcodec::build()?;
    let check = |jobs| sigcodec.command(&format!("check --json --jobs {jobs}"));
    let cases = |jobs| -> Result<f64> {
        let report: Value = output(&mut check(jobs))?.parse()?;
        report["cases"]
            .as_f64()
            .context("the report counts no cases")
    };
    let count = cases(1)?;
    ensure!(count == cases(2)?, "the runs have different cases");
    let [one, two] = race(5, [&mut check(1), &mut check(2)])?;

    table::heading(
        "The conformance suite",
        &["Jobs", "Cases", "ms", "Cases a second", "Speed-up"],
    );
    for (jobs, cost) in [("1", one), ("2", two)] {
        table::row(
            jobs,
            [
                whole(count),
                milliseconds(cost.seconds),
                whole(count / cost.seconds),
                ratio(one.seconds / cost.seconds),
            ],
        );
    }
    Ok(())
}
