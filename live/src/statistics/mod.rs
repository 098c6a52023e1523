//! The counts and the answer times of a run, in all and by the second.

mod chart;
mod threshold;

use std::fmt;
use std::io;
use std::time::Duration;

use hdrhistogram::Histogram;
use serde_json::{Value, json};
use sigcodec::display::counted;
pub use threshold::Threshold;

/// The percentiles that a report gives, by name.
const PERCENTILES: [(&str, f64); 5] = [
    ("p50", 50.0),
    ("p90", 90.0),
    ("p99", 99.0),
    ("p99.9", 99.9),
    ("max", 100.0),
];

/// A week. The last row of a longer run holds all the rest.
const MOST_SECONDS: u64 = 604_800;

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The calls that either side has begun.
    pub started: u64,
    /// Those that came to their end, well or not.
    pub ended: u64,
    /// Those of the ended ones that had a finding or lost their link.
    pub failed: u64,
    /// Those that were open when the run was stopped.
    pub stopped: u64,
    /// The starts that were due and not made.
    pub missed: u64,
    /// The most calls that were open at once.
    pub most_open: u64,
    /// The TCAP messages that were sent.
    pub sent: u64,
    /// Those that were received.
    pub received: u64,
}

impl Totals {
    /// The calls that are open.
    pub fn open(&self) -> u64 {
        self.started - self.ended - self.stopped
    }
}

/// One second of a run. The times are microseconds, at the median, at p99 and at most.
#[derive(Clone, Copy, Debug)]
struct Second {
    started: u64,
    ended: u64,
    failed: u64,
    missed: u64,
    open: u64,
    answers: u64,
    times: Option<[u64; 3]>,
}

/// The counts and the answer times of a run. It displays as a few lines for people.
#[derive(Clone, Debug)]
pub struct Statistics {
    pub(crate) totals: Totals,
    /// In microseconds, to three digits: of the seconds that are over, and of the present one.
    times: Histogram<u64>,
    present: Histogram<u64>,
    seconds: Vec<Second>,
    /// The totals when the present second began.
    before: Totals,
    /// The time since the link first came up.
    pub(crate) elapsed: Duration,
}

impl Default for Statistics {
    fn default() -> Self {
        let histogram = Histogram::new(3).expect("three digits are within the five allowed");
        Self {
            totals: Totals::default(),
            times: histogram.clone(),
            present: histogram,
            seconds: Vec::new(),
            before: Totals::default(),
            elapsed: Duration::ZERO,
        }
    }
}

fn milliseconds(microseconds: u64) -> f64 {
    microseconds as f64 / 1e3
}

impl Statistics {
    /// The counts.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// The answer time that this percentage of the answers kept to, if there was an answer.
    pub fn answer_time(&self, percentile: f64) -> Option<Duration> {
        let mut all = self.times.clone();
        all += &self.present;
        (!all.is_empty()).then(|| Duration::from_micros(all.value_at_percentile(percentile)))
    }

    pub(crate) fn started(&mut self, open: usize) {
        self.totals.started += 1;
        self.totals.most_open = self.totals.most_open.max(open as u64);
    }

    pub(crate) fn answered(&mut self, time: Duration) {
        // The histogram grows to hold any value.
        _ = self.present.record(time.as_micros() as u64);
    }

    pub(crate) fn advance(&mut self, elapsed: Duration) {
        self.elapsed = elapsed;
        while (self.seconds.len() as u64) < elapsed.as_secs().min(MOST_SECONDS) {
            self.close_second();
        }
    }

    /// Ends the present second, which at the end of a run is only part of one.
    pub(crate) fn close_second(&mut self) {
        let (now, before) = (self.totals, self.before);
        let at = |percentile| self.present.value_at_percentile(percentile);
        self.seconds.push(Second {
            started: now.started - before.started,
            ended: now.ended - before.ended,
            failed: now.failed - before.failed,
            missed: now.missed - before.missed,
            open: now.open(),
            answers: self.present.len(),
            times: (!self.present.is_empty()).then(|| [50.0, 99.0, 100.0].map(at)),
        });
        self.before = now;
        if !self.present.is_empty() {
            self.times += &self.present;
            self.present.reset();
        }
    }

    /// Writes a row for each second of the run, below a row of headings.
    pub fn write_csv(&self, output: impl io::Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(output);
        let headings = "second,started,ended,failed,missed,open,answers,p50Ms,p99Ms,maxMs";
        writer.write_record(headings.split(','))?;
        for (number, it) in (1u64..).zip(&self.seconds) {
            let counts = [
                number, it.started, it.ended, it.failed, it.missed, it.open, it.answers,
            ];
            let times = it
                .times
                .map(|times| times.map(|it| milliseconds(it).to_string()));
            let counts = counts.map(|count| count.to_string());
            writer.write_record(counts.into_iter().chain(times.unwrap_or_default()))?;
        }
        writer.flush()
    }

    fn percentiles(&self) -> impl Iterator<Item = (&'static str, f64)> {
        PERCENTILES.into_iter().filter_map(|(name, percentile)| {
            Some((
                name,
                milliseconds(self.answer_time(percentile)?.as_micros() as u64),
            ))
        })
    }

    pub(crate) fn to_json(&self) -> Value {
        let totals = self.totals;
        json!({
            "started": totals.started,
            "ended": totals.ended,
            "failed": totals.failed,
            "stopped": totals.stopped,
            "missed": totals.missed,
            "mostOpen": totals.most_open,
            "sent": totals.sent,
            "received": totals.received,
            "answers": self.times.len() + self.present.len(),
            "answerMs": Value::from_iter(self.percentiles()),
        })
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let totals = self.totals;
        write!(f, "{} started", counted(totals.started, "call"))?;
        if self.elapsed >= Duration::from_secs(1) && totals.started > 1 {
            write!(
                f,
                " ({:.0} a second)",
                totals.started as f64 / self.elapsed.as_secs_f64()
            )?;
        }
        write!(
            f,
            ": {} ended well, {} did not",
            totals.ended - totals.failed,
            totals.failed
        )?;
        for (count, what) in [
            (totals.stopped, "stopped"),
            (totals.missed, "more were missed"),
        ] {
            if count > 0 {
                write!(f, ", {count} {what}")?;
            }
        }
        let sent = counted(totals.sent, "message");
        write!(
            f,
            "\n{sent} sent, {} received; at most {} open",
            totals.received,
            counted(totals.most_open, "call")
        )?;
        let times = Vec::from_iter(
            self.percentiles()
                .map(|(name, time)| format!("{name} {time} ms")),
        );
        if !times.is_empty() {
            write!(f, "\nanswer times: {}", times.join(", "))?;
        }
        Ok(())
    }
}
