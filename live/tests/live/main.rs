//! The machines on simulated time, and the driver on loopback.

mod captures;
mod link;
mod load;
mod mistakes;
mod steps;

use std::time::Duration;

use serde_json::Value;
use sigcodec::{Catalogue, Options, Side};
use sigcodec_capture::{Item, Trace};
use sigcodec_conformance::Report;
use sigcodec_live::{Player, Scenarios, Settings, Simulation, Tester, Transport};

const SAMPLE: &str = "../samples/prepaid-call.pcap";

fn open(side: Side, path: &str) -> Scenarios<'static> {
    Scenarios::open(Catalogue::builtin(), side, path).unwrap_or_else(|error| panic!("{error}"))
}

fn read(side: Side, text: &str) -> Scenarios<'static> {
    let mut scenarios = Scenarios::new(Catalogue::builtin(), side);
    let added = scenarios.add_text("test.json", text);
    added.unwrap_or_else(|error| panic!("{error}"));
    scenarios
}

fn trace(capture: &[u8]) -> Trace<'static> {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add("capture", std::io::Cursor::new(capture.to_vec()));
    trace
}

/// The lines that `sigcodec capture` prints.
fn lines(capture: &[u8]) -> Vec<Value> {
    let (mut trace, mut lines) = (trace(capture), Vec::new());
    while let Some(item) = trace.read() {
        match item {
            Item::Read(entry) => lines.push(serde_json::from_str(&entry.to_json()).unwrap()),
            Item::Notice(notice) => panic!("{notice}"),
        }
    }
    lines
}

/// What became of a run between two players.
struct Run {
    switch: Report,
    service: Report,
    recording: Vec<u8>,
    csv: String,
    time: Duration,
}

fn run(switch: &Scenarios<'_>, service: &Scenarios<'_>, settings: Settings) -> Run {
    let (mut recording, mut csv) = (Vec::new(), Vec::new());
    let (switch, service) = (shorter(switch), shorter(service));
    let mut peer = Settings::default();
    peer.real_time = settings.real_time;
    let peer = Tester::new(Catalogue::builtin(), peer);
    let mut simulation = Simulation::new(peer, Player::new(service));
    let mut tester = Tester::new(Catalogue::builtin(), settings).record(&mut recording);
    let switch = switch.play_with(&mut tester, &mut simulation);
    tester.statistics().write_csv(&mut csv).unwrap();
    let (time, mut service) = (simulation.now(), Report::new("serve", "", "call"));
    (simulation.peer).finish(&mut Unplugged, &mut simulation.role, &mut service);
    drop((tester, simulation));
    let csv = String::from_utf8(csv).unwrap();
    Run {
        switch,
        service,
        recording,
        csv,
        time,
    }
}

fn shorter<'a>(scenarios: &'a Scenarios<'_>) -> &'a Scenarios<'a> {
    scenarios
}

struct Unplugged;

impl<'c> Transport<'c> for Unplugged {
    fn run(&mut self, _: &mut Tester<'c>, _: &mut dyn sigcodec_live::Role<'c>) {}
}

fn ids(report: &Report) -> Vec<&str> {
    let mut ids = Vec::from_iter(report.findings().iter().map(|it| it.id()));
    ids.sort_unstable();
    ids
}

fn message<'a>(report: &'a Report, id: &str) -> &'a str {
    let found = report.findings().iter().find(|it| it.id() == id);
    found
        .unwrap_or_else(|| panic!("no {id} in {report}"))
        .message()
}

#[track_caller]
fn assert_clean(run: &Run) {
    for report in [&run.switch, &run.service] {
        let ladders = report.findings().iter().flat_map(|it| it.ladders());
        let ladders = String::from_iter(ladders.map(|it| format!("\n{it}")));
        assert!(
            report.passed() && report.findings().is_empty(),
            "{report}{ladders}"
        );
    }
}
