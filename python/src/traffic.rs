//! Generated calls as dicts.

use std::io::{self, Write};
use std::path::Path;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use sigcodec::Catalogue;
use sigcodec_capture::WriteError;
use sigcodec_conformance::calls::Traffic;
use sigcodec_conformance::files::write_whole;

use crate::error::refusal;
use crate::tree;

/// Why the writing stopped.
struct Stop(PyErr);

impl From<WriteError> for Stop {
    fn from(error: WriteError) -> Self {
        Self(PyValueError::new_err(error.to_string()))
    }
}

/// The lines of `sigcodec generate CALL`. With no `count` there is one for each rule.
pub fn list<'py>(
    py: Python<'py>,
    catalogue: &Catalogue,
    variant: Option<&str>,
    (seed, count, invalid): (u64, Option<usize>, bool),
    pcap: Option<&Path>,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let traffic = match variant {
        None => Traffic::new(catalogue),
        Some(name) => Traffic::of_variant(catalogue.variant(name).map_err(refusal)?)
            .ok_or_else(|| PyValueError::new_err(format!("{name} does not control calls")))?,
    };
    let traffic = if invalid { traffic.invalid() } else { traffic }.seed(seed);
    let count = count.unwrap_or_else(|| traffic.rules().len());
    let (mut lines, mut capture, mut nowhere) = (Vec::new(), Vec::new(), io::sink());
    let output: &mut dyn Write = if pcap.is_some() {
        &mut capture
    } else {
        &mut nowhere
    };
    let mut add = |line| {
        py.check_signals()?;
        lines.push(tree::of_value(py, &line)?.cast_into::<PyDict>()?);
        Ok(())
    };
    let written = traffic.write(count, output, |call| add(call.to_value()).map_err(Stop));
    written.map_err(|Stop(error)| error)?;
    pcap.map_or(Ok(()), |path| write_whole(path, capture))?;
    Ok(lines)
}
