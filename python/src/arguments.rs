//! The forms that a caller may give an argument in.

use std::borrow::Cow;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyMemoryView, PyString};
use sigcodec::{Catalogue, Options, Subject, View, hex};

use crate::error::refusal;

/// An operation's name, or its code as text.
pub fn name<'a>(operation: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, str>> {
    match operation.cast::<PyString>() {
        Ok(name) => Ok(name.to_string_lossy()),
        Err(_) if operation.is_instance_of::<PyInt>() => {
            Ok(operation.extract::<i64>()?.to_string().into())
        }
        Err(_) => Err(unexpected("an operation's name or code", operation)),
    }
}

pub fn subject<'c>(
    catalogue: &'c Catalogue,
    operation: &Bound<'_, PyAny>,
    variant: Option<&str>,
    result: bool,
) -> PyResult<Subject<'c>> {
    Subject::named(catalogue, &name(operation)?, variant, result).map_err(refusal)
}

/// Anything like `bytes`, or hex with any white space in it.
pub fn octets<'a>(given: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, [u8]>> {
    if let Ok(bytes) = given.cast::<PyBytes>() {
        return Ok(bytes.as_bytes().into());
    }
    if let Ok(text) = given.cast::<PyString>() {
        let digits: String = text.to_string_lossy().split_whitespace().collect();
        return hex::decode(&digits).map(Cow::Owned).map_err(refusal);
    }
    let view = PyMemoryView::from(given).map_err(|_| unexpected("bytes or hex", given))?;
    let bytes = view.call_method0("tobytes")?.cast_into::<PyBytes>()?;
    Ok(bytes.as_bytes().to_vec().into())
}

pub fn showing(view: &str, defaults: bool) -> PyResult<Options> {
    let views = [
        ("full", View::Full),
        ("raw", View::Raw),
        ("edit", View::Edit),
    ];
    let view = one_of("view", view, &views)?;
    Ok(Options::new().view(view).defaults(defaults))
}

/// The options with `max_size` as the most MiB in a message.
pub fn limited(options: Options, max_size: usize) -> PyResult<Options> {
    if !(1..=256).contains(&max_size) {
        return Err(PyValueError::new_err(
            "max_size must be from 1 to 256, in MiB",
        ));
    }
    let octets = max_size << 20;
    Ok(options
        .max_message(octets)
        .max_json(octets.saturating_mul(16)))
}

pub fn one_of<T: Copy>(argument: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let chosen = choices.iter().find(|(name, _)| *name == given);
    chosen.map(|&(_, value)| value).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|&(name, _)| name)).join(", ");
        PyValueError::new_err(format!("{argument} must be one of {names}, not {given:?}"))
    })
}

pub fn unexpected(expected: &str, found: &Bound<'_, PyAny>) -> PyErr {
    PyTypeError::new_err(format!("expected {expected}, found {}", type_name(found)))
}

pub fn type_name(value: &Bound<'_, PyAny>) -> String {
    let name = value.get_type().name();
    name.map_or_else(|_| "another type".into(), |name| name.to_string())
}
