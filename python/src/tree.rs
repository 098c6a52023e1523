//! Between Python's objects and JSON.

use jiter::{PythonParse, StringCacheMode, map_json_error};
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyList, PyMapping, PyMemoryView, PyString,
    PyTuple,
};
use serde_json::{Map, Value};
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

/// A tree of mappings, lists and scalars as JSON, with `bytes` as hex.
///
/// The limits end the walk of a tree that contains itself, and of a small one whose shared parts
/// would unfold to a vast one.
pub fn to_value(tree: &Bound<'_, PyAny>) -> PyResult<Value> {
    let mut walk = Walk {
        path: String::new(),
        bytes: 0,
    };
    walk.value(tree, 0)
}

struct Walk {
    path: String,
    bytes: usize,
}

impl Walk {
    fn value(&mut self, given: &Bound<'_, PyAny>, level: usize) -> PyResult<Value> {
        self.spend(BYTES_A_VALUE)?;
        if level > MOST_LEVELS {
            let message = "the tree is nested too deeply, or contains itself";
            return Err(fault(ErrorKind::Limit, "", message));
        }
        if let Ok(text) = given.cast::<PyString>() {
            Ok(self.text(text)?.into())
        } else if let Ok(flag) = given.cast::<PyBool>() {
            Ok(flag.is_true().into())
        } else if given.is_none() {
            Ok(Value::Null)
        } else if let Ok(number) = given.cast::<PyFloat>() {
            let finite = serde_json::Number::from_f64(number.value());
            let refusal = || self.fault(ErrorKind::InvalidValue, "expected a finite number");
            finite.map(Value::Number).ok_or_else(refusal)
        } else if given.is_instance_of::<PyList>() || given.is_instance_of::<PyTuple>() {
            self.list(given, level)
        } else if given.is_instance_of::<PyBytes>()
            || given.is_instance_of::<PyByteArray>()
            || given.is_instance_of::<PyMemoryView>()
        {
            let octets = octets(given)?;
            self.spend(2 * octets.len())?;
            Ok(hex::encode(&octets).into())
        } else if given.is_instance_of::<PyDict>() || !given.hasattr("__index__")? {
            self.object(given, level)
        } else {
            let number = given.extract::<i64>().map(Value::from);
            number.map_err(|_| self.fault(ErrorKind::OutOfRange, "expected an integer of 64 bits"))
        }
    }

    fn list(&mut self, list: &Bound<'_, PyAny>, level: usize) -> PyResult<Value> {
        let entries = list.try_iter()?.enumerate();
        entries
            .map(|(index, entry)| self.child(&format!("[{index}]"), &entry?, level))
            .collect()
    }

    fn object(&mut self, given: &Bound<'_, PyAny>, level: usize) -> PyResult<Value> {
        let Ok(mapping) = given.cast::<PyMapping>() else {
            let message = format!("a tree holds no {}", type_name(given));
            return Err(self.fault(ErrorKind::WrongType, &message));
        };
        let mut members = Map::new();
        // The items are a copy, so that code which runs meanwhile cannot pull them away.
        for item in mapping.items()? {
            let (key, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
            let key = self.text(key.cast().map_err(|_| {
                let message = format!("expected a str as a key, found {}", type_name(&key));
                self.fault(ErrorKind::WrongType, &message)
            })?)?;
            let joint = if self.path.is_empty() { "" } else { "." };
            let value = self.child(&[joint, &key].concat(), &value, level)?;
            members.insert(key, value);
        }
        Ok(members.into())
    }

    fn child(&mut self, step: &str, child: &Bound<'_, PyAny>, level: usize) -> PyResult<Value> {
        let outer = self.path.len();
        self.path.push_str(step);
        let value = self.value(child, level + 1);
        self.path.truncate(outer);
        value
    }

    fn text(&mut self, text: &Bound<'_, PyString>) -> PyResult<String> {
        let refusal = |_| self.fault(ErrorKind::InvalidValue, "the text has a lone surrogate");
        let text = text.to_str().map_err(refusal)?;
        self.spend(text.len())?;
        Ok(text.to_owned())
    }

    fn spend(&mut self, bytes: usize) -> PyResult<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > MOST_BYTES {
            return Err(fault(ErrorKind::Limit, "", "the tree is too large"));
        }
        Ok(())
    }

    fn fault(&self, kind: ErrorKind, message: &str) -> PyErr {
        fault(kind, &self.path, message)
    }
}
