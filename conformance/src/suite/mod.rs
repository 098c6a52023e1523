//! Choosing what to check, and running it.

#[cfg(test)]
mod tests;

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use sigcodec::schema::Part;
use sigcodec::{Catalogue, Error, Schema, Variant};
use sigcodec_capture::parallel;

use crate::property::Properties;
use crate::report::{Report, Settings, flag};
use crate::runner::Subject;
use crate::tcap;

/// A conformance run over some schemas.
///
/// ```
/// use sigcodec::Catalogue;
/// use sigcodec_conformance::Suite;
///
/// let mut catalogue = Catalogue::new();
/// let acme = catalogue.load(
///     "VARIANT acme
///      topUp OPERATION ::= { CODE 120 ARGUMENT SEQUENCE { amount [0] INTEGER (1..500) } }",
/// )?;
/// let report = Suite::new(acme.schemas()).cases(200).run();
/// assert!(report.passed(), "{report}");
/// # Ok::<(), sigcodec::SchemaError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Suite<'a> {
    pub(crate) schemas: Vec<&'a Schema>,
    pub(crate) tcap: Option<(&'a Catalogue, Option<&'a Variant>)>,
    pub(crate) settings: Settings,
}

impl<'a> Suite<'a> {
    /// The random cases for each schema and property, unless [`cases`](Self::cases) is called.
    pub const DEFAULT_CASES: u32 = 50;

    /// Checks these schemas, with seed 1 and on every core.
    pub fn new(schemas: impl IntoIterator<Item = &'a Schema>) -> Self {
        Self {
            schemas: schemas.into_iter().collect(),
            tcap: None,
            settings: Settings {
                cases: Self::DEFAULT_CASES,
                time: None,
                seed: 1,
                is_replay: false,
                jobs: parallel::cores(),
                shard: (1, 1),
                flags: String::new(),
                takes_catalogue: false,
                stop: Arc::default(),
            },
        }
    }

    /// Checks every argument, result and error parameter of every variant, and TCAP.
    pub fn catalogue(catalogue: &'a Catalogue) -> Self {
        let mut suite = Self::new(catalogue.variants().flat_map(Variant::schemas));
        suite.settings.takes_catalogue = true;
        suite.tcap(catalogue, None)
    }

    /// What `sigcodec check` checks: one operation or `TCAP`, or else every schema of the variant,
    /// or else the whole catalogue. With `result` it takes only results.
    ///
    /// ```
    /// # use sigcodec_conformance::{Suite, sigcodec::Catalogue};
    /// let suite = Suite::named(Catalogue::builtin(), Some("ReleaseCall"), Some("camel2"), false)?;
    /// assert!(suite.run().passed());
    /// assert!(Suite::named(Catalogue::builtin(), None, Some("camel1"), true)?.is_empty());
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn named(
        catalogue: &'a Catalogue,
        operation: Option<&str>,
        variant: Option<&str>,
        result: bool,
    ) -> Result<Self, Error> {
        if let Some(name) = operation {
            return Ok(
                match sigcodec::Subject::named(catalogue, name, variant, result)? {
                    sigcodec::Subject::Operation(schema) => Self::new([schema]),
                    sigcodec::Subject::Tcap(variant) => Self::new([]).tcap(catalogue, variant),
                },
            );
        }
        let variants = match variant {
            Some(name) => vec![catalogue.variant(name)?],
            None if result => catalogue.variants().collect(),
            None => return Ok(Self::catalogue(catalogue)),
        };
        let schemas = variants.into_iter().flat_map(Variant::schemas);
        Ok(Self::new(
            schemas.filter(|schema| !result || schema.part() == Part::Result),
        ))
    }

    /// Whether it has nothing to check.
    pub fn is_empty(&self) -> bool {
        self.schemas.is_empty() && self.tcap.is_none()
    }

    /// Also checks whole TCAP messages: those of [`Generator::tcap`](crate::Generator::tcap).
    pub fn tcap(mut self, catalogue: &'a Catalogue, variant: Option<&'a Variant>) -> Self {
        self.tcap = Some((catalogue, variant));
        self
    }

    /// How many random cases each schema gets for each property, beside its directed ones.
    pub fn cases(mut self, cases: u32) -> Self {
        self.settings.cases = cases;
        self
    }

    /// One seed always gives the same cases, whatever the jobs, the shards and the other schemas.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// How many threads share the work.
    pub fn jobs(mut self, jobs: NonZero<usize>) -> Self {
        self.settings.jobs = jobs.get();
        self
    }

    /// Runs only part `index` of `count`. Between them the parts run each case once.
    ///
    /// # Panics
    ///
    /// Unless `index` is from 1 to `count`.
    pub fn shard(mut self, index: u32, count: u32) -> Self {
        assert!((1..=count).contains(&index), "no shard {index} of {count}");
        self.settings.shard = (index, count);
        self
    }

    /// Adds `--NAME VALUE` to the command that replays each failure, as a vendor variant's
    /// `--schema` needs.
    pub fn replay_flag(mut self, name: &str, value: &str) -> Self {
        self.settings.flags += &flag(name, value);
        self
    }

    /// Ends a run early once `stop` is set, from any thread. Its report has the cases so far, and
    /// does not pass.
    pub fn stop_on(mut self, stop: Arc<AtomicBool>) -> Self {
        self.settings.stop = stop;
        self
    }

    /// Runs every case, and shrinks those that fail.
    pub fn run(&self) -> Report {
        self.run_with_progress(|_, _| {})
    }

    /// Like [`run`](Self::run). Each thread calls `progress` with the steps done and their total.
    pub fn run_with_progress(&self, progress: impl Fn(u64, u64) + Sync) -> Report {
        let started = Instant::now();
        let subjects = parallel::map(self.settings.jobs, &self.schemas, |schema| {
            (!self.settings.is_stopped()).then(|| Properties::new(schema))
        });
        let tcap = self.tcap.filter(|_| !self.settings.is_stopped());
        let tcap = tcap.map(|(catalogue, variant)| tcap::Properties::new(catalogue, variant));
        let mut subjects: Vec<_> = subjects
            .iter()
            .flatten()
            .map(|own| own as &dyn Subject)
            .collect();
        subjects.extend(tcap.iter().map(|messages| messages as &dyn Subject));
        let mut report = self.settings.run(&subjects, &progress);
        report.elapsed = started.elapsed();
        report
    }
}
