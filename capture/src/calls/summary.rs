//! The totals of many dialogues.

mod tallies;

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use sigcodec::tcap::ComponentKind;
use sigcodec::{Operation, Side};

use super::{Dialogue, Invoke, Outcome};
use crate::object::{array, object, to_string};
use crate::trace::{counted, seconds};

/// Counts of outcomes, operations and answer times. It displays as the closing summary of
/// `sigcodec calls`.
#[derive(Clone, Debug, Default)]
pub struct Summary<'c> {
    outcomes: [u64; 4],
    partial: u64,
    findings: u64,
    known: u64,
    doubts: u64,
    /// The dialogues with a finding or a failure.
    failed: u64,
    tallies: tallies::Tallies,
    /// Open dialogues that had to make room for others.
    pub(crate) given_up: u64,
    /// From a Begin to its first answer.
    first_answers: Times,
    silent: u64,
    /// In the order of first sight. A catalogue has only so many.
    operations: Vec<(Option<&'c Operation>, Row)>,
    /// The place among those of each operation, by its address. Variants share a row by its name.
    places: foldhash::HashMap<usize, usize>,
}

#[derive(Clone, Debug, Default)]
struct Row {
    /// Invokes, results, errors, rejects, and invokes that lack an answer.
    counts: [u64; 5],
    times: Times,
}

const COUNTS: [&str; 5] = ["invokes", "results", "errors", "rejects", "unanswered"];
const QUANTILES: [(&str, u64); 3] = [("median", 50), ("p99", 99), ("longest", 100)];
const OUTCOMES: [Outcome; 4] = [
    Outcome::Ended,
    Outcome::Aborted,
    Outcome::Rejected,
    Outcome::Open,
];

/// How often each time occurred, in microseconds cut to three digits so that there are few.
#[derive(Clone, Debug, Default)]
struct Times(BTreeMap<u64, u64>);

impl Times {
    fn add(&mut self, time: Duration) {
        let micros = u64::try_from(time.as_micros()).unwrap_or(u64::MAX);
        let unit = 10u64.pow(micros.max(1).ilog10().saturating_sub(2));
        *self.0.entry(micros / unit * unit).or_default() += 1;
    }

    fn count(&self) -> u64 {
        self.0.values().sum()
    }

    fn quantile(&self, percent: u64) -> Option<Duration> {
        let (rank, mut passed) = ((self.count() * percent).div_ceil(100), 0);
        let (&micros, _) = self.0.iter().find(|&(_, count)| {
            passed += count;
            passed >= rank
        })?;
        Some(Duration::from_micros(micros))
    }
}

impl<'c> Dialogue<'c> {
    /// Each operation that was answered, with the time that it waited. What answers an InitialDP is
    /// the first instruction.
    pub fn answer_times(&self) -> impl Iterator<Item = (&Invoke<'c>, Duration)> {
        self.operations.iter().filter_map(|invoke| {
            let opens = invoke.side == Side::Initiator && invoke.sent.order == 1;
            let by_dialogue = self
                .answer_time
                .filter(|_| opens && !invoke.is_unanswered());
            Some((invoke, invoke.answer.map_or(by_dialogue, |it| it.time)?))
        })
    }
}

impl<'c> Summary<'c> {
    pub(crate) fn add(&mut self, dialogue: &Dialogue<'c>) {
        self.outcomes[dialogue.outcome as usize] += 1;
        self.partial += u64::from(dialogue.is_partial);
        self.findings += dialogue.findings.len() as u64;
        self.known += dialogue.findings.iter().filter(|it| it.is_known).count() as u64;
        self.doubts += dialogue.doubts.len() as u64;
        self.failed += u64::from(dialogue.has_failed());
        self.tallies.add(dialogue);
        match dialogue.answer_time {
            Some(time) => self.first_answers.add(time),
            None => self.silent += u64::from(dialogue.is_unanswered()),
        }
        for invoke in &dialogue.operations {
            let row = self.row(invoke.operation);
            row.counts[0] += u64::from(invoke.frame.is_some());
            row.counts[4] += u64::from(invoke.is_unanswered());
            if let Some(answer) = invoke.answer {
                row.counts[match answer.kind {
                    ComponentKind::ReturnError => 2,
                    ComponentKind::Reject => 3,
                    _ => 1,
                }] += 1;
            }
        }
        for (invoke, time) in dialogue.answer_times() {
            self.row(invoke.operation).times.add(time);
        }
    }

    fn row(&mut self, operation: Option<&'c Operation>) -> &mut Row {
        let address = operation.map_or(0, |it| std::ptr::from_ref(it).addr());
        let at = self.places.entry(address).or_insert_with(|| {
            let name = |it: Option<&'c Operation>| it.map(Operation::name);
            let mut known = self.operations.iter();
            known
                .position(|it| name(it.0) == name(operation))
                .unwrap_or_else(|| {
                    self.operations.push((operation, Row::default()));
                    self.operations.len() - 1
                })
        });
        &mut self.operations[*at].1
    }

    fn rows(&self) -> Vec<(&str, &Row)> {
        let named = self.operations.iter();
        let mut rows =
            Vec::from_iter(named.map(|(it, row)| (it.map_or("unknown", |it| it.name()), row)));
        rows.sort_by_key(|&(name, row)| (std::cmp::Reverse(row.counts[0]), name));
        rows
    }

    /// How many dialogues there were.
    pub fn dialogues(&self) -> u64 {
        self.outcomes.iter().sum()
    }

    /// How many findings they had, the known ones included.
    pub fn findings(&self) -> u64 {
        self.findings
    }

    /// All the totals as one line of JSON.
    pub fn to_json(&self) -> String {
        let times = |out: &mut Vec<u8>, times: &Times| {
            object(out, |members| {
                members.number("count", times.count());
                for (key, percent) in QUANTILES {
                    if let Some(time) = times.quantile(percent) {
                        seconds(members.key(key), time);
                    }
                }
            });
        };
        to_string(|out| {
            object(out, |members| {
                members.number("dialogues", self.dialogues());
                for outcome in OUTCOMES {
                    members.number(outcome.name(), self.outcomes[outcome as usize]);
                }
                members.number("partial", self.partial);
                members.number("givenUp", self.given_up);
                members.number("unanswered", self.silent);
                members.number("findings", self.findings);
                members.number("known", self.known);
                members.number("doubts", self.doubts);
                members.number("failed", self.failed);
                self.tallies.write_json(members);
                times(members.key("answerSeconds"), &self.first_answers);
                array(
                    members.key("operations"),
                    self.rows(),
                    |out, (name, row)| {
                        object(out, |members| {
                            members.text("operation", name);
                            for (key, count) in COUNTS.into_iter().zip(row.counts) {
                                members.number(key, count);
                            }
                            times(members.key("answerSeconds"), &row.times);
                        });
                    },
                );
            });
        })
    }
}

fn shown(time: Option<Duration>) -> String {
    match time {
        None => "-".to_owned(),
        Some(time) if time.as_secs() == 0 => format!("{} ms", time.as_micros() as f64 / 1e3),
        Some(time) => format!("{} s", time.as_millis() as f64 / 1e3),
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.rows();
        if let Some(width) = rows.iter().map(|(name, _)| name.len().max(9)).max() {
            write!(f, "{:width$}", "OPERATION")?;
            let headings = COUNTS.into_iter().chain(QUANTILES.map(|(name, _)| name));
            let widths = [9, 9, 8, 9, 12, 9, 9, 9];
            for (heading, width) in headings.zip(widths) {
                write!(f, "{:>width$}", heading.to_uppercase())?;
            }
            for (name, row) in rows {
                write!(f, "\n{name:width$}")?;
                let times = QUANTILES.map(|(_, percent)| shown(row.times.quantile(percent)));
                let cells = row
                    .counts
                    .map(|count| count.to_string())
                    .into_iter()
                    .chain(times);
                for (cell, width) in cells.zip(widths) {
                    write!(f, " {cell:>0$}", width - 1)?;
                }
            }
            f.write_str("\n\n")?;
        }
        self.tallies.fmt(f)?;
        if self.first_answers.count() + self.silent > 0 {
            let [median, p99, longest] =
                QUANTILES.map(|(_, it)| shown(self.first_answers.quantile(it)));
            write!(
                f,
                "{} answered",
                counted(self.first_answers.count(), "Begin")
            )?;
            if self.first_answers.count() > 0 {
                write!(f, " (median {median}, p99 {p99}, longest {longest})")?;
            }
            match self.operations.iter().map(|(_, row)| row.counts[4]).sum() {
                0 => writeln!(f, ", {} unanswered", self.silent)?,
                invokes => {
                    let begins = (self.silent > 0).then(|| counted(self.silent, "Begin") + " and ");
                    let invokes = counted(invokes, "invoke");
                    writeln!(f, "; {}{invokes} unanswered", begins.unwrap_or_default())?;
                }
            }
        }
        if self.given_up > 0 {
            let count = counted(self.given_up, "dialogue");
            writeln!(f, "{count} given up while open, to make room for others")?;
        }
        let outcomes = OUTCOMES.map(|it| format!("{} {}", self.outcomes[it as usize], it.name()));
        write!(
            f,
            "{}: {}; ",
            counted(self.dialogues(), "dialogue"),
            outcomes.join(", ")
        )?;
        if self.failed > 0 {
            write!(f, "{} failed; ", self.failed)?;
        }
        if self.partial > 0 {
            write!(f, "{} seen and checked only in part; ", self.partial)?;
        }
        f.write_str(&counted(self.findings, "finding"))?;
        if self.known > 0 {
            write!(f, ", {} known", self.known)?;
        }
        match self.doubts {
            0 => Ok(()),
            doubts => write!(f, "; {}", counted(doubts, "doubt")),
        }
    }
}
