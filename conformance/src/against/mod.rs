//! Checks another codec through its [`Adapter`].

mod battery;
mod examiner;
mod fairness;
mod judge;
mod meaning;
mod outline;
mod probe;
mod replay;
mod vector;

use std::io;
use std::path::Path;

use battery::Battery;
use examiner::Examiner;
use replay::Replay;

use crate::adapter::{Adapter, excerpt};
use crate::report::{Report, Settings};
use crate::runner::{Subject, parallel};
use crate::suite::Suite;

impl Suite<'_> {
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
        let examiner = Examiner::new(adapter);
        let batteries = parallel::map(self.settings.jobs, &self.schemas, |schema| {
            Battery::new(&examiner, schema)
        });
        run(&self.settings, &examiner, &batteries, &progress)
    }

    /// Puts vectors to the adapter in place of generated cases: the file at `path`, or each `.json`
    /// file under it. Those of other schemas than the suite's are left out.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or is no vector, or if no vector is left.
    pub fn replay(&self, adapter: &dyn Adapter, path: impl AsRef<Path>) -> io::Result<Report> {
        let examiner = Examiner::new(adapter);
        let replays = Replay::all(&examiner, &self.schemas, path.as_ref())?;
        let settings = Settings {
            cases: 0,
            ..self.settings.clone()
        };
        Ok(run(&settings, &examiner, &replays, &|_, _| {}))
    }
}

fn run(
    settings: &Settings,
    examiner: &Examiner<'_>,
    subjects: &[impl Subject],
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Report {
    let subjects: Vec<_> = subjects.iter().map(|own| own as &dyn Subject).collect();
    let mut report = settings.run(&subjects, progress);
    report.codec = excerpt(&examiner.adapter.name());
    report.shortfall = report.shortfall.take().or(examiner.shortfall());
    report
}
