//! The libraries' errors as Python's exceptions and warnings.

use std::ffi::CString;
use std::fmt::Display;

use pyo3::prelude::*;
use sigcodec::ErrorKind;

pyo3::import_exception!(sigcodec._errors, Error);
pyo3::import_exception!(sigcodec._errors, SchemaError);
pyo3::import_exception!(sigcodec._errors, Notice);

pub fn refusal(error: sigcodec::Error) -> PyErr {
    let (kind, path) = (error.kind().name(), error.path().to_owned());
    Error::new_err((error.to_string(), kind, path, error.offset()))
}

/// A refusal of input that does not reach the codec, in the same form.
pub fn fault(kind: ErrorKind, path: &str, message: impl Display) -> PyErr {
    let text = match path {
        "" => format!("{kind}: {message}"),
        _ => format!("{kind} at {path}: {message}"),
    };
    Error::new_err((text, kind.name(), path.to_owned()))
}

pub fn mistake(file: Option<&String>, error: &sigcodec::SchemaError) -> PyErr {
    let (line, column) = (error.line(), error.column());
    let text = match file {
        Some(file) => format!("{file}:{line}:{column}: {}", error.message()),
        None => error.to_string(),
    };
    SchemaError::new_err((text, line, column))
}

/// It fails where the user has made warnings errors.
pub fn warn(py: Python<'_>, notice: impl Display) -> PyResult<()> {
    let text = CString::new(notice.to_string().replace('\0', "\\0"))?;
    PyErr::warn(py, &py.get_type::<Notice>(), &text, 1)
}
