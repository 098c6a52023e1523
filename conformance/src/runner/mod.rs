//! Numbers the cases, shares them out in small batches, and shrinks one case of each finding.

mod series;
mod subject;

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use series::{Sample, Series, Tally};
pub(crate) use subject::{Subject, Verdict};

use sigcodec_capture::parallel;

use crate::dice::Stream;
use crate::report::{Cell, Failure, Report, Row, Settings};

/// The cases that a thread takes at a time.
const BATCH: u64 = 32;

/// Given every failure of a run, renames the finding of those that are not one by themselves.
pub(crate) type Merge<'m> = &'m dyn Fn(&mut [&mut Failure]);

impl Settings {
    /// `progress` is told the batches done and their total.
    pub fn run(&self, subjects: &[&dyn Subject], progress: &(dyn Fn(u64, u64) + Sync)) -> Report {
        self.run_merging(subjects, progress, &|_| {})
    }

    pub fn run_merging(
        &self,
        subjects: &[&dyn Subject],
        progress: &(dyn Fn(u64, u64) + Sync),
        merge: Merge<'_>,
    ) -> Report {
        let started = Instant::now();
        let (all, batches) = self.series(subjects);
        match self.time {
            Some(time) => self.run_in_turns(&all, time, progress),
            None => self.run_batches(&all, batches, progress),
        }
        let row = |(subject, row): (&&dyn Subject, u64)| Row {
            heading: subject.heading(),
            cells: Vec::new(),
            coverage: subject.coverage().filter(|_| self.is_in_shard(row)),
        };
        let mut rows: Vec<_> = subjects.iter().zip(0..).map(row).collect();
        let mut tallies = Vec::from_iter(all.iter().map(Series::take_tally));
        self.shrink_findings(&all, &mut tallies, merge);
        for (series, tally) in all.iter().zip(tallies) {
            rows[series.row].cells.push(self.cell(series, tally));
        }
        self.report(started.elapsed(), rows)
    }

    fn run_batches(&self, all: &[Series<'_>], batches: u64, progress: &(dyn Fn(u64, u64) + Sync)) {
        let done = AtomicU64::new(0);
        parallel::each(self.jobs, 0..batches, |batch| {
            let series = &all[all.partition_point(|series| series.first_batch <= batch) - 1];
            let first = (batch - series.first_batch) * BATCH;
            let end = (first + BATCH).min(series.directed + u64::from(self.cases));
            // One shard has all of a subject's directed cases, and so can state its coverage.
            let turn =
                |number: u64| series.row as u64 + (number + 1).saturating_sub(series.directed);
            if self.is_stopped() {
                return;
            }
            series.run(&Vec::from_iter(
                (first..end).filter(|&number| self.is_in_shard(turn(number))),
            ));
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, batches);
        });
    }

    /// The series take turns until the time is up. Each turn has one case more, up to a batch.
    fn run_in_turns(
        &self,
        all: &[Series<'_>],
        time: Duration,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) {
        let (started, next, count) = (Instant::now(), AtomicU64::new(0), all.len() as u64);
        parallel::each(self.jobs, 0..self.jobs, |_| {
            while count > 0 && !self.is_stopped() {
                let turn = next.fetch_add(1, Ordering::Relaxed);
                let (index, round) = (turn % count, turn / count);
                let numbers = round * BATCH..round * BATCH + BATCH.min(round + 1);
                let own = numbers
                    .clone()
                    .filter(|number| self.is_in_shard(index + round + number % BATCH));
                all[index as usize].run(&Vec::from_iter(own));
                let overtime = all[index as usize].subject.overtime() / self.jobs as u32;
                let gone = started.elapsed().checked_sub(overtime);
                let shown = gone.unwrap_or_default().min(time);
                numbers.for_each(|_| progress(shown.as_millis() as u64, time.as_millis() as u64));
                if gone >= Some(time) {
                    break;
                }
            }
        });
    }

    /// Gives each failure its finding, and shrinks the smallest sample of each finding.
    fn shrink_findings(&self, all: &[Series<'_>], tallies: &mut [Tally], merge: Merge<'_>) {
        let samples = tallies
            .iter_mut()
            .flat_map(|tally| tally.samples.values_mut());
        let mut failures = Vec::from_iter(samples.map(|sample| &mut sample.failure));
        failures
            .iter_mut()
            .for_each(|one| one.finding = one.id.clone());
        merge(&mut failures);
        let mut smallest = HashMap::<String, (&Series<'_>, &mut Sample)>::new();
        for (series, tally) in all.iter().zip(tallies) {
            for sample in tally.samples.values_mut() {
                let failure = &sample.failure;
                let rival = smallest.get(&failure.finding);
                if rival.is_none_or(|(_, rival)| failure.size() < rival.failure.size()) {
                    smallest.insert(failure.finding.clone(), (series, sample));
                }
            }
        }
        let chosen = Vec::from_iter(smallest.into_values());
        let shrunk = parallel::map(self.jobs, &chosen, |(series, sample)| {
            series.shrink(sample, self)
        });
        for ((_, sample), failure) in chosen.into_iter().zip(shrunk) {
            sample.failure = failure;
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
            let properties = subject.properties().iter().enumerate();
            for (property, name) in properties.filter(|&(property, _)| subject.has(property)) {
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

    fn cell(&self, series: &Series<'_>, tally: Tally) -> Cell {
        let failure = |sample: Sample| Failure {
            // No command reaches an adapter that lives in the caller's process.
            replay: if sample.failure.vector.is_some() && !self.flags.contains(" --against") {
                format!("the same suite with seed {}", self.seed)
            } else {
                format!(
                    "sigcodec check {} --seed {} {}{}",
                    series.subject.heading().arguments(),
                    self.seed,
                    match self.time {
                        Some(time) => format!("--fuzz {}", time.as_secs_f64()),
                        None => format!(
                            "--cases {}",
                            (sample.number + 1).saturating_sub(series.directed)
                        ),
                    },
                    self.flags,
                )
            },
            random_cases: (sample.number + 1).saturating_sub(series.directed),
            ..sample.failure
        };
        let index = |key| tally.samples.range(..key).count();
        let outcomes = tally.outcomes.into_iter();
        let outcomes = outcomes.map(|(keys, count)| (keys.into_iter().map(index).collect(), count));
        Cell {
            property: series.subject.properties()[series.property],
            cases: tally.cases,
            skipped: tally.skipped,
            outcomes: outcomes.collect(),
            failures: tally.samples.into_values().map(failure).collect(),
        }
    }
}
