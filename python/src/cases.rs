//! Generated cases as dicts.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;
use sigcodec::{Catalogue, Subject};
use sigcodec_conformance::{Case, Generator, InvalidCase};

use crate::tree;

pub fn generator<'c>(
    catalogue: &'c Catalogue,
    subject: Subject<'c>,
    standard: bool,
) -> Generator<'c> {
    match subject {
        Subject::Operation(schema) if standard => Generator::standard(schema),
        Subject::Operation(schema) => Generator::new(schema),
        Subject::Tcap(variant) if standard => Generator::standard_tcap(catalogue, variant),
        Subject::Tcap(variant) => Generator::tcap(catalogue, variant),
    }
}

/// The cases of a seed and a count, or else the directed ones.
pub fn list<'py>(
    py: Python<'py>,
    generator: &Generator<'_>,
    invalid: bool,
    random: Option<(u64, usize)>,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let dict = |keys, octets: Option<&[u8]>| {
        py.check_signals()?;
        let case = tree::of_value(py, &keys)?.cast_into::<PyDict>()?;
        case.set_item("octets", octets)?;
        Ok(case)
    };
    let sound = |case: Case| dict(json!({"tree": case.tree()}), Some(case.octets()));
    let broken = |case: InvalidCase| {
        let error = json!({"kind": case.kind().name(), "path": case.path()});
        dict(json!({"tree": case.tree(), "error": error}), case.octets())
    };
    match (invalid, random) {
        (false, Some((seed, n))) => generator.cases(seed).take(n).map(sound).collect(),
        (true, Some((seed, n))) => generator.invalid_cases(seed).take(n).map(broken).collect(),
        (false, None) => generator.covering_cases().map(sound).collect(),
        (true, None) => generator.covering_invalid_cases().map(broken).collect(),
    }
}
