//! The native half of the Python package. It converts arguments and results, and leaves all the
//! work to the libraries.

// Each of Python's keyword arguments is a parameter.
#![allow(clippy::too_many_arguments)]

mod anonymise;
mod arguments;
mod calls;
mod cases;
mod check;
mod compare;
mod error;
mod inputs;
mod lines;
mod live;
mod objects;
mod records;
mod report;
mod traffic;
mod tree;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use sigcodec::{Converter, Options, Subject, describe};
use sigcodec_conformance::compare::Comparison;
use sigcodec_conformance::files::FileKind;
use sigcodec_conformance::{Report, Suite};

use arguments::{limited, showing, subject};
use error::{refusal, warn};
use lines::{Lines, Tracing};
use records::Records;

type Object<'py> = Bound<'py, PyAny>;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Catalogue>()?;
    module.add_class::<Lines>()?;
    module.add_class::<live::Run>()?;
    module.add_class::<Records>()?;
    module.add_class::<check::Schema>()?;
    module.add_function(wrap_pyfunction!(decode_text, module)?)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}

/// The text of a schema file or a baseline, as the command reads it.
#[pyfunction]
fn decode_text(octets: &[u8]) -> PyResult<String> {
    let text = sigcodec_capture::text::read_to_string(octets);
    text.map_err(|error| PyValueError::new_err(error.to_string()))
}

#[pyclass(frozen, subclass, module = "sigcodec._native")]
struct Catalogue(Arc<sigcodec::Catalogue>);

#[pymethods]
impl Catalogue {
    #[new]
    #[pyo3(signature = (*schemas, names = Vec::new()))]
    fn new(schemas: Vec<String>, names: Vec<String>) -> PyResult<Self> {
        let mut catalogue = sigcodec::Catalogue::new();
        for (index, text) in schemas.iter().enumerate() {
            let loaded = catalogue.load(text);
            loaded.map_err(|error| error::mistake(names.get(index), &error))?;
        }
        Ok(Self(catalogue.into()))
    }

    /// Decode the BER of an operation's argument or result, of a type, or of a whole "TCAP" message.
    ///
    /// With `lenient`, a fault that leaves the rest readable is a `Notice` and not an `Error`.
    #[pyo3(signature = (
        operation, octets, variant = None, view = "full", lenient = false,
        *, result = false, defaults = true, max_size = 1
    ))]
    fn decode<'py>(
        &self,
        operation: &Object<'py>,
        octets: &Object<'py>,
        variant: Option<&str>,
        view: &str,
        lenient: bool,
        result: bool,
        defaults: bool,
        max_size: usize,
    ) -> PyResult<Object<'py>> {
        let (py, octets) = (octets.py(), arguments::octets(octets)?);
        let options = limited(showing(view, defaults)?.lenient(lenient), max_size)?;
        let mut converter = self.converter(operation, variant, result, options)?;
        let content = converter.decode(&octets).map_err(refusal)?;
        warn_of(py, content.warnings())?;
        objects::tree(py, &content)
    }

    /// Iterate over a file of values of one type, such as billing records, with any filler between.
    ///
    /// A bad record raises `Error`, and the iterator can go on after it.
    #[pyo3(signature = (
        name, path, variant = None, view = "full", lenient = false, *, defaults = true, max_size = 1
    ))]
    fn records(
        &self,
        name: &str,
        path: PathBuf,
        variant: Option<&str>,
        view: &str,
        lenient: bool,
        defaults: bool,
        max_size: usize,
    ) -> PyResult<Records> {
        let options = limited(showing(view, defaults)?.lenient(lenient), max_size)?;
        Records::open(&self.0, (name, variant), &path, options, max_size << 20)
    }

    /// Encode an attribute tree as BER. A field of hex may be given as `bytes`.
    #[pyo3(signature = (
        operation, tree, variant = None, lenient = false, *, result = false, max_size = 1
    ))]
    fn encode(
        &self,
        operation: &Object<'_>,
        tree: &Object<'_>,
        variant: Option<&str>,
        lenient: bool,
        result: bool,
        max_size: usize,
    ) -> PyResult<Vec<u8>> {
        let options = limited(Options::new().lenient(lenient), max_size)?;
        let mut converter = self.converter(operation, variant, result, options)?;
        let content = converter.read_json(&tree::to_json(tree, max_size)?);
        let content = content.map_err(refusal)?;
        warn_of(tree.py(), content.warnings())?;
        Ok(content.encode())
    }

    /// Say where a message departs from the standard, as `sigcodec lint` does.
    #[pyo3(signature = (operation, octets, variant = None, *, result = false))]
    fn lint<'py>(
        &self,
        operation: &Object<'py>,
        octets: &Object<'py>,
        variant: Option<&str>,
        result: bool,
    ) -> PyResult<Object<'py>> {
        let (py, octets) = (octets.py(), arguments::octets(octets)?);
        // What strict decoding would refuse becomes a finding.
        let options = Options::new().lenient(true);
        let mut converter = self.converter(operation, variant, result, options)?;
        let report = converter.decode(&octets).map_err(refusal)?.lint();
        tree::of_value(py, &report.to_value())
    }

    /// Set a message's octets beside their paths and meanings, up to the fault in a bad one.
    ///
    /// The dict has `rows`, `warnings` and `error`, which is an `Error` or None.
    #[pyo3(signature = (operation, octets, variant = None, lenient = false, *, result = false))]
    fn explain<'py>(
        &self,
        operation: &Object<'py>,
        octets: &Object<'py>,
        variant: Option<&str>,
        lenient: bool,
        result: bool,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (py, octets) = (octets.py(), arguments::octets(octets)?);
        let options = Options::new().lenient(lenient);
        let mut converter = self.converter(operation, variant, result, options)?;
        let explanation = converter.explain(&octets);
        let rows = explanation.rows().iter().map(|row| {
            let shown = PyDict::new(py);
            shown.set_item(intern!(py, "offset"), row.header().start)?;
            shown.set_item(intern!(py, "header"), &octets[row.header()])?;
            shown.set_item(intern!(py, "contents"), &octets[row.contents()])?;
            shown.set_item(intern!(py, "depth"), row.depth())?;
            shown.set_item(intern!(py, "path"), row.path())?;
            shown.set_item(intern!(py, "meaning"), row.meaning())?;
            Ok(shown)
        });
        let exception = |error: &sigcodec::Error| refusal(error.clone()).into_value(py);
        let warnings = Vec::from_iter(explanation.warnings().iter().map(exception));
        let whole = PyDict::new(py);
        whole.set_item("rows", rows.collect::<PyResult<Vec<_>>>()?)?;
        whole.set_item("warnings", warnings)?;
        whole.set_item("error", explanation.error().map(exception))?;
        Ok(whole)
    }

    /// List an operation's attributes as `sigcodec describe --json` does, or give its JSON Schema.
    #[pyo3(signature = (operation, variant = None, *, result = false, json_schema = false))]
    fn describe<'py>(
        &self,
        operation: &Object<'py>,
        variant: Option<&str>,
        result: bool,
        json_schema: bool,
    ) -> PyResult<Object<'py>> {
        let description = match subject(&self.0, operation, variant, result)? {
            Subject::Operation(schema) if json_schema => describe::json_schema(schema),
            _ if json_schema => {
                let message = "a JSON Schema is of one operation's tree; name the operation";
                return Err(PyValueError::new_err(message));
            }
            subject => describe::attributes(subject).map_err(refusal)?,
        };
        tree::of_value(operation.py(), &description)
    }

    /// Make cases, each a dict of a `tree` and its `octets`. The same seed gives the same cases.
    ///
    /// `standard` keeps to the standard's sizes and values, and `cover` gives the directed cases
    /// that reach every member. An `invalid` case has the `error` that it must get, and None for
    /// its tree or its octets if only the other can show the fault.
    ///
    /// For "CALL" the dicts are the lines of `sigcodec generate CALL`, and `pcap` names a file for
    /// the capture of those calls.
    #[pyo3(signature = (
        operation, variant = None,
        *, result = false, count = 10, seed = 1, standard = false, invalid = false, cover = false,
        pcap = None
    ))]
    fn generate<'py>(
        &self,
        operation: &Object<'py>,
        variant: Option<&str>,
        result: bool,
        count: usize,
        seed: u64,
        standard: bool,
        invalid: bool,
        cover: bool,
        pcap: Option<PathBuf>,
    ) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let is_call = arguments::name(operation)?.eq_ignore_ascii_case("CALL");
        if is_call && (result || cover && !invalid) || !is_call && pcap.is_some() {
            let message =
                "pcap is only for CALL, which takes no result, and cover only with invalid";
            return Err(PyValueError::new_err(message));
        } else if is_call {
            let calls = (seed, (!cover).then_some(count), invalid);
            return traffic::list(operation.py(), &self.0, variant, calls, pcap.as_deref());
        }
        let subject = subject(&self.0, operation, variant, result)?;
        let generator = cases::generator(&self.0, subject, standard);
        let random = (!cover).then_some((seed, count));
        cases::list(operation.py(), &generator, invalid, random)
    }

    /// Iterate over the TCAP messages of captures: the lines of `sigcodec capture`, as dicts.
    ///
    /// Several files are read as one trace. A damaged frame gives a `Notice`.
    #[pyo3(signature = (
        path, *more, variant = None, ssn = None, mtp3 = "auto",
        view = "full", defaults = true, operations = Vec::new()
    ))]
    fn capture(
        &self,
        path: PathBuf,
        more: &Bound<'_, PyTuple>,
        variant: Option<String>,
        ssn: Option<BTreeMap<u8, String>>,
        mtp3: &str,
        view: &str,
        defaults: bool,
        operations: Vec<Object<'_>>,
    ) -> PyResult<Lines> {
        let mut tracing = Tracing::new(path, more, variant, ssn, mtp3)?;
        tracing.options = showing(view, defaults)?;
        for operation in &operations {
            tracing.operations.push(arguments::name(operation)?.into());
        }
        tracing.start(&self.0, |_, _, trace, send| lines::messages(trace, send))
    }

    /// Iterate over the dialogues of captures: the lines of `sigcodec calls --json`, as dicts.
    ///
    /// Each comes when it ends. `number` takes those of one subscriber, `failed` those that failed,
    /// and `from_` and `to` those that start between two times. The files `csv`, `html` and `pcap`
    /// appear after the last dialogue, and so does the iterator's `summary`.
    #[pyo3(signature = (
        path, *more, variant = None, ssn = None, mtp3 = "auto", number = None, failed = false,
        from_ = None, to = None, csv = None, html = None, pcap = None, force = false
    ))]
    fn calls(
        &self,
        path: PathBuf,
        more: &Bound<'_, PyTuple>,
        variant: Option<String>,
        ssn: Option<BTreeMap<u8, String>>,
        mtp3: &str,
        number: Option<String>,
        failed: bool,
        from_: Option<&Object<'_>>,
        to: Option<&Object<'_>>,
        csv: Option<PathBuf>,
        html: Option<PathBuf>,
        pcap: Option<PathBuf>,
        force: bool,
    ) -> PyResult<Lines> {
        let tracing = Tracing::new(path, more, variant, ssn, mtp3)?;
        let request = calls::Request {
            number,
            failed,
            between: [calls::moment(from_)?, calls::moment(to)?],
            csv: calls::draft(csv, FileKind::Csv("dialogue"), &tracing)?,
            html: calls::draft(html, FileKind::Page, &tracing)?,
            pcap: calls::draft(pcap, FileKind::New { force }, &tracing)?,
        };
        tracing.start(&self.0, |tracing, catalogue, trace, send| {
            request.read(tracing, catalogue, trace, send)
        })
    }

    fn _compare<'py>(
        &self,
        py: Python<'py>,
        paths: [PathBuf; 2],
        variant: Option<String>,
        ssn: Option<BTreeMap<u8, String>>,
        mtp3: &str,
        ignore: Vec<String>,
        judging: report::Judging,
    ) -> PyResult<Object<'py>> {
        let reporting = judging.open(Comparison::IDS, &self.0)?;
        let more = PyTuple::empty(py);
        let [old, new] =
            paths.map(|it| Tracing::new(it, &more, variant.clone(), ssn.clone(), mtp3));
        let report = compare::run(py, &self.0, [old?, new?], &ignore)?;
        tree::of_value(py, &reporting.deliver(report)?)
    }

    /// Write captures to `output` with other numbers, places, keys and texts, as `sigcodec anonymise` does.
    ///
    /// The dict counts the `messages`, the values `replaced` and the octets `blanked`. A damaged
    /// frame or a guessed variant gives a `Notice`.
    #[pyo3(signature = (
        path, *more, output, keep_networks = false, force = false,
        variant = None, ssn = None, mtp3 = "auto"
    ))]
    fn anonymise<'py>(
        &self,
        path: PathBuf,
        more: &Bound<'py, PyTuple>,
        output: PathBuf,
        keep_networks: bool,
        force: bool,
        variant: Option<String>,
        ssn: Option<BTreeMap<u8, String>>,
        mtp3: &str,
    ) -> PyResult<Object<'py>> {
        let (py, tracing) = (more.py(), Tracing::new(path, more, variant, ssn, mtp3)?);
        let counts = anonymise::write(py, &self.0, &tracing, &output, keep_networks, force)?;
        tree::of_value(py, &counts)
    }

    fn _check<'py>(
        &self,
        py: Python<'py>,
        actions: check::Actions,
        chosen: (Option<Object<'py>>, Option<String>, bool),
        judging: report::Judging,
        random: (Option<u32>, u64),
        inputs: inputs::Inputs,
    ) -> PyResult<Object<'py>> {
        let ((operation, variant, result), (cases, seed)) = (chosen, random);
        let operation = operation.as_ref().map(arguments::name).transpose()?;
        let suite = Suite::named(&self.0, operation.as_deref(), variant.as_deref(), result);
        let suite = suite.map_err(refusal)?.seed(seed);
        let suite = cases.into_iter().fold(suite, |suite, n| suite.cases(n));
        let reporting = judging.open(Report::ADAPTER_IDS, &self.0)?;
        tree::of_value(
            py,
            &reporting.deliver(check::run(py, suite, actions, inputs)?)?,
        )
    }
}

impl Catalogue {
    fn converter(
        &self,
        operation: &Object<'_>,
        variant: Option<&str>,
        result: bool,
        options: Options,
    ) -> PyResult<Converter<'_>> {
        let subject = subject(&self.0, operation, variant, result)?;
        Ok(Converter::new(&self.0, subject, options))
    }
}

fn warn_of(py: Python<'_>, faults: &[sigcodec::Error]) -> PyResult<()> {
    faults.iter().try_for_each(|fault| warn(py, fault))
}
