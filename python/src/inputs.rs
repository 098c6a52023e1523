//! Where the inputs of a check come from, if they are not generated cases.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sigcodec_conformance::adapter::Adapter;
use sigcodec_conformance::{Report, Snapshots, Suite};

/// The keywords `replay`, `snapshots`, `update`, `fuzz` and `corpus`.
#[derive(FromPyObject)]
pub struct Inputs(
    Option<PathBuf>,
    Option<PathBuf>,
    bool,
    Option<f64>,
    Option<PathBuf>,
);

impl Inputs {
    pub fn run(self, suite: &Suite<'_>, codec: &dyn Adapter) -> PyResult<Report> {
        let wrong = |text: &'static str| Err(PyValueError::new_err(text));
        Ok(match self {
            Self(None, None, false, None, None) => suite.against(codec),
            Self(Some(vectors), None, false, None, None) => suite.replay(codec, vectors)?,
            Self(vectors, Some(folder), update, None, None) => {
                let snapshots = Snapshots::new(folder).update(update);
                let snapshots = vectors.into_iter().fold(snapshots, Snapshots::of_vectors);
                suite.snapshots(codec, &snapshots)?
            }
            Self(None, None, false, Some(seconds), corpus) => {
                let time = Duration::try_from_secs_f64(seconds).ok();
                match (time.filter(|time| !time.is_zero()), corpus) {
                    (None, _) => return wrong("fuzz must be a number of seconds above 0"),
                    (Some(time), None) => suite.fuzz(codec, time),
                    (Some(time), Some(folder)) => {
                        suite.fuzz_with_corpus(codec, time, folder, |_, _| {})?
                    }
                }
            }
            Self(_, None, true, ..) => return wrong("update needs snapshots"),
            Self(.., None, Some(_)) => return wrong("corpus needs fuzz"),
            _ => return wrong("fuzz goes with neither replay nor snapshots"),
        })
    }
}
