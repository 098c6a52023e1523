//! `sigcodec check --mutants`

use sigcodec_conformance::Suite;

use crate::failure::{Failure, Outcome};
use crate::reporting::{print, verdict};

pub fn run(suite: &Suite<'_>, json: bool) -> Outcome {
    let Some(strength) = suite.mutants() else {
        return Err(Failure::Usage(
            "--mutants needs a documented operation, such as EventReportBCSM --variant cs1".into(),
        ));
    };
    let text = if json {
        strength.to_json().to_string()
    } else {
        strength.to_string()
    };
    verdict(print(&text), strength.passed())
}
