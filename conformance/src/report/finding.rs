//! The failures of a run, gathered so that one bug is one finding.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use sigcodec_capture::calls::Ladder;

use super::{Failure, Heading, Report, Row, flag};
use crate::gate::{DOUBT, Gate, Standing};

/// How grave a finding is. A report lists the gravest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rank {
    /// A value is corrupted, or the behaviour is wrong.
    #[default]
    Wrong,
    /// What is tested crashes, hangs or drops the link.
    Breakdown,
    /// A valid message is refused.
    Refused,
    /// A bad message is accepted.
    Accepted,
}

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
    /// Its smallest case, with the id, the standing and the count of cases of the whole finding.
    pub(super) example: Failure,
    /// The schema of the example comes first.
    pub(super) headings: Vec<Heading>,
    /// The ids of its places, if it stands for several.
    pub(super) places: Vec<String>,
    /// Where the first few cases are in a trace.
    pub(super) occurrences: Vec<String>,
    pub(super) ladders: Vec<Ladder>,
    pub(super) found_at: BTreeSet<String>,
    reason: Option<String>,
}

/// These make a finding for [`Report::add`].
impl Finding {
    /// One case of a fault. The `id` is the same in every run that has the fault, and has no space
    /// and no `#`. The `cause` says what is wrong in words that hold for each of its cases.
    pub fn new(id: impl Into<String>, cause: impl Into<String>) -> Self {
        let id = id.into();
        Self::shown_by(Failure {
            finding: id.clone(),
            id,
            ..Failure::new(cause, "")
        })
    }

    fn shown_by(example: Failure) -> Self {
        Self {
            example,
            headings: Vec::new(),
            places: Vec::new(),
            occurrences: Vec::new(),
            ladders: Vec::new(),
            found_at: BTreeSet::new(),
            reason: None,
        }
    }

    fn with(mut self, change: impl FnOnce(&mut Failure)) -> Self {
        change(&mut self.example);
        self
    }

    /// Sets its [message](Self::message).
    pub fn with_message(self, message: impl Into<String>) -> Self {
        self.with(|it| it.message = message.into())
    }

    /// Sets its [clause](Self::clause).
    pub fn with_clause(self, clause: impl Into<String>) -> Self {
        self.with(|it| it.clause = Some(clause.into()))
    }

    /// Sets its [rank](Self::rank).
    pub fn with_rank(self, rank: Rank) -> Self {
        self.with(|it| it.rank = rank)
    }

    /// Sets its count of [cases](Self::cases), which is otherwise 1.
    pub fn with_cases(self, cases: u64) -> Self {
        self.with(|it| it.cases = cases)
    }

    /// Sets the [octets](Self::octets) of its input.
    pub fn with_octets(self, octets: impl Into<Vec<u8>>) -> Self {
        self.with(|it| it.octets = Some(octets.into()))
    }

    /// Adds a ladder. Several are shown side by side.
    pub fn with_ladder(mut self, ladder: Ladder) -> Self {
        self.ladders.push(ladder);
        self
    }

    /// Adds an id by which a baseline or a pattern finds it too.
    pub fn also(self, id: impl Into<String>) -> Self {
        self.with(|it| it.wider.push(id.into()))
    }

    /// Names the [tested](Report::tested) place at which it was found.
    pub fn at(mut self, place: &str) -> Self {
        self.found_at.insert(super::scope::word(place));
        self
    }

    /// Makes it [advice](Self::is_advisory).
    pub fn advice(self) -> Self {
        self.with(|it| it.advisory = true)
    }

    /// Makes it a [doubt](Report::doubts). Its id then starts with `doubt/`, so that a baseline can
    /// accept the doubt and not the fault.
    pub fn doubt(self) -> Self {
        self.with(|it| {
            it.finding = format!("{DOUBT}{}", it.id);
            let certain = std::mem::replace(&mut it.id, it.finding.clone());
            it.wider.push(certain);
        })
    }
}

impl Finding {
    /// Its name in a [`Baseline`](crate::Baseline), such as `lost/InitialDPArg.iMSI`. It is the same for every seed.
    #[expect(
        clippy::misnamed_getters,
        reason = "the example's own id is that of one place"
    )]
    pub fn id(&self) -> &str {
        &self.example.finding
    }

    /// How grave it is.
    pub fn rank(&self) -> Rank {
        self.example.rank
    }

    /// The dialogues that show it.
    pub fn ladders(&self) -> &[Ladder] {
        &self.ladders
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
        self.standing() == Standing::Known
    }

    /// The reason that the baseline gives.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// How many cases showed it.
    pub fn cases(&self) -> u64 {
        self.example.cases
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
        &self.example.replay
    }

    fn of(all: &[(&Row, &Failure)]) -> Option<Self> {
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
        let mut whole = example.clone();
        whole.cases = all.iter().map(|(_, one)| one.cases).sum();
        whole.rank = all.iter().map(|(_, one)| one.rank).min()?;
        if whole.replay.starts_with("sigcodec ") {
            whole.replay += &flag("only", &example.finding);
        }
        Some(Self {
            headings,
            places: places.into_iter().cloned().collect(),
            ..Self::shown_by(whole)
        })
    }

    fn judged_by(mut self, gate: &Gate) -> Self {
        let ids = self.example.stored_ids();
        let reason = ids.iter().find_map(|id| gate.known.reason(id));
        self.reason = reason.map(str::to_owned);
        self.example.standing = self.example.standing_under(gate);
        self
    }

    pub(super) fn standing(&self) -> Standing {
        self.example.standing
    }

    fn is_doubt(&self) -> bool {
        self.id().starts_with(DOUBT)
    }

    /// The part of its id before the first `/`.
    pub(super) fn kind(&self) -> &str {
        self.id().split('/').next().unwrap_or_default()
    }

    /// The word that it is listed under.
    pub(super) fn label(&self) -> &'static str {
        match self.standing() {
            Standing::Known => "known",
            _ if self.is_doubt() => "doubt",
            _ if self.is_advisory() => "advice",
            _ => "failure",
        }
    }
}

impl Report {
    /// Adds a finding. If the report has its id, the cases add up and the first example stays.
    pub fn add(&mut self, finding: Finding) {
        self.judged.take();
        match self.added.get_mut(finding.id()) {
            Some(first) => {
                first.example.cases += finding.cases();
                first.occurrences.extend(finding.occurrences);
                first.found_at.extend(finding.found_at);
            }
            None => drop(self.added.insert(finding.id().to_owned(), finding)),
        }
    }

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
            failure.standing = failure.standing_under(&gate);
        }
        self.judged.take();
        Self { gate, ..self }
    }

    /// The same run under its own [baseline](Self::baseline), so that every finding is known.
    pub fn accepted(self) -> Self {
        let gate = self.gate.clone().baseline(self.baseline());
        self.gated(gate)
    }

    fn judge(&self) -> [Vec<Finding>; 2] {
        let mut by_id = BTreeMap::<_, Vec<_>>::new();
        for (row, _, failure) in self.failures() {
            let alike = by_id.entry(&failure.finding).or_default();
            alike.push((row, failure));
        }
        let of_rows = by_id.values().filter_map(|all| Finding::of(all));
        let all = of_rows.chain(self.added.values().cloned());
        let mut all = Vec::from_iter(all.map(|one| one.judged_by(&self.gate)));
        all.retain(|one| one.standing() != Standing::LeftOut);
        all.sort_by_key(|one| {
            let spread = match one.headings.len() {
                0 => one.cases(),
                schemas => schemas as u64,
            };
            (
                one.standing(),
                one.is_advisory(),
                one.rank(),
                Reverse(spread),
            )
        });
        let (doubts, findings) = all.into_iter().partition(Finding::is_doubt);
        [findings, doubts]
    }

    /// What the run found: first what fails it, the gravest first, then advice, then what is known.
    pub fn findings(&self) -> &[Finding] {
        &self.judged.get_or_init(|| self.judge())[0]
    }

    /// What would be a finding, but that a lost frame or the like could explain. A doubt fails only
    /// a [strict](Gate::strict) run.
    pub fn doubts(&self) -> &[Finding] {
        &self.judged.get_or_init(|| self.judge())[1]
    }

    pub(super) fn known_by_kind(&self) -> BTreeMap<&str, Vec<&Finding>> {
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        for finding in self.all().filter(|one| one.is_known()) {
            kinds.entry(finding.kind()).or_default().push(finding);
        }
        kinds
    }

    /// How many findings `--only` and `--skip` leave out.
    pub(super) fn left_out(&self) -> usize {
        let all = BTreeSet::from_iter(self.every_failure().map(|one| &one.finding));
        all.len().saturating_sub(self.all().count())
    }

    /// Why a pattern of `--only` seems to hide a finding by mistake.
    pub(super) fn slip(&self) -> Option<String> {
        self.gate.is_narrowed().then_some(())?;
        (self.gate).slip_among(&self.every_failure().flat_map(Failure::ids).collect())
    }

    fn every_failure(&self) -> impl Iterator<Item = &Failure> {
        let cells = self.rows.iter().flat_map(|row| &row.cells);
        let added = self.added.values().map(|one| &one.example);
        cells.flat_map(|cell| &cell.failures).chain(added)
    }
}
