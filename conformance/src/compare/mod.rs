//! Shows that a new build behaves as the old one did, from a trace of each. This is
//! `sigcodec compare`.
//!
//! ```
//! use sigcodec::{Catalogue, Options};
//! use sigcodec_capture::Trace;
//! use sigcodec_conformance::compare::Comparison;
//!
//! let [old, new] = ["../samples/prepaid-call.pcap"; 2].map(|path| {
//!     let mut trace = Trace::new(Catalogue::builtin(), Options::new());
//!     trace.add_file(path);
//!     trace
//! });
//! let comparison = Comparison::new(Catalogue::builtin()).ignore("locationInformation");
//! let report = comparison.run(old, new, |notice| eprintln!("{notice}"));
//! assert!(report.passed(), "{report}");
//! ```

mod align;
mod findings;
mod members;
mod pair;
mod times;
mod transcript;

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Instant;

use foldhash::HashMap;
pub use members::{Change, Ignored};
use sigcodec::{Catalogue, Options, tcap};
use sigcodec_capture::calls::Calls;
use sigcodec_capture::{Item, Notice, Trace};

use crate::Report;
use findings::Findings;
use times::AnswerTimes;
use transcript::Transcript;

/// How the two traces are named, in the order in which every pair holds them.
const BUILDS: [&str; 2] = ["old", "new"];

/// Compares the dialogues of two traces.
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparison<'c> {
    catalogue: &'c Catalogue,
    ignored: Ignored,
    stop: Arc<AtomicBool>,
}

/// All that is kept of one trace.
#[derive(Default)]
struct Recording<'c> {
    /// In the order of their first messages.
    transcripts: Vec<Transcript<'c>>,
    times: AnswerTimes<'c>,
    /// Why the trace is not all that it should be.
    shortfall: Option<String>,
}

impl<'c> Comparison<'c> {
    /// Patterns for every id that a comparison can give.
    pub const IDS: &'static [&'static str] = &[
        "added/*",
        "changed/*",
        "lost/*",
        "moved/*",
        "unpaired/old/*",
        "unpaired/new/*",
    ];

    /// A comparison of traces that are read with `catalogue`.
    pub fn new(catalogue: &'c Catalogue) -> Self {
        Self {
            catalogue,
            ignored: Ignored::default(),
            stop: Arc::default(),
        }
    }

    /// Ignores [this member](Ignored::path). Each call adds one.
    pub fn ignore(mut self, path: &str) -> Self {
        self.ignored = self.ignored.path(path);
        self
    }

    /// Ends a run early once `stop` is set, from any thread. Its report does not pass.
    pub fn stop_on(mut self, stop: Arc<AtomicBool>) -> Self {
        self.stop = stop;
        self
    }

    /// Reads both traces, pairs their dialogues and compares each pair. `tell` gets the notices of
    /// the traces.
    pub fn run(&self, old: Trace<'c>, new: Trace<'c>, mut tell: impl FnMut(Notice)) -> Report {
        let started = Instant::now();
        let [old, new] = self.record_both([old, new], &mut tell);
        let transcripts = [&old.transcripts[..], &new.transcripts];
        let partners = pair_up(transcripts);
        let mut findings = Findings::new(self.catalogue, &self.ignored);
        let mut is_paired = vec![false; new.transcripts.len()];
        let mut alone = [Vec::new(), Vec::new()];
        for (before, partner) in old.transcripts.iter().zip(partners) {
            match partner {
                _ if self.stop.load(Ordering::Relaxed) => break,
                Some(at) => {
                    is_paired[at] = true;
                    findings.compare([before, &new.transcripts[at]]);
                }
                None => alone[0].push(before),
            }
        }
        let unpaired = new.transcripts.iter().zip(&is_paired).filter(|it| !it.1);
        alone[1].extend(unpaired.map(|it| it.0));
        let pairs = new.transcripts.len() - alone[1].len();
        findings.unpaired(&alone);

        let mut report = findings.into_report();
        report.set_cases((pairs + alone[0].len() + alone[1].len()) as u64);
        report.set("pairs", pairs);
        for (build, recording) in BUILDS.into_iter().zip([&old, &new]) {
            report.set(build, recording.transcripts.len());
            if let Some(why) = &recording.shortfall {
                report.fall_short(format!("the {build} trace {why}"));
            }
        }
        if self.stop.load(Ordering::Relaxed) {
            report.fall_short("the run was stopped");
        }
        times::compare([old.times, new.times], &mut report);
        report.set_elapsed(started.elapsed());
        report
    }

    /// The new trace is read on a thread of its own if its [jobs](Trace::jobs) allow it. Its notices
    /// come after those of the old one either way.
    fn record_both(
        &self,
        [old, new]: [Trace<'c>; 2],
        tell: &mut dyn FnMut(Notice),
    ) -> [Recording<'c>; 2] {
        if !new.has_threads() {
            return [old, new].map(|trace| self.record(trace, tell));
        }
        let mut notices = Vec::new();
        let both = thread::scope(|scope| {
            let new = scope.spawn(|| self.record(new, &mut |notice| notices.push(notice)));
            let old = self.record(old, tell);
            [old, new.join().unwrap_or_else(|panic| resume_unwind(panic))]
        });
        notices.into_iter().for_each(tell);
        both
    }

    fn record(&self, trace: Trace<'c>, tell: &mut dyn FnMut(Notice)) -> Recording<'c> {
        let (mut calls, mut recording) = (Calls::new(trace).ladders(), Recording::default());
        let mut codec = codec(self.catalogue);
        // The only error is the stop, which the run looks at itself.
        let _ = calls.process(|item| {
            match item {
                Item::Notice(notice) => tell(notice),
                Item::Read(dialogues) => dialogues.iter().for_each(|dialogue| {
                    recording.times.add(dialogue);
                    let transcript = Transcript::new(dialogue, &mut codec, &self.ignored);
                    recording.transcripts.push(transcript);
                }),
            }
            (!self.stop.load(Ordering::Relaxed)).then_some(()).ok_or(())
        });
        recording.transcripts.sort_by_key(|it| it.number);
        let (totals, all) = (calls.trace().summary(), &recording.transcripts);
        recording.shortfall = match all.iter().find(|it| it.is_cut) {
            _ if all.is_empty() => Some(format!("has no dialogue: {totals}")),
            _ if totals.faults > 0 => Some(format!("is damaged: {totals}")),
            long => long.map(|it| {
                format!(
                    "has dialogue {}, which is too long to compare whole",
                    it.number
                )
            }),
        };
        recording
    }
}

fn codec(catalogue: &Catalogue) -> tcap::Codec<'_> {
    tcap::Codec::new(catalogue, Options::new().lenient(true))
}

/// The place of each old dialogue's partner among the new ones.
///
/// Dialogues with the same first message are paired first. Those that are left may have bundled
/// their components differently, so the same first component then suffices.
fn pair_up(traces: [&[Transcript<'_>]; 2]) -> Vec<Option<usize>> {
    let mut partners = vec![None; traces[0].len()];
    let mut left = traces.map(|all| Vec::from_iter(0..all.len()));
    for round in 0..2 {
        let mut groups = HashMap::<u64, [Vec<usize>; 2]>::default();
        for (build, places) in left.iter_mut().enumerate() {
            for at in places.drain(..) {
                groups.entry(traces[build][at].openings[round]).or_default()[build].push(at);
            }
        }
        for [old, new] in groups.into_values() {
            if old.len() == new.len() {
                (old.into_iter().zip(new)).for_each(|(old, new)| partners[old] = Some(new));
                continue;
            }
            // One that is missing must not shift the later ones away from their partners.
            let keys = |build: usize, places: &[usize]| {
                Vec::from_iter(places.iter().map(|&at| (0, traces[build][at].digest)))
            };
            for pair in align::align(&keys(0, &old), &keys(1, &new)) {
                match pair {
                    [Some(one), Some(other)] => partners[old[one]] = Some(new[other]),
                    [one, other] => {
                        left[0].extend(one.map(|at| old[at]));
                        left[1].extend(other.map(|at| new[at]));
                    }
                }
            }
        }
        left.iter_mut().for_each(|places| places.sort_unstable());
    }
    partners
}
