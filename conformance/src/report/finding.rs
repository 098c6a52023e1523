//! The failures of a run, gathered so that one bug is one finding.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::{Failure, Heading, Report, Row, flag};
use crate::baseline::Baseline;
use crate::gate::{Gate, Standing};

/// One fault, with every operation, variant and property in which it showed.
///
/// ```
/// use sigcodec::{Catalogue, Schema};
/// use sigcodec_conformance::Suite;
///
/// let forgetful = |schema: &Schema, octets: &[u8]| {
///     let mut tree = schema.decode(octets)?.with_view(sigcodec::View::Raw).to_value();
///     tree.as_object_mut().unwrap().remove("extensions");
///     Ok(schema.encode(&tree)?)
/// };
/// let reset = Catalogue::builtin().argument("ResetTimer", Some("camel2"))?;
/// let report = Suite::new([reset]).cases(5).against(&forgetful);
/// let finding = &report.findings()[0];
/// assert!(finding.id().ends_with("lost/ResetTimerArg.extensions"), "{report}");
/// assert!(finding.schemas().eq([(Some("camel2"), "resetTimer")]));
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Finding {
    id: String,
    /// Its smallest case.
    pub(super) example: Failure,
    /// The schema of the example comes first.
    pub(super) headings: Vec<Heading>,
    /// The ids of its places, if it stands for several.
    pub(super) places: Vec<String>,
    pub(super) standing: Standing,
    cases: u64,
    reason: Option<String>,
    replay: String,
}

impl Finding {
    /// Its name in a [`Baseline`], such as `lost/InitialDPArg.iMSI`. It is the same for every seed.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// What is wrong, in a few words.
    pub fn cause(&self) -> &str {
        &self.example.cause
    }

    /// What was expected of the smallest input, and what was found.
    pub fn message(&self) -> &str {
        &self.example.message
    }

    /// The clause of the standard that the verdict rests on.
    pub fn clause(&self) -> Option<&str> {
        self.example.clause.as_deref()
    }

    /// Whether the standards allow the behaviour.
    pub fn is_advisory(&self) -> bool {
        self.example.advisory
    }

    /// Whether the baseline has it.
    pub fn is_known(&self) -> bool {
        self.standing == Standing::Known
    }

    /// The reason that the baseline gives.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// How many cases showed it.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// The variant and the name of each schema that showed it, first that of the smallest input.
    /// Whole messages are named `TCAP`, and may have no variant.
    pub fn schemas(&self) -> impl Iterator<Item = (Option<&str>, &str)> {
        let headings = self.headings.iter();
        headings.map(|heading| (heading.variant(), heading.operation.as_str()))
    }

    /// The octets of the smallest input. A tree that must be refused has none.
    pub fn octets(&self) -> Option<&[u8]> {
        self.example.octets.as_deref()
    }

    /// The tree of the smallest input. Octets that must be refused have none.
    pub fn tree(&self) -> Option<&Value> {
        self.example.tree.as_ref()
    }

    /// The octets that an adapter gave for the smallest input.
    pub fn reply(&self) -> Option<&[u8]> {
        self.example.reply.as_deref()
    }

    /// The command that shows it again.
    pub fn replay(&self) -> &str {
        &self.replay
    }

    fn of(all: &[(&Row, &Failure)], gate: &Gate) -> Option<Self> {
        // A finding that is known at some places only shows one at which it is new.
        let rank = |one: &Failure| (one.standing, one.explanation.is_none(), one.size());
        let &(home, example) = all.iter().min_by_key(|(_, one)| rank(one))?;
        let mut headings = vec![home.heading.clone()];
        for (row, _) in all {
            if !headings.contains(&row.heading) {
                headings.push(row.heading.clone());
            }
        }
        let ids = all.iter().map(|(_, one)| &one.id);
        let places = BTreeSet::from_iter(ids.filter(|&id| *id != example.finding));
        let mut reasons = example.ids().into_iter().map(|id| gate.known.reason(id));
        let mut replay = example.replay.clone();
        if replay.starts_with("sigcodec ") {
            replay += &flag("only", &example.finding);
        }
        Some(Self {
            id: example.finding.clone(),
            headings,
            places: places.into_iter().cloned().collect(),
            standing: example.standing,
            cases: all.iter().map(|(_, one)| one.cases).sum(),
            reason: reasons.find_map(|reason| reason.map(str::to_owned)),
            replay,
            example: example.clone(),
        })
    }

    /// The word that it is listed under.
    pub(super) fn label(&self) -> &'static str {
        match self.standing {
            Standing::Known => "known",
            _ if self.is_advisory() => "advice",
            _ => "failure",
        }
    }
}

impl Report {
    /// The same run, judged by `gate` in place of any earlier one.
    ///
    /// ```
    /// use sigcodec::{Catalogue, Schema};
    /// use sigcodec_conformance::{Gate, Suite};
    ///
    /// let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
    /// let suite = Suite::new([Catalogue::builtin().argument("ReleaseCall", None)?]).cases(5);
    /// let first = suite.against(&echo);
    /// assert!(!first.passed());
    ///
    /// let later = suite.seed(2).against(&echo).gated(Gate::new().baseline(first.baseline()));
    /// assert!(later.passed() && later.findings().iter().all(|finding| finding.is_known()));
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn gated(mut self, gate: Gate) -> Self {
        let cells = self.rows.iter_mut().flat_map(|row| &mut row.cells);
        for failure in cells.flat_map(|cell| &mut cell.failures) {
            failure.standing = gate.standing(&failure.ids(), failure.advisory);
        }
        let mut by_id = BTreeMap::<_, Vec<_>>::new();
        for (row, _, failure) in self.failures() {
            let alike = by_id.entry(&failure.finding).or_default();
            alike.push((row, failure));
        }
        let findings = by_id.values().filter_map(|all| Finding::of(all, &gate));
        let mut findings = Vec::from_iter(findings);
        findings.sort_by_key(|one| (one.standing, one.is_advisory(), Reverse(one.headings.len())));
        Self {
            findings,
            gate,
            ..self
        }
    }

    /// What the run found: first what fails it, then advice, then what is known.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The entries of the baseline that no longer occur. They fail no run. A shard, a run of
    /// mutated messages or one that broke off cannot tell and has none.
    pub fn stale(&self) -> Vec<&str> {
        if self.settings.shard.1 > 1 || self.settings.time.is_some() || !self.is_complete() {
            return Vec::new();
        }
        let ids = BTreeSet::from_iter(self.every_failure().flat_map(Failure::ids));
        self.gate.stale(&Vec::from_iter(ids))
    }

    /// The baseline under which every finding is known. It keeps the comments and the patterns of
    /// the gate's own, without the [stale](Self::stale) entries.
    pub fn baseline(&self) -> Baseline {
        let fresh = self.findings.iter().filter(|one| !one.is_known());
        let ids = Vec::from_iter(fresh.map(Finding::id));
        self.gate.known.updated(&self.stale(), &ids)
    }

    /// How many findings `--only` and `--skip` leave out.
    pub(super) fn left_out(&self) -> usize {
        let all = BTreeSet::from_iter(self.every_failure().map(|one| &one.finding));
        all.len() - self.findings.len()
    }

    fn every_failure(&self) -> impl Iterator<Item = &Failure> {
        let cells = self.rows.iter().flat_map(|row| &row.cells);
        cells.flat_map(|cell| &cell.failures)
    }
}
