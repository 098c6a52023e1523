//! The conformance suite on Python callables.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::Value;
use sigcodec::Variant;
use sigcodec::schema::Part;
use sigcodec_conformance::adapter::{Adapter, Declined, bare_key};
use sigcodec_conformance::{Report, Suite};

use crate::inputs::Inputs;
use crate::{arguments, tree};

/// The callables that recode, decode, encode, unpack and pack.
pub type Actions = (Action, Action, Action, Action, Action);
type Action = Option<Py<PyAny>>;

/// What a codec under test is given, in the words of the adapter protocol.
#[pyclass(frozen, get_all, module = "sigcodec._native")]
pub struct Schema {
    /// The ASN.1 name of the operation or error, or "TCAP" for a whole message.
    operation: String,
    /// The variant. A whole message may have none.
    variant: Option<String>,
    /// The variants that it extends, the nearest first.
    ancestors: Vec<String>,
    /// The operation's code, or None for an error's parameter and a whole message.
    opcode: Option<i64>,
    /// Whether the value is the operation's result.
    result: bool,
    /// The error's code, for an error's parameter.
    error_code: Option<i64>,
    /// The one key of the tree, for a bare value.
    key: Option<String>,
}

#[pymethods]
impl Schema {
    fn __repr__(&self) -> String {
        let variant = self.variant.as_deref().unwrap_or("any variant");
        let part = if self.result { " result" } else { "" };
        format!("<Schema: {}{part} of {variant}>", self.operation)
    }
}

impl Schema {
    fn of(schema: &sigcodec::Schema) -> Self {
        let is_error = schema.part() == Part::Error;
        Self {
            operation: schema.operation().into(),
            variant: Some(schema.variant().into()),
            ancestors: schema.ancestors().map(String::from).collect(),
            opcode: Some(schema.code()).filter(|_| !is_error && schema.part() != Part::Type),
            result: schema.part() == Part::Result,
            error_code: Some(schema.code()).filter(|_| is_error),
            key: bare_key(schema).map(String::from),
        }
    }

    fn tcap(variant: Option<&Variant>) -> Self {
        let ancestors = variant.into_iter().flat_map(Variant::ancestors);
        Self {
            operation: "TCAP".into(),
            variant: variant.map(|variant| variant.name().into()),
            ancestors: ancestors.map(String::from).collect(),
            opcode: None,
            result: false,
            error_code: None,
            key: None,
        }
    }
}

struct Callables {
    name: String,
    actions: Actions,
    stop: Arc<AtomicBool>,
    /// What stopped the run, to be raised when it has wound down.
    interruption: OnceLock<PyErr>,
}

enum Input<'a> {
    Octets(&'a [u8]),
    Tree(&'a Value),
}

impl Callables {
    /// `subject` is a [`Schema`], or the name of a family.
    fn call<T>(
        &self,
        action: &Action,
        subject: impl for<'py> IntoPyObject<'py>,
        input: Input<'_>,
        read: fn(&Bound<'_, PyAny>) -> PyResult<T>,
    ) -> Result<T, Declined> {
        let action = action
            .as_ref()
            .filter(|_| self.interruption.get().is_none());
        let action = action.ok_or_else(Declined::unsupported)?;
        let answer = Python::attach(|py| {
            py.check_signals()?;
            let input = match input {
                Input::Octets(octets) => PyBytes::new(py, octets).into_any(),
                Input::Tree(tree) => tree::of_value(py, tree)?,
            };
            match action.bind(py).call1((subject, input)) {
                Ok(reply) if reply.is_none() => Ok(Err(Declined::unsupported())),
                // A reply of the wrong type is a mistake in the test, and no verdict on the codec.
                Ok(reply) => read(&reply).map(Ok),
                Err(error) if error.is_instance_of::<PyException>(py) => {
                    Ok(Err(Declined::refused(error)))
                }
                // Ctrl-C, `sys.exit` and `pytest.fail`.
                Err(error) => Err(error),
            }
        });
        answer.unwrap_or_else(|error| {
            self.interruption.get_or_init(|| error);
            self.stop.store(true, Ordering::Relaxed);
            Err(Declined::unsupported())
        })
    }

    fn recoded(&self, schema: Schema, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        self.call(&self.actions.0, schema, Input::Octets(octets), owned_octets)
    }

    fn decoded(&self, schema: Schema, octets: &[u8]) -> Result<Value, Declined> {
        self.call(
            &self.actions.1,
            schema,
            Input::Octets(octets),
            tree::to_value,
        )
    }

    fn encoded(&self, schema: Schema, tree: &Value) -> Result<Vec<u8>, Declined> {
        self.call(&self.actions.2, schema, Input::Tree(tree), owned_octets)
    }
}

fn owned_octets(reply: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    arguments::octets(reply).map(Into::into)
}

impl Adapter for Callables {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn recode(&self, schema: &sigcodec::Schema, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        self.recoded(Schema::of(schema), octets)
    }

    fn decode(&self, schema: &sigcodec::Schema, octets: &[u8]) -> Result<Value, Declined> {
        self.decoded(Schema::of(schema), octets)
    }

    fn encode(&self, schema: &sigcodec::Schema, tree: &Value) -> Result<Vec<u8>, Declined> {
        self.encoded(Schema::of(schema), tree)
    }

    fn unpack(&self, family: &str, octets: &[u8]) -> Result<Value, Declined> {
        let input = Input::Octets(octets);
        self.call(&self.actions.3, family, input, tree::to_value)
    }

    fn pack(&self, family: &str, value: &Value) -> Result<Vec<u8>, Declined> {
        self.call(&self.actions.4, family, Input::Tree(value), owned_octets)
    }

    fn recode_tcap(&self, variant: Option<&Variant>, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        self.recoded(Schema::tcap(variant), octets)
    }

    fn decode_tcap(&self, variant: Option<&Variant>, octets: &[u8]) -> Result<Value, Declined> {
        self.decoded(Schema::tcap(variant), octets)
    }

    fn encode_tcap(&self, variant: Option<&Variant>, tree: &Value) -> Result<Vec<u8>, Declined> {
        self.encoded(Schema::tcap(variant), tree)
    }
}

pub fn run(py: Python<'_>, suite: Suite<'_>, actions: Actions, inputs: Inputs) -> PyResult<Report> {
    let mut name = None;
    let all = [&actions.0, &actions.1, &actions.2, &actions.3, &actions.4];
    for action in all.into_iter().flatten() {
        let action = action.bind(py);
        if !action.is_callable() {
            return Err(arguments::unexpected("a callable", action));
        }
        name = name.or(action.getattr("__name__").ok().map(|name| name.to_string()));
    }
    let codec = Callables {
        name: name.unwrap_or_else(|| "codec".into()),
        actions,
        stop: Arc::default(),
        interruption: OnceLock::new(),
    };
    // One job runs on the caller's thread: Python sees signals only there, and the codec need
    // not be safe for threads.
    let suite = suite
        .jobs(NonZero::<usize>::MIN)
        .stop_on(Arc::clone(&codec.stop));
    let report = py.detach(|| inputs.run(&suite, &codec));
    codec.interruption.into_inner().map_or(report, Err)
}
