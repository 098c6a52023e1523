//! A file of values of one type, such as billing records, as an iterator.

use std::fs::File;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use sigcodec::{Catalogue, Codec, Content, ErrorKind, Options};
use sigcodec_capture::text::{self, Messages};

use crate::error::{fault, refusal};
use crate::{Object, objects, warn_of};

#[pyclass(frozen, module = "sigcodec._native")]
pub struct Records {
    catalogue: Arc<Catalogue>,
    name: String,
    variant: String,
    options: Options,
    messages: Mutex<Messages<File>>,
}

fn unreadable(error: text::Error) -> PyErr {
    match error {
        text::Error::Io(error) => error.into(),
        error => fault(ErrorKind::Unsupported, "", error),
    }
}

impl Records {
    /// `max_message` is the limit that `options` have.
    pub fn open(
        catalogue: &Arc<Catalogue>,
        (name, variant): (&str, Option<&str>),
        path: &Path,
        options: Options,
        max_message: usize,
    ) -> PyResult<Self> {
        let schema = catalogue.type_schema(name, variant).map_err(refusal)?;
        let messages = Messages::new(File::open(path)?).map_err(unreadable)?;
        Ok(Self {
            catalogue: Arc::clone(catalogue),
            name: name.to_owned(),
            variant: schema.variant().to_owned(),
            options,
            messages: messages.records(schema, max_message).into(),
        })
    }
}

#[pymethods]
impl Records {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let schema = (self.catalogue).type_schema(&self.name, Some(&self.variant));
        let schema = schema.map_err(refusal)?;
        let read = || {
            let mut messages = self.messages.lock().unwrap_or_else(PoisonError::into_inner);
            let piece = messages.read(&|octets| schema.decode(octets).is_ok());
            let octets = piece
                .map_err(unreadable)?
                .map(|piece| piece.content.map(<[u8]>::to_vec));
            let kind = match messages.is_past_limit() {
                true => ErrorKind::Limit,
                false => ErrorKind::InvalidValue,
            };
            octets
                .transpose()
                .map_err(|problem| fault(kind, "", problem))
        };
        let Some(octets) = py.detach(read)? else {
            return Ok(None);
        };
        let mut codec = Codec::new(self.options);
        let tree = codec.decode(schema, &octets).map_err(refusal)?;
        warn_of(py, tree.warnings())?;
        objects::tree(py, &Content::Operation(tree)).map(Some)
    }
}
