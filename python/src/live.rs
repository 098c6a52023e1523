//! `play` and `serve`, each on a thread of its own.

use std::fs::File;
use std::io::BufWriter;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use serde_json::Value;
use sigcodec::{Catalogue, Side};
use sigcodec_conformance::files::Draft;
use sigcodec_live::{Overrides, Scenarios, Settings, Socket, Tester, Url};

use crate::report::{Judging, Reporting};
use crate::tree;

/// The package's `Link`.
#[derive(FromPyObject)]
struct Link {
    local_port: Option<u16>,
    routing_context: Option<u32>,
    network_appearance: Option<u32>,
    network_indicator: Option<u8>,
    asp_id: Option<u32>,
    traffic_mode: Option<String>,
    local_pc: Option<Py<PyAny>>,
    local_ssn: Option<u8>,
    local_gt: Option<String>,
    remote_pc: Option<Py<PyAny>>,
    remote_ssn: Option<u8>,
    remote_gt: Option<String>,
    route_on_ssn: bool,
    link_timeout: Option<f64>,
}

/// The package's `Plan`.
#[derive(FromPyObject)]
struct Plan {
    files: Vec<PathBuf>,
    begins: bool,
    url: String,
    listens: bool,
    link: Link,
    calls: Option<u64>,
    duration: Option<f64>,
    rate: Option<f64>,
    ramp: f64,
    max_open: Option<usize>,
    thresholds: Vec<String>,
    timeout: f64,
    real_time: bool,
    pcap: Option<PathBuf>,
}

fn wrong(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

fn seconds(seconds: f64) -> PyResult<Duration> {
    let time = Duration::try_from_secs_f64(seconds).ok();
    let time = time.filter(|it| it.as_secs() <= u32::MAX.into());
    time.ok_or_else(|| {
        wrong(format_args!(
            "expected a number of seconds, found {seconds}"
        ))
    })
}

impl Plan {
    fn settings(&self) -> PyResult<Settings> {
        let (link, mut settings) = (&self.link, Settings::default());
        let end = |code: &Option<Py<PyAny>>, ssn, title: &Option<String>| {
            let code = code.as_ref().map(ToString::to_string);
            Overrides::new(code.as_deref(), ssn, title.as_deref()).map_err(wrong)
        };
        let mode = |name: &String| {
            let mut modes = (1..).zip(["override", "loadshare", "broadcast"]);
            let found = modes.find(|(_, known)| known == name).map(|it| it.0);
            found.ok_or_else(|| wrong("traffic_mode is override, loadshare or broadcast"))
        };
        let is_positive = self.rate.is_none_or(|rate| rate > 0.0 && rate.is_finite());
        if !is_positive || self.calls == Some(0) || self.max_open == Some(0) {
            return Err(wrong("calls, rate and max_open must be above 0"));
        }
        settings.local = end(&link.local_pc, link.local_ssn, &link.local_gt)?;
        settings.remote = end(&link.remote_pc, link.remote_ssn, &link.remote_gt)?;
        settings.routes_on_ssn = link.route_on_ssn;
        settings.routing_context = link.routing_context;
        settings.network_appearance = link.network_appearance;
        settings.network_indicator = link.network_indicator;
        settings.asp_identifier = link.asp_id;
        settings.traffic_mode = link.traffic_mode.as_ref().map(mode).transpose()?;
        settings.link_timeout = link.link_timeout.map(seconds).transpose()?;
        (settings.timeout, settings.real_time) = (seconds(self.timeout)?, self.real_time);
        let thresholds = self.thresholds.iter().map(|it| it.parse().map_err(wrong));
        settings.thresholds = thresholds.collect::<PyResult<_>>()?;
        let load = &mut settings.load;
        (load.calls, load.duration) = (self.calls, self.duration.map(seconds).transpose()?);
        (load.rate, load.ramp, load.max_open) = (self.rate, seconds(self.ramp)?, self.max_open);
        Ok(settings)
    }

    /// Sends the address once the run is ready, and gives the fields of the package's `Report`.
    fn run(
        &self,
        catalogue: &Catalogue,
        (settings, reporting): (Settings, Reporting),
        stop: Arc<AtomicBool>,
        ready: &Sender<PyResult<Value>>,
    ) -> PyResult<Value> {
        let side = if self.begins {
            Side::Initiator
        } else {
            Side::Responder
        };
        let mut scenarios = Scenarios::new(catalogue, side);
        for path in &self.files {
            File::open(path)?;
            scenarios.add_path(path).map_err(wrong)?;
        }
        let mut pcap = self
            .pcap
            .as_deref()
            .map(Draft::create)
            .transpose()?
            .map(BufWriter::new);
        let url: Url = self.url.parse().map_err(wrong)?;
        let socket = if self.listens {
            Socket::listen(&url)
        } else {
            Socket::connect(&url)
        };
        let mut socket = self
            .link
            .local_port
            .into_iter()
            .fold(socket?, Socket::local_port)
            .stop_on(stop);
        _ = ready.send(Ok(socket.address().to_string().into()));
        let report = {
            let tester = Tester::new(catalogue, settings);
            let mut tester = pcap.iter_mut().fold(tester, Tester::record);
            scenarios.play_with(&mut tester, &mut socket)
        };
        if let Some(file) = pcap {
            file.into_inner().map_err(std::io::Error::from)?.finish()?;
        }
        let load = report.to_json()["load"].take();
        let mut fields = reporting.deliver(report)?;
        fields["load"] = load;
        Ok(fields)
    }
}

/// A run of `play` or `serve` that has been started.
#[pyclass(frozen, module = "sigcodec._native")]
pub struct Run {
    stop: Arc<AtomicBool>,
    /// Its address, and then its report.
    results: Mutex<Receiver<PyResult<Value>>>,
}

#[pymethods]
impl Run {
    #[new]
    fn start(catalogue: &crate::Catalogue, plan: Plan, judging: Judging) -> PyResult<Self> {
        let catalogue = &catalogue.0;
        if let Some(path) = plan.pcap.as_deref().filter(|path| path.exists()) {
            let message = format!("{} exists; name a new file", path.display());
            return Err(pyo3::exceptions::PyFileExistsError::new_err(message));
        }
        let prepared = (
            plan.settings()?,
            judging.open(&sigcodec_live::finding_ids(catalogue), catalogue)?,
        );
        let (stop, (sender, results)) = (Arc::<AtomicBool>::default(), channel());
        let (catalogue, flag) = (Arc::clone(catalogue), Arc::clone(&stop));
        std::thread::spawn(move || sender.send(plan.run(&catalogue, prepared, flag, &sender)));
        let results = Mutex::new(results);
        Ok(Self { stop, results })
    }

    /// Wait for the run's address, or the next time for its report. Ctrl-C stops the run.
    fn wait<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        loop {
            let result = py.detach(|| {
                let results = self.results.lock().unwrap_or_else(PoisonError::into_inner);
                results.recv_timeout(Duration::from_millis(50))
            });
            match result {
                Ok(result) => return tree::of_value(py, &result?),
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals().inspect_err(|_| self.stop())?
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the run has ended"));
                }
            }
        }
    }

    /// Abort the open dialogues, and end the run.
    fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.stop();
    }
}
