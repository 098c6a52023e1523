//! What every function that judges does with its report, as the command's flags do.

use std::io::Write;
use std::path::{Path, PathBuf};

use pyo3::exceptions::{PyFileExistsError, PyValueError};
use pyo3::prelude::*;
use serde_json::{Value, json};
use sigcodec_capture::text::read_to_string;
use sigcodec_conformance::files::{Draft, FileKind};
use sigcodec_conformance::{Baseline, Gate, Report};

/// The package's `Judging`.
#[derive(FromPyObject)]
pub struct Judging {
    baseline: Option<PathBuf>,
    write_baseline: Option<PathBuf>,
    only: Vec<String>,
    skip: Vec<String>,
    strict: bool,
}

/// The gate, and the baseline's file. It is opened before the run, so that a wrong path does not
/// cost it.
pub struct Reporting {
    pub gate: Gate,
    baseline: Option<Draft>,
    accepts_all: bool,
}

fn read(path: &Path) -> PyResult<Baseline> {
    let text = read_to_string(&std::fs::read(path)?[..]);
    let text = text.map_err(|error| PyValueError::new_err(format!("{}: {error}", path.display())));
    Ok(Baseline::parse(&text?))
}

impl Judging {
    /// `forms` are patterns for all the ids that the run can give.
    pub fn open(
        &self,
        forms: &[impl AsRef<str>],
        catalogue: &sigcodec::Catalogue,
    ) -> PyResult<Reporting> {
        let target = self.write_baseline.as_deref();
        if let Some(objection) = target.and_then(|path| FileKind::Baseline.objection(path)) {
            return Err(PyFileExistsError::new_err(objection));
        }
        // A baseline that is written again keeps its reasons.
        let rewritten = target.filter(|path| path.is_file());
        let known = self.baseline.as_deref().or(rewritten).map(read);
        let gate = Gate::new().baseline(known.transpose()?.unwrap_or_default());
        let gate = self.only.iter().fold(gate, |gate, one| gate.only(one));
        let gate = self.skip.iter().fold(gate, |gate, one| gate.skip(one));
        gate.check_patterns(forms, catalogue)
            .map_err(PyValueError::new_err)?;
        Ok(Reporting {
            gate: gate.strict(self.strict),
            baseline: target.map(Draft::create).transpose()?,
            accepts_all: self.baseline.is_none(),
        })
    }
}

impl Reporting {
    /// Writes the baseline, and gives the fields of the package's `Report`.
    pub fn deliver(self, report: Report) -> PyResult<Value> {
        let mut report = report.gated(self.gate);
        if let Some(mut file) = self.baseline.filter(|_| report.has_tested()) {
            file.write_all(report.baseline().to_string().as_bytes())?;
            file.finish()?;
            if self.accepts_all {
                report = report.accepted();
            }
        }
        let mut json = report.to_json();
        Ok(json!({
            "passed": report.passed(),
            "findings": json["findings"].take(),
            "stale": json["stale"].take(),
            "doubts": json["doubts"].take(),
            "notes": json["notes"].take(),
            "text": report.to_string(),
            "junit": report.to_junit(),
            "html": report.to_html(),
        }))
    }
}
