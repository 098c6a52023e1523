//! What a run found. Each way to show it has a file of its own.

mod calls;
mod cards;
mod failure;
mod finding;
mod grid;
mod html;
mod json;
mod junit;
mod marks;
mod scope;
mod text;
mod totals;

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::time::Duration;

pub use calls::Verdict;
pub(crate) use failure::{Failure, slug};
pub use finding::{Finding, Rank};
pub(crate) use grid::{Cell, Heading, Row, Settings, flag};
use serde_json::{Map, Value};
use sigcodec::display::{counted, printable};
pub(crate) use text::columns;
use totals::Totals;

use crate::gate::{Gate, Standing};

/// The outcome of a [`Suite`](crate::Suite), or of anything else that judges. It displays as the
/// command prints it.
///
/// A check of your own gets baselines, JSON, JUnit and a page by filling one:
///
/// ```
/// use sigcodec_conformance::{Baseline, Finding, Gate, Report};
///
/// let mut report = Report::new("audit", "Tariffs", "call");
/// report.set_cases(120);
/// report.add(Finding::new("overcharged/roaming", "a roaming call is charged twice"));
/// assert!(!report.passed());
/// assert!(report.gated(Gate::new().baseline(Baseline::parse("overcharged/*"))).passed());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    command: &'static str,
    /// The name of the codec that was checked, or else the title.
    pub(crate) codec: String,
    /// What the run counts, and how many of them it tested.
    unit: &'static str,
    cases: u64,
    pub(crate) elapsed: Duration,
    /// Why the run proves less than it set out to. It then does not pass.
    pub(crate) shortfall: Option<String>,
    notes: Vec<String>,
    sections: Vec<Section>,
    /// Further members of the JSON.
    facts: Map<String, Value>,
    /// The rules that the run applied. One that no finding breaks is a passing test in JUnit.
    rules: Vec<String>,
    /// The findings that come from no row, by their ids.
    added: BTreeMap<String, Finding>,
    /// Only a run of the suite has settings and rows.
    settings: Option<Settings>,
    pub(crate) rows: Vec<Row>,
    /// Whether the suite checked another codec than sigcodec's own.
    pub(crate) is_of_adapter: bool,
    scope: scope::Scope,
    /// The schemas that an adapter does not have. They get no row.
    pub(crate) unsupported: Vec<Heading>,
    gate: Gate,
    /// The findings and the doubts as the gate sees them, worked out when they are first wanted.
    judged: OnceLock<[Vec<Finding>; 2]>,
}

/// A part of a report beside its findings, such as a table of answer times.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Section {
    title: String,
    text: String,
    html: Option<String>,
    is_first: bool,
}

impl Section {
    /// A section with nothing in it. Only the page shows the title.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..Self::default()
        }
    }

    /// The lines for a terminal. The page has them too, unless it is given [HTML](Self::html).
    pub fn text(mut self, text: impl Into<String>) -> Self {
        self.text = text.into();
        self
    }

    /// What the page shows. The caller escapes any text in it.
    pub fn html(mut self, html: impl Into<String>) -> Self {
        self.html = Some(html.into());
        self
    }

    /// Puts it above the findings on the page.
    pub fn first(mut self) -> Self {
        self.is_first = true;
        self
    }
}

impl Report {
    /// Patterns for every id that a run of the suite on another codec can give.
    pub const ADAPTER_IDS: &[&str] = &[
        "accepted/*",
        "added/*",
        "advice/*",
        "changed/*",
        "corrupted/*",
        "dies*",
        "hangs*",
        "invalid-reply*",
        "leftover-state*",
        "lost/*",
        "nonsense*",
        "refused/*",
        "snapshot*",
        "wrong-meaning/*",
    ];

    /// The report of `command` before it has tested anything. `unit` is what it counts, such as
    /// `call`.
    pub fn new(command: &'static str, title: impl Into<String>, unit: &'static str) -> Self {
        Self {
            command,
            codec: title.into(),
            unit,
            cases: 0,
            elapsed: Duration::ZERO,
            shortfall: None,
            notes: Vec::new(),
            sections: Vec::new(),
            facts: Map::new(),
            rules: Vec::new(),
            added: BTreeMap::new(),
            settings: None,
            rows: Vec::new(),
            is_of_adapter: false,
            scope: scope::Scope::default(),
            unsupported: Vec::new(),
            gate: Gate::new(),
            judged: OnceLock::new(),
        }
    }

    /// Says how many cases or calls were tested. A run with none does not pass.
    pub fn set_cases(&mut self, cases: u64) {
        self.cases = cases;
    }

    /// Says how long the run took.
    pub fn set_elapsed(&mut self, elapsed: Duration) {
        self.elapsed = elapsed;
    }

    /// Adds a member to the [JSON](Self::to_json).
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.facts.insert(key.to_owned(), value.into());
    }

    /// Adds a line that fails nothing, such as what was not tested.
    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    /// Adds a section.
    pub fn section(&mut self, section: Section) {
        self.sections.push(section);
    }

    /// Names a rule that the run applied. JUnit has a passing test for it, unless it is the id of a
    /// finding or the part of one before a `/`.
    pub fn applied(&mut self, rule: impl Into<String>) {
        self.rules.push(rule.into());
    }

    /// Fails the run, because it proves less than it set out to. The first reason stands.
    pub fn fall_short(&mut self, why: impl Into<String>) {
        self.shortfall.get_or_insert(why.into());
    }

    /// Why the run does not pass, whatever its findings.
    pub fn shortfall(&self) -> Option<String> {
        let untested = || (!self.has_tested()).then(|| format!("no {} was tested", self.unit));
        let shortfall = self.shortfall.clone().or_else(untested);
        shortfall.or_else(|| self.lapse()).or_else(|| self.slip())
    }

    /// Whether the run has no [shortfall](Self::shortfall), and each finding is known or is advice.
    pub fn passed(&self) -> bool {
        self.count(Standing::Fails) == 0 && self.shortfall().is_none()
    }

    /// Whether the run went to its end, and tested something.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none() && self.has_tested()
    }

    /// Whether the run had a case at all.
    pub fn has_tested(&self) -> bool {
        self.cases > 0
    }

    /// The findings, and then the doubts.
    fn all(&self) -> impl Iterator<Item = &Finding> {
        self.findings().iter().chain(self.doubts())
    }

    fn count(&self, standing: Standing) -> usize {
        self.all().filter(|one| one.standing() == standing).count()
    }

    /// What was run, in one line.
    fn introduction(&self) -> Option<String> {
        let settings = self.settings.as_ref()?;
        Some(format!("{}: {}", self.codec, settings.introduction()))
    }

    /// How it went, in one line.
    fn conclusion(&self) -> String {
        let (totals, passed) = (self.totals(), self.passed());
        let verdict = if passed { "passed" } else { "FAILED" };
        let mut line = format!("{verdict}: {}", counted(self.cases, self.unit));
        if self.settings.is_some() {
            line += &format!(" of {}", counted(self.rows.len() as u64, "schema"));
        }
        if !self.elapsed.is_zero() {
            line += &format!(" in {:.1} s", self.elapsed.as_secs_f64());
        }
        let listed = |counts: &[(u64, &str)]| {
            let counts = counts.iter().filter(|(count, _)| *count > 0);
            Vec::from_iter(counts.map(|(count, what)| format!("{count} {what}"))).join(", ")
        };
        let cases = listed(&[(totals.new, "failed"), (totals.skipped, "skipped")]);
        if self.settings.is_some() && totals.failed + totals.new == 0 {
            line += ", 0 failed";
        }
        let findings = listed(&[
            (self.count(Standing::Fails) as u64, "new"),
            (self.count(Standing::Known) as u64, "known"),
            (self.count(Standing::Advice) as u64, "advisory"),
            (self.count(Standing::Doubt) as u64, "in doubt"),
            (self.left_out() as u64, "left out"),
        ]);
        for (lead, counts) in [(", ", cases), ("; findings: ", findings)] {
            if !counts.is_empty() {
                line += &format!("{lead}{counts}");
            }
        }
        if let count @ 1.. = self.unsupported.len() as u64 {
            line += &format!("; {} unsupported", counted(count, "schema"));
        }
        if let Some(shortfall) = self.shortfall() {
            line += &format!("; {}", printable(&shortfall));
        }
        line
    }
}
