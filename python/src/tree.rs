//! Between Python's objects and JSON.

use jiter::{PythonParse, StringCacheMode, map_json_error};
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyMapping, PyMemoryView,
    PyString, PyTuple,
};
use serde::Serialize;
use serde_json::Value;
use sigcodec::{ErrorKind, hex};

use crate::arguments::{octets, type_name};
use crate::error::fault;

/// Above the codec's own limits on nesting and on JSON, which then have the last word.
const MOST_LEVELS: usize = 80;
const MOST_BYTES: usize = 32 << 20;
/// What a value counts towards [`MOST_BYTES`] beside its text.
const BYTES_A_VALUE: usize = 16;

pub fn of_json<'py>(py: Python<'py>, json: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    let parser = PythonParse {
        cache_mode: StringCacheMode::Keys,
        ..PythonParse::default()
    };
    parser
        .python_parse(py, json)
        .map_err(|error| map_json_error(json, &error))
}

pub fn of_value<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    of_json(py, value.to_string().as_bytes())
}

pub fn to_value(tree: &Bound<'_, PyAny>) -> PyResult<Value> {
    let parsed = serde_json::from_str(&to_json(tree, 1)?);
    parsed.map_err(|error| fault(ErrorKind::InvalidJson, "", error))
}

/// A tree of mappings, lists and scalars as JSON, with `bytes` as hex. `max_size` is in MiB.
///
/// The limits end the walk of a tree that contains itself, and of a small one whose shared parts
/// would unfold to a vast one.
pub fn to_json(tree: &Bound<'_, PyAny>, max_size: usize) -> PyResult<String> {
    let mut writer = Writer {
        json: Vec::with_capacity(1024),
        values: 0,
        most_bytes: MOST_BYTES.saturating_mul(max_size),
    };
    match writer.value(tree, 0) {
        Ok(()) => Ok(String::from_utf8(writer.json)?),
        Err(Refusal::Raised(error)) => Err(error),
        Err(Refusal::At(kind, path, message)) => Err(fault(
            kind,
            path.strip_prefix('.').unwrap_or(&path),
            message,
        )),
    }
}

enum Refusal {
    Raised(PyErr),
    /// A fault with its path, which is put together on the way out.
    At(ErrorKind, String, String),
}

impl From<PyErr> for Refusal {
    fn from(error: PyErr) -> Self {
        Self::Raised(error)
    }
}

impl Refusal {
    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::At(kind, String::new(), message.into())
    }

    fn under(mut self, step: &str) -> Self {
        if let Self::At(_, path, _) = &mut self {
            path.insert_str(0, step);
        }
        self
    }
}

struct Writer {
    json: Vec<u8>,
    values: usize,
    most_bytes: usize,
}

impl Writer {
    fn value(&mut self, given: &Bound<'_, PyAny>, level: usize) -> Result<(), Refusal> {
        self.values += 1;
        self.admit(0)?;
        if level > MOST_LEVELS {
            let message = "the tree is nested too deeply, or contains itself";
            return Err(fault(ErrorKind::Limit, "", message).into());
        }
        if let Ok(text) = given.cast::<PyString>() {
            self.text(text)?;
        } else if given.is_exact_instance_of::<PyInt>() {
            self.integer(given)?;
        } else if let Ok(dict) = given.cast_exact::<PyDict>() {
            // It is a copy, so that code which runs meanwhile cannot pull the items away.
            self.object(dict.copy()?.iter().map(Ok), level)?;
        } else if let Ok(flag) = given.cast::<PyBool>() {
            self.put(flag.is_true());
        } else if given.is_none() {
            self.put(());
        } else if let Ok(number) = given.cast::<PyFloat>() {
            if !number.value().is_finite() {
                return Err(Refusal::new(
                    ErrorKind::InvalidValue,
                    "expected a finite number",
                ));
            }
            self.put(number.value());
        } else if given.is_instance_of::<PyList>() || given.is_instance_of::<PyTuple>() {
            self.list(given, level)?;
        } else if given.is_instance_of::<PyBytes>()
            || given.is_instance_of::<PyByteArray>()
            || given.is_instance_of::<PyMemoryView>()
        {
            let octets = octets(given)?;
            self.admit(2 * octets.len())?;
            self.put(hex::encode(&octets));
        } else if let Ok(mapping) = given.cast::<PyMapping>() {
            self.object(mapping.items()?.iter().map(|item| item.extract()), level)?;
        } else if given.hasattr("__index__")? {
            self.integer(given)?;
        } else {
            let message = format!("a tree holds no {}", type_name(given));
            return Err(Refusal::new(ErrorKind::WrongType, message));
        }
        Ok(())
    }

    fn put(&mut self, scalar: impl Serialize) {
        // A scalar can always be written to memory.
        _ = serde_json::to_writer(&mut self.json, &scalar);
    }

    fn integer(&mut self, given: &Bound<'_, PyAny>) -> Result<(), Refusal> {
        let refusal = |_| Refusal::new(ErrorKind::OutOfRange, "expected an integer of 64 bits");
        given
            .extract::<i64>()
            .map(|number| self.put(number))
            .map_err(refusal)
    }

    fn list(&mut self, list: &Bound<'_, PyAny>, level: usize) -> Result<(), Refusal> {
        self.json.push(b'[');
        for (index, entry) in list.try_iter()?.enumerate() {
            self.json.extend((index > 0).then_some(b','));
            let outcome = self.value(&entry?, level + 1);
            outcome.map_err(|refusal| refusal.under(&format!("[{index}]")))?;
        }
        self.json.push(b']');
        Ok(())
    }

    fn object<'py>(
        &mut self,
        items: impl Iterator<Item = PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)>>,
        level: usize,
    ) -> Result<(), Refusal> {
        self.json.push(b'{');
        for (index, item) in items.enumerate() {
            let (key, value) = item?;
            self.json.extend((index > 0).then_some(b','));
            let key = self.text(key.cast().map_err(|_| {
                let message = format!("expected a str as a key, found {}", type_name(&key));
                Refusal::new(ErrorKind::WrongType, message)
            })?)?;
            self.json.push(b':');
            let outcome = self.value(&value, level + 1);
            outcome.map_err(|refusal| refusal.under(&format!(".{key}")))?;
        }
        self.json.push(b'}');
        Ok(())
    }

    fn text<'a>(&mut self, text: &'a Bound<'_, PyString>) -> Result<&'a str, Refusal> {
        let refusal = |_| Refusal::new(ErrorKind::InvalidValue, "the text has a lone surrogate");
        let text = text.to_str().map_err(refusal)?;
        self.admit(text.len())?;
        self.put(text);
        Ok(text)
    }

    /// Refuses to go on if the tree would be too large with so many bytes more.
    fn admit(&self, bytes: usize) -> PyResult<()> {
        if self.json.len() + self.values * BYTES_A_VALUE + bytes > self.most_bytes {
            return Err(fault(ErrorKind::Limit, "", "the tree is too large"));
        }
        Ok(())
    }
}
