//! Numbers the cases, shares them out in small batches, and shrinks one failure of each cause.

pub(crate) mod parallel;
mod subject;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

pub(crate) use subject::{Subject, Verdict};

use crate::dice::{Dice, Shrinker, Stream, Tape};
use crate::report::{Cell, Failure, Heading, Report, Row, Settings};

/// The cases that a thread takes at a time.
const BATCH: u64 = 32;

/// The cases of one property of one subject: the directed ones, then the random ones.
struct Series<'s> {
    subject: &'s dyn Subject,
    row: usize,
    property: usize,
    directed: u64,
    stream: Stream,
    /// The count of batches in the series before this one.
    first_batch: u64,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    cases: u64,
    skipped: u64,
    causes: BTreeMap<String, Sample>,
}

/// The failure of a cause with the shortest tape, which is the quickest to shrink. Among equals it
/// is the lowest-numbered, so that it does not depend on the threads' timing.
struct Sample {
    number: u64,
    tape: Tape,
    failure: Failure,
}

impl Tally {
    fn add(&mut self, number: u64, tape: Tape, verdict: Verdict) {
        let mut failure = match verdict {
            Verdict::Passed => return self.cases += 1,
            Verdict::Skipped => return self.skipped += 1,
            Verdict::Failed(failure) => *failure,
        };
        self.cases += 1;
        if let Some(known) = self.causes.get_mut(&failure.cause) {
            known.failure.cases += 1;
            failure.cases = known.failure.cases;
            if (known.tape.answers.len(), known.number) < (tape.answers.len(), number) {
                return;
            }
        }
        let sample = Sample {
            number,
            tape,
            failure,
        };
        self.causes.insert(sample.failure.cause.clone(), sample);
    }
}

impl Series<'_> {
    fn try_case(&self, number: u64) -> (Tape, Verdict) {
        let (script, stream) = match number.checked_sub(self.directed) {
            Some(random) => (Vec::new(), self.stream.fork(random)),
            None => (
                self.subject.script(self.property, number as usize),
                self.stream.fork(!number),
            ),
        };
        let mut dice = Dice::resuming(&script, stream);
        let verdict = self.subject.test(self.property, &mut dice);
        (dice.into_tape(), verdict)
    }

    fn tally(&self) -> std::sync::MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn shrink(&self, sample: &Sample) -> Failure {
        let mut simplest = sample.failure.clone();
        let mut shrinker = Shrinker::new(sample.tape.clone());
        while let Some(script) = shrinker.candidate() {
            let mut dice = Dice::replaying(&script);
            let verdict = self.subject.test(self.property, &mut dice);
            let tape = dice.into_tape();
            if let Verdict::Failed(failure) = verdict
                && failure.cause == simplest.cause
                && shrinker.is_simpler(&tape)
            {
                simplest = *failure;
                shrinker.accept(tape);
            }
        }
        let octets = simplest.octets.as_deref();
        Failure {
            cases: sample.failure.cases,
            explanation: octets.map(|octets| self.subject.explain(octets)),
            ..simplest
        }
    }
}

impl Settings {
    /// `progress` is told the batches done and their total.
    pub fn run(&self, subjects: &[&dyn Subject], progress: &(dyn Fn(u64, u64) + Sync)) -> Report {
        let started = Instant::now();
        let (all, batches) = self.series(subjects);
        let done = AtomicU64::new(0);
        parallel::each(self.jobs, batches, |batch| {
            let series = &all[all.partition_point(|series| series.first_batch <= batch) - 1];
            let first = (batch - series.first_batch) * BATCH;
            let end = (first + BATCH).min(series.directed + u64::from(self.cases));
            // One shard has all of a subject's directed cases, and so can state its coverage.
            let turn =
                |number: u64| series.row as u64 + (number + 1).saturating_sub(series.directed);
            for number in (first..end).filter(|&number| self.is_in_shard(turn(number))) {
                let (tape, verdict) = series.try_case(number);
                series.tally().add(number, tape, verdict);
            }
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, batches);
        });
        let row = |(subject, row): (&&dyn Subject, u64)| Row {
            heading: subject.heading(),
            cells: Vec::new(),
            coverage: subject.coverage().filter(|_| self.is_in_shard(row)),
        };
        let mut rows: Vec<_> = subjects.iter().zip(0..).map(row).collect();
        let cells = parallel::map(self.jobs, &all, |series| {
            self.cell(series, &rows[series.row].heading)
        });
        for (series, cell) in all.iter().zip(cells) {
            rows[series.row].cells.push(cell);
        }
        Report {
            codec: concat!("sigcodec ", env!("CARGO_PKG_VERSION")).to_owned(),
            settings: self.clone(),
            elapsed: started.elapsed(),
            rows,
            shortfall: None,
        }
    }

    fn is_in_shard(&self, turn: u64) -> bool {
        let (index, count) = self.shard;
        turn % u64::from(count) + 1 == u64::from(index)
    }

    /// Every series, and the count of their batches.
    fn series<'s>(&self, subjects: &[&'s dyn Subject]) -> (Vec<Series<'s>>, u64) {
        let (mut all, mut batches) = (Vec::new(), 0);
        for (row, &subject) in subjects.iter().enumerate() {
            let heading = subject.heading();
            let stream = Stream::new(self.seed).named(&heading.variant);
            for (property, name) in subject.properties().iter().enumerate() {
                let directed = subject.directed(property) as u64;
                all.push(Series {
                    subject,
                    row,
                    property,
                    directed,
                    stream: stream.named(&heading.operation).named(name),
                    first_batch: batches,
                    tally: Mutex::default(),
                });
                batches += (directed + u64::from(self.cases)).div_ceil(BATCH);
            }
        }
        (all, batches)
    }

    fn cell(&self, series: &Series<'_>, heading: &Heading) -> Cell {
        let tally = series.tally();
        let failure = |sample: &Sample| Failure {
            replay: format!(
                "sigcodec check {} --seed {} --cases {}{}",
                heading.arguments(),
                self.seed,
                (sample.number + 1).saturating_sub(series.directed),
                self.flags,
            ),
            ..series.shrink(sample)
        };
        Cell {
            property: series.subject.properties()[series.property],
            cases: tally.cases,
            skipped: tally.skipped,
            failures: tally.causes.values().map(failure).collect(),
        }
    }
}
