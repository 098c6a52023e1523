//! The text of scenarios. What is accepted is played, on simulated time.

use sigcodec::{Catalogue, Options, Side};
use sigcodec_capture::Trace;
use sigcodec_conformance::Report;
use sigcodec_live::{Player, Scenarios, Settings, Simulation, Tester};

use crate::mutate::{self, Mutation};
use crate::{Target, laws};

/// The input is the text.
pub const TARGET: Target = Target {
    mutate: mutated,
    ..Target::new("scenario", check)
};

const KEYS: &str = r#""optional":true "anyOrder":true "exact":true "type":"end" "type":"abort" "after":2
    "within":0 "after":{"tenths":"${x}"} "repeat":"any" "repeat":3 "repeat":0 "to":null "to":0 "kind":"reject"
    "kind":"returnResultLast" "error":0 "problem":{"invokeProblem":1} "dialogue":null "dialogue":{"result":1}
    "pAbortCause":1 "context":null "hex":"64064904${dtid}" "parameter_hex":"0500" "local":{"gt":null}
    "vars":{"x":[1,"a",{}]} "vars":{"x":{"from":"08","count":9}}"#;
const VALUES: &str = r#"{"$min":1} {"$max":1} {"$in":[1,"00"]} {"$not":1} {"$has":[{}]} {"$prefix":"4"} {"$any":true}
    {"$present":false} {"$keep":"x"} {"$add":"x"} "${x}" "1${x}" "$${" "any" 0 -1 1e99 null [] {}"#;

/// Adds a key, replaces a plain value, or moves a step.
fn mutated(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let Ok(text) = str::from_utf8(input) else {
        return mutate::blindly(input, mutation);
    };
    let mut place = |needle: &str| {
        let places = Vec::from_iter(text.match_indices(needle));
        places
            .get(mutation.below(places.len()))
            .map_or(0, |it| it.0 + needle.len())
    };
    let (object, value, steps) = (place("{"), place("\":"), [place("\n{"), place("\n{")]);
    let [key, other] = [KEYS, VALUES].map(|words| {
        let words = Vec::from_iter(words.split_whitespace());
        words[mutation.below(words.len())]
    });
    let step = text
        .get(steps[0].max(1) - 1..)
        .and_then(|rest| rest.split("\n{").next());
    let (step, before) = (step.unwrap_or_default(), steps[1].max(1) - 1);
    let (range, new) = match mutation.below(8) {
        0..2 => (object..object, format!("{key},")),
        2..4 => (
            value..value + text[value..].find([',', '}']).unwrap_or(0),
            other.to_owned(),
        ),
        4 => (before..before, format!("{step}\n")),
        5 => (
            before..before,
            format!("{{\"repeat\":2,\"steps\":[{step}]}}\n"),
        ),
        _ => return mutate::blindly(input, mutation),
    };
    [&input[..range.start], new.as_bytes(), &input[range.end..]].concat()
}

fn check(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    let [Some(switch), Some(service)] = [Side::Initiator, Side::Responder].map(|side| {
        let mut scenarios = Scenarios::new(Catalogue::builtin(), side);
        let Err(error) = scenarios.add_text("input", &text) else {
            return Some(scenarios);
        };
        assert!(
            laws::is_printable(&error.to_string()),
            "a refusal is printable"
        );
        assert!(
            error.line <= Some(text.split('\n').count()),
            "a mistake is in the file"
        );
        None
    }) else {
        return false;
    };
    let (mut settings, mut recording) = (Settings::default(), Vec::new());
    settings.heartbeat = None;
    let peer = Tester::new(Catalogue::builtin(), settings.clone());
    let mut tester = Tester::new(Catalogue::builtin(), settings).record(&mut recording);
    let report = switch.play_with(
        &mut tester,
        &mut Simulation::new(peer, Player::new(&service)),
    );
    let totals = tester.statistics().totals();
    assert_eq!(
        (totals.ended, totals.open()),
        (switch.names().len() as u64, 0),
        "each call ends by itself"
    );
    drop(tester);
    check_outputs(&report, &recording);
    true
}

/// Holds what a run has written, and gives the count of the scenarios that its recording makes.
pub(super) fn check_outputs(report: &Report, recording: &[u8]) -> usize {
    assert!(
        report.to_string().lines().all(laws::is_printable),
        "a report is printable"
    );
    let is_word = |id: &str| !id.contains(|it: char| it.is_whitespace() || it == '#');
    assert!(
        report.findings().iter().all(|it| is_word(it.id())),
        "a baseline can hold each id"
    );
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add("recording", std::io::Cursor::new(recording.to_vec()));
    let mut scenarios = Scenarios::new(Catalogue::builtin(), Side::Responder);
    // A recording of rubbish may have no dialogue to play.
    _ = scenarios.add_trace("recording", trace);
    scenarios.names().len()
}
