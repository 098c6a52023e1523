//! Writes an anonymous capture.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use pyo3::exceptions::{PyFileExistsError, PyValueError};
use pyo3::prelude::*;
use serde_json::{Value, json};
use sigcodec::{Catalogue, ErrorKind};
use sigcodec_capture::{AnonymiseError, AnonymousWriter};
use sigcodec_conformance::files::{Draft, FileKind, real_path};

use crate::error::{fault, refusal, warn};
use crate::lines::Tracing;

/// A file whose writing Ctrl-C stops.
struct Interruptible<'a>(&'a mut Draft);

impl Write for Interruptible<'_> {
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        Python::attach(|py| py.check_signals())?;
        self.0.write(octets)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes `output`, and gives the counts of the command's closing line.
pub fn write(
    py: Python<'_>,
    catalogue: &Catalogue,
    tracing: &Tracing,
    output: &Path,
    keep_networks: bool,
    force: bool,
) -> PyResult<Value> {
    let jobs = sigcodec_capture::parallel::cores();
    let mut trace = tracing.trace(catalogue).map_err(refusal)?.jobs(jobs);
    let real = real_path(output)?;
    if (tracing.paths.iter()).any(|path| real_path(path).is_ok_and(|path| path == real)) {
        let problem = format!("{} is an input; name another file", output.display());
        return Err(PyValueError::new_err(problem));
    }
    if (FileKind::New { force }).objection(output).is_some() {
        let problem = format!("{} exists; force=True replaces it", output.display());
        return Err(PyFileExistsError::new_err(problem));
    }
    let (mut draft, mut notices) = (Draft::create(output)?, Vec::new());
    let file = BufWriter::with_capacity(1 << 20, Interruptible(&mut draft));
    let mut writer = AnonymousWriter::new(file)?.keep_networks(keep_networks);
    let written = py.detach(|| writer.write_trace(&mut trace, |notice| notices.push(notice)));
    written.map_err(|error| match error {
        AnonymiseError::Io(error) => error.into(),
        error => fault(ErrorKind::Unsupported, "", error),
    })?;
    let counts = json!({
        "messages": trace.summary().messages,
        "replaced": writer.anonymiser().replaced(),
        "blanked": writer.anonymiser().blanked(),
    });
    drop(writer.finish()?);
    draft.finish()?;
    notices.iter().try_for_each(|notice| warn(py, notice))?;
    Ok(counts)
}
