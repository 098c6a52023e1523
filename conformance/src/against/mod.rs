//! Checks another codec through its [`Adapter`].
//!
//! A [`battery`] makes the cases of a schema, and [`messages`] those of TCAP. The [`judge`] says
//! what is wrong with one answer, as far as [`fairness`] allows. An [`inquiry`] then sends further
//! requests to find the member at fault, and [`naming`] gives the finding its id.

mod battery;
mod context;
mod examiner;
mod failure;
mod fairness;
mod flaw;
mod fuzzing;
mod inquiry;
mod isolate;
mod judge;
mod meaning;
mod messages;
pub(crate) mod mutated;
mod naming;
mod place;
mod probe;
mod reduce;
mod replay;
mod respelt;
mod target;
mod variation;
mod vary;
mod vector;
mod whole;

use std::io;
use std::path::Path;
use std::time::Instant;

use battery::Battery;
use examiner::Examiner;
use fuzzing::{Campaign, Fuzzing};
use messages::MessageBattery;
use replay::Replay;
use target::Target;

use crate::adapter::{Adapter, excerpt};
use crate::report::{Report, Row, Settings};
use crate::runner::{Subject, parallel};
use crate::suite::Suite;

const UNSUPPORTED: &str = "the adapter supports none of these schemas";

impl<'a> Suite<'a> {
    /// Runs the battery for other codecs: only what the standards allow, compared by meaning.
    ///
    /// The report [passes](Report::passed) unless a value is wrong, a valid message is refused, a
    /// malformed one is accepted, or the adapter breaks down or supports none of the schemas.
    ///
    /// ```
    /// use sigcodec::{Catalogue, Schema};
    /// use sigcodec_conformance::Suite;
    ///
    /// // It checks nothing, so it takes malformed messages too.
    /// let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
    /// let release = Catalogue::builtin().argument("ReleaseCall", None)?;
    /// let report = Suite::new([release]).against(&echo);
    /// assert!(!report.passed());
    /// assert!(report.to_string().contains("invalid input is accepted: truncated"));
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn against(&self, adapter: &dyn Adapter) -> Report {
        self.against_with_progress(adapter, |_, _| {})
    }

    /// Like [`against`](Self::against). Each thread calls `progress` with the steps done and their
    /// total.
    pub fn against_with_progress(
        &self,
        adapter: &dyn Adapter,
        progress: impl Fn(u64, u64) + Sync,
    ) -> Report {
        let (started, examiner) = (Instant::now(), Examiner::new(adapter));
        let targets = self.targets(adapter);
        let campaign = Campaign::default();
        let batteries = parallel::map(self.settings.jobs, &targets, |&target| {
            let battery: Box<dyn Subject + Send> = match target {
                _ if self.settings.is_stopped() => return None,
                _ if self.settings.time.is_some() => {
                    Box::new(Fuzzing::new(&examiner, &campaign, target)?)
                }
                Target::Value(schema) => Box::new(Battery::new(&examiner, schema)?),
                Target::Tcap(all, variant) => {
                    Box::new(MessageBattery::new(&examiner, all, variant)?)
                }
            };
            Some(battery)
        });
        let subjects = batteries.iter().flatten().map(|own| &**own as &dyn Subject);
        let mut report = run(
            &self.settings,
            &examiner,
            &Vec::from_iter(subjects),
            &progress,
        );
        // An adapter that was given up has not said what it lacks.
        if examiner.shortfall().is_none() && !self.settings.is_stopped() {
            let lacking = targets
                .iter()
                .zip(&batteries)
                .filter(|(_, own)| own.is_none());
            report.unsupported = lacking.map(|(target, _)| target.heading()).collect();
            if report.unsupported.len() == targets.len() {
                report.shortfall = Some(UNSUPPORTED.into());
            }
        }
        report.elapsed = started.elapsed();
        report
    }

    /// Beside schemas, whole messages go only to an adapter that says that it takes them.
    fn targets(&self, adapter: &dyn Adapter) -> Vec<Target<'a>> {
        let messages = self.tcap.map(|(all, variant)| Target::Tcap(all, variant));
        let is_wanted = |target: &Target<'_>| {
            self.schemas.is_empty() || adapter.supports(target.subject()) == Some(true)
        };
        let values = self.schemas.iter().copied().map(Target::Value);
        values.chain(messages.filter(is_wanted)).collect()
    }

    /// Puts vectors to the adapter in place of generated cases: the file at `path`, or each `.json`
    /// file under it. Those of other schemas than the suite's are left out.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or is no vector, or if no vector is left.
    pub fn replay(&self, adapter: &dyn Adapter, path: impl AsRef<Path>) -> io::Result<Report> {
        let examiner = Examiner::new(adapter);
        let replays = Replay::all(&examiner, &self.targets(adapter), path.as_ref())?;
        let settings = Settings {
            cases: 0,
            ..self.settings.clone()
        };
        let subjects = Vec::from_iter(replays.iter().map(|own| own as &dyn Subject));
        let mut report = run(&settings, &examiner, &subjects, &|_, _| {});
        let is_idle = |row: &Row| row.cells.iter().all(|cell| cell.cases == 0);
        let is_unsupported = |row: &mut Row| is_idle(row) && row.cells[0].skipped > 0;
        if report.is_complete() {
            let lacking = report.rows.extract_if(.., is_unsupported);
            report.unsupported = lacking.map(|row| row.heading).collect();
            if !report.unsupported.is_empty() && report.rows.iter().all(is_idle) {
                report.shortfall = Some(UNSUPPORTED.into());
            }
        }
        Ok(report)
    }
}

fn run(
    settings: &Settings,
    examiner: &Examiner<'_>,
    subjects: &[&dyn Subject],
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Report {
    let mut report = settings.run_merging(subjects, progress, &|all| examiner.names.merge(all));
    report.is_of_adapter = true;
    report.codec = excerpt(&examiner.adapter.name());
    report.shortfall = report.shortfall.take().or(examiner.shortfall());
    report
}
