//! Captures as Python iterators.
//!
//! A thread of its own reads each capture, a few lines ahead. So the reader may borrow from the
//! catalogue, and a wait for a live pipe holds up neither other threads nor Ctrl-C.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use sigcodec::{Catalogue, ErrorKind, Options};
use sigcodec_capture::{Item, Label, Notice, Trace};
use sigcodec_conformance::files::real_path;

use crate::arguments::one_of;
use crate::error::{fault, refusal, warn};
use crate::tree;

const LINES_AHEAD: usize = 256;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// How the reading of a capture ends: with the JSON of its summary if it has one, or with an error.
pub type Ending = PyResult<Option<String>>;

enum Sent {
    Item(Item<String>),
    /// It tells the end of the capture from a panic.
    End(Ending),
}

/// Which captures to read, and how.
pub struct Tracing {
    pub paths: Vec<PathBuf>,
    variant: Option<String>,
    subsystems: BTreeMap<u8, String>,
    label: Option<Label>,
    pub operations: Vec<String>,
    pub options: Options,
}

impl Tracing {
    pub fn new(
        path: PathBuf,
        more: &Bound<'_, PyTuple>,
        variant: Option<String>,
        subsystems: Option<BTreeMap<u8, String>>,
        mtp3: &str,
    ) -> PyResult<Self> {
        let paths = [vec![path], more.extract()?].concat();
        let stat = more.py().import("os")?.getattr("stat")?;
        for path in &paths {
            // Python's own error names the file. A named pipe may be opened only once.
            stat.call1((path.as_os_str(),))?;
        }
        let labels = [
            ("auto", None),
            ("itu", Some(Label::Itu)),
            ("ansi", Some(Label::Ansi)),
            ("china", Some(Label::China)),
            ("japan", Some(Label::Japan)),
        ];
        Ok(Self {
            paths,
            variant,
            subsystems: subsystems.unwrap_or_default(),
            label: one_of("mtp3", mtp3, &labels)?,
            operations: Vec::new(),
            options: Options::new(),
        })
    }

    /// Whether an input is a pipe or the like, which may give its frames as they happen.
    pub fn is_live(&self) -> bool {
        self.paths.iter().any(|path| !path.is_file())
    }

    pub fn reads(&self, path: &Path) -> bool {
        let own = real_path(path).ok();
        self.paths.iter().any(|it| real_path(it).ok() == own)
    }

    pub fn trace<'c>(&self, catalogue: &'c Catalogue) -> Result<Trace<'c>, sigcodec::Error> {
        let trace = Trace::new(catalogue, self.options);
        let mut trace = self.label.into_iter().fold(trace, Trace::label);
        for (&ssn, name) in &self.subsystems {
            trace = trace.subsystem(ssn, catalogue.variant(name)?);
        }
        if let Some(name) = &self.variant {
            trace = trace.variant(catalogue.variant(name)?);
        }
        for name in &self.operations {
            trace = trace.operation(name)?;
        }
        self.paths.iter().for_each(|path| trace.add_file(path));
        Ok(trace)
    }

    /// Starts `read` on a thread. It is to stop when its callback says that nobody listens.
    pub fn start(
        self,
        catalogue: &Arc<Catalogue>,
        read: impl for<'c> FnOnce(
            &Self,
            &'c Catalogue,
            Trace<'c>,
            &dyn Fn(Item<String>) -> bool,
        ) -> Ending
        + Send
        + 'static,
    ) -> PyResult<Lines> {
        // A wrong name is refused at the call, and not at the first line.
        self.trace(catalogue).map_err(refusal)?;
        let (sender, receiver): (SyncSender<_>, _) = sync_channel(LINES_AHEAD);
        let catalogue = Arc::clone(catalogue);
        thread::Builder::new().spawn(move || {
            if let Ok(trace) = self.trace(&catalogue) {
                let send = |item| sender.send(Sent::Item(item)).is_ok();
                drop(sender.send(Sent::End(read(&self, &catalogue, trace, &send))));
            }
        })?;
        Ok(Lines {
            receiver: Mutex::new(Some(receiver)),
            summary: OnceLock::new(),
        })
    }
}

/// An iterator of dicts, each a line that the command would print.
#[pyclass(frozen, module = "sigcodec._native")]
pub struct Lines {
    receiver: Mutex<Option<Receiver<Sent>>>,
    summary: OnceLock<String>,
}

impl Lines {
    fn receive(&self, patience: Duration) -> Result<Sent, RecvTimeoutError> {
        let mut receiver = self.receiver.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(open) = receiver.as_ref() else {
            return Ok(Sent::End(Ok(None)));
        };
        let sent = open.recv_timeout(patience)?;
        receiver.take_if(|_| matches!(sent, Sent::End(_)));
        Ok(sent)
    }
}

#[pymethods]
impl Lines {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    /// The totals of `calls` once its last line has been taken, and None until then.
    #[getter]
    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let json = self.summary.get();
        json.map(|it| tree::of_json(py, it.as_bytes())).transpose()
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        loop {
            py.check_signals()?;
            match py.detach(|| self.receive(SIGNAL_INTERVAL)) {
                Ok(Sent::End(ending)) => {
                    ending?.map(|summary| self.summary.set(summary));
                    return Ok(None);
                }
                Ok(Sent::Item(Item::Read(line))) => {
                    return tree::of_json(py, line.as_bytes()).map(Some);
                }
                Ok(Sent::Item(Item::Notice(Notice::Unopened { name, error }))) => {
                    return Err(fault(
                        ErrorKind::Unsupported,
                        "",
                        format!("{name}: {error}"),
                    ));
                }
                Ok(Sent::Item(Item::Notice(notice))) => warn(py, notice)?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the capture's reader broke down"));
                }
            }
        }
    }
}

pub fn messages(mut trace: Trace<'_>, send: &dyn Fn(Item<String>) -> bool) -> Ending {
    while let Some(item) = trace.read() {
        let is_wanted = send(match item {
            Item::Read(entry) => Item::Read(entry.to_json()),
            Item::Notice(notice) => Item::Notice(notice),
        });
        if !is_wanted {
            break;
        }
    }
    Ok(None)
}

/// A loop over the dialogues of a capture with no message would seem to have checked them.
pub fn require_messages(trace: &Trace<'_>) -> PyResult<()> {
    let totals = trace.summary();
    let text = || format!("no TCAP message was read: {totals}");
    (totals.messages > 0)
        .then_some(())
        .ok_or_else(|| fault(ErrorKind::Unsupported, "", text()))
}
