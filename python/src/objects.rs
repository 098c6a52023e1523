//! Makes Python's objects straight from a decoded message.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use sigcodec::{Content, Piece};

use crate::Object;

/// Keys come from schemas, so only a program that loads ever new ones has more.
const MOST_KEYS: usize = 20_000;

type Keys = HashMap<Box<str>, Py<PyString>>;

/// A key that is made and hashed once costs far less. A call takes them all out and puts them back,
/// since Python may run other code, and so another call, at any allocation.
static KEYS: Mutex<Option<Keys>> = Mutex::new(None);

pub fn tree<'py>(py: Python<'py>, content: &Content<'_, '_>) -> PyResult<Object<'py>> {
    let stored = || KEYS.lock().unwrap_or_else(PoisonError::into_inner);
    let keys = stored().take();
    let mut builder = Builder {
        py,
        keys: keys.filter(|all| all.len() < MOST_KEYS).unwrap_or_default(),
        open: Vec::with_capacity(8),
        key: None,
        whole: py.None().into_bound(py),
    };
    let mut outcome = Ok(());
    content.pieces(|piece| {
        if outcome.is_ok() {
            outcome = builder.take(piece);
        }
    });
    let _others = stored().replace(builder.keys);
    outcome.map(|()| builder.whole)
}

enum Open<'py> {
    Dict(Bound<'py, PyDict>),
    List(Bound<'py, PyList>),
}

struct Builder<'py> {
    py: Python<'py>,
    keys: Keys,
    /// The innermost is last.
    open: Vec<Open<'py>>,
    key: Option<Bound<'py, PyString>>,
    whole: Object<'py>,
}

impl<'py> Builder<'py> {
    fn take(&mut self, piece: Piece<'_>) -> PyResult<()> {
        let py = self.py;
        match piece {
            Piece::Object => {
                let dict = PyDict::new(py);
                self.put(dict.clone())?;
                self.open.push(Open::Dict(dict));
            }
            Piece::Array => {
                let list = PyList::empty(py);
                self.put(list.clone())?;
                self.open.push(Open::List(list));
            }
            Piece::End => drop(self.open.pop()),
            Piece::Key(text) => self.key = Some(self.key(text)),
            Piece::Null => self.put(py.None())?,
            Piece::Integer(number) => self.put(number)?,
            Piece::Decimal(number) => self.put(number)?,
            Piece::Text(text) => self.put(text)?,
        }
        Ok(())
    }

    fn key(&mut self, text: &str) -> Bound<'py, PyString> {
        if let Some(known) = self.keys.get(text) {
            return known.bind(self.py).clone();
        }
        let new = PyString::new(self.py, text);
        self.keys.insert(text.into(), new.clone().unbind());
        new
    }

    fn put(&mut self, value: impl IntoPyObject<'py>) -> PyResult<()> {
        match self.open.last() {
            Some(Open::Dict(dict)) => dict.set_item(self.key.take(), value),
            Some(Open::List(list)) => list.append(value),
            None => {
                self.whole = value.into_bound_py_any(self.py)?;
                Ok(())
            }
        }
    }
}
