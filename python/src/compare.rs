//! The comparison of two captures.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use sigcodec::{Catalogue, ErrorKind};
use sigcodec_capture::Notice;
use sigcodec_conformance::Report;
use sigcodec_conformance::compare::Comparison;

use crate::error::{fault, refusal, warn};
use crate::lines::Tracing;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The work is done on a thread, so that this one can see Ctrl-C.
pub fn run(
    py: Python<'_>,
    catalogue: &Catalogue,
    [old, new]: [Tracing; 2],
    ignore: &[String],
) -> PyResult<Report> {
    let (old, new) = (
        old.trace(catalogue).map_err(refusal)?,
        new.trace(catalogue).map_err(refusal)?,
    );
    let (old, new) = (old.jobs(2), new.jobs(2));
    let (stop, caller) = (Arc::<AtomicBool>::default(), thread::current());
    let comparison = Comparison::new(catalogue).stop_on(Arc::clone(&stop));
    let comparison = ignore.iter().fold(comparison, |it, path| it.ignore(path));
    let (mut notices, has_ended) = (Vec::new(), AtomicBool::new(false));
    let report = thread::scope(|scope| {
        let work = scope.spawn(|| {
            let report = comparison.run(old, new, |notice| notices.push(notice));
            has_ended.store(true, Ordering::Relaxed);
            caller.unpark();
            report
        });
        while !has_ended.load(Ordering::Relaxed) && !work.is_finished() {
            py.detach(|| thread::park_timeout(SIGNAL_INTERVAL));
            py.check_signals()
                .inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
        }
        work.join()
            .map_err(|_| PyRuntimeError::new_err("the comparison broke down"))
    })?;
    for notice in notices {
        match notice {
            Notice::Unopened { name, error } => {
                return Err(fault(
                    ErrorKind::Unsupported,
                    "",
                    format!("{name}: {error}"),
                ));
            }
            notice => warn(py, notice)?,
        }
    }
    Ok(report)
}
