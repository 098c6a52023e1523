//! Checks another codec through its [`Adapter`].
//!
//! | Step | Module |
//! |---|---|
//! | Make requests, each with the answer that it must get | [`cases`], [`probe`] |
//! | Send them | [`tester`] for one schema, [`session`] for the whole run |
//! | Say what is wrong with an answer, as far as the standards go | [`judge`] |
//! | Send more requests, to find the member or the spelling at fault | [`diagnose`] |
//! | Give each fault an id, and gather those of one bug | [`naming`] |

mod cases;
mod diagnose;
mod growth;
mod judge;
mod naming;
mod place;
mod probe;
mod rewrite;
mod session;
mod snapshots;
mod target;
mod tester;
mod vector;

use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use cases::{FuzzCases, FuzzState, Replay, Runnable, SchemaCases, Source, TcapCases};
pub use diagnose::assert_agrees;
use session::Session;
use sigcodec_capture::parallel;
pub use snapshots::Snapshots;
use target::Target;
use tester::Tester;

use crate::adapter::{Adapter, excerpt};
use crate::report::{Report, Row, Settings};
use crate::runner::Subject;
use crate::suite::Suite;

const NO_MEANING: &str = "meaning was not tested: no helper was compared, so digits that are swapped \
    in both directions would pass. The actions `unpack` and `pack` test it";
const UNSUPPORTED: &str = "the adapter supports none of these schemas";

impl<'a> Suite<'a> {
    /// Checks another codec. It is sent only what the standards allow, and its answers are compared
    /// by meaning.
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
        self.run_against(adapter, &FuzzState::default(), progress)
    }

    fn run_against(
        &self,
        adapter: &dyn Adapter,
        shared: &FuzzState,
        progress: impl Fn(u64, u64) + Sync,
    ) -> Report {
        let session = Session::new(adapter);
        let targets = self.targets(adapter);
        let testers = Vec::from_iter(targets.iter().map(|&one| Tester::new(&session, one)));
        let settings = &self.settings;
        let is_fuzzing = settings.time.is_some();
        parallel::map(settings.jobs, &testers, |one| {
            settings.is_stopped() || one.actions().is_empty()
        });
        let fields = match is_fuzzing || settings.is_stopped() {
            true => Vec::from_iter(testers.iter().map(|_| Vec::new())),
            false => cases::packed_fields(&testers),
        };
        let pairs = Vec::from_iter(testers.iter().zip(&fields));
        let sources = parallel::map(settings.jobs, &pairs, |&(tester, fields)| {
            let source: Box<dyn Source<'_> + Send> = match tester.target {
                _ if settings.is_stopped() || tester.actions().is_empty() => return None,
                _ if is_fuzzing => Box::new(FuzzCases::new(tester, shared)?),
                Target::Value(schema) => Box::new(SchemaCases::new(tester, schema, fields)),
                Target::Tcap(all, variant) => Box::new(TcapCases::new(tester, all, variant)),
            };
            Some(Runnable(source))
        });
        let mut report = run(
            settings,
            &session,
            &testers,
            sources.iter().flatten(),
            !is_fuzzing,
            &progress,
        );
        // An adapter that was given up has not said what it lacks.
        if session.shortfall.get().is_none() && !self.settings.is_stopped() {
            let lacking = targets
                .iter()
                .zip(&sources)
                .filter(|(_, own)| own.is_none());
            report.unsupported = lacking.map(|(target, _)| target.heading()).collect();
            if report.unsupported.len() == targets.len() {
                report.shortfall = Some(UNSUPPORTED.into());
            }
        }
        report.elapsed = session.started.elapsed();
        report
    }

    /// Beside schemas, whole messages go only to an adapter that says that it takes them.
    fn is_wanted(&self, adapter: &dyn Adapter, target: Target<'_>) -> bool {
        matches!(target, Target::Value(_))
            || self.schemas.is_empty()
            || adapter.supports(target.subject()) == Some(true)
    }

    fn targets(&self, adapter: &dyn Adapter) -> Vec<Target<'a>> {
        let messages = self.tcap.map(|(all, variant)| Target::Tcap(all, variant));
        let values = self.schemas.iter().copied().map(Target::Value);
        values
            .chain(messages.filter(|&target| self.is_wanted(adapter, target)))
            .collect()
    }

    /// Puts vectors to the adapter in place of generated cases: the file at `path`, or each `.json`
    /// file under it. Those of other schemas than the suite's are left out.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or is no vector, or if no vector is left.
    pub fn replay(&self, adapter: &dyn Adapter, path: impl AsRef<Path>) -> io::Result<Report> {
        let session = Session::new(adapter);
        let targets = self.targets(adapter).into_iter();
        let testers = Vec::from_iter(targets.map(|target| Tester::new(&session, target)));
        let replays = Replay::all(&testers, path.as_ref())?;
        let settings = Settings {
            is_replay: true,
            cases: 0,
            ..self.settings.clone()
        };
        let sources = Vec::from_iter(replays.into_iter().map(|own| Runnable(Box::new(own))));
        let mut report = run(
            &settings,
            &session,
            &testers,
            sources.iter(),
            false,
            &|_, _| {},
        );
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

/// `is_directed` says that the sources have the directed cases of their schemas.
fn run<'s, 'a: 's>(
    settings: &Settings,
    session: &Session<'_>,
    testers: &[Tester<'_>],
    sources: impl Iterator<Item = &'s Runnable<'a>>,
    is_directed: bool,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Report {
    let subjects = Vec::from_iter(sources.map(|own| own as &dyn Subject));
    let mut report = settings.run_merging(&subjects, progress, &|all| {
        session.names.merge(all, is_directed)
    });
    let is_going = || !settings.is_stopped() && session.shortfall.get().is_none();
    if is_directed && is_going() {
        growth::advice(session)
            .into_iter()
            .for_each(|finding| report.add(finding));
    }
    if is_going() {
        testers.iter().for_each(Tester::confirm_support);
    }
    session.close();
    if !subjects.is_empty() && !session.has_compared_helpers.load(Relaxed) {
        report.note(NO_MEANING);
    }
    report.is_of_adapter = true;
    report.codec = excerpt(&session.adapter.name());
    report.shortfall = report.shortfall.take().or(session.shortfall.get().cloned());
    report
}
