//! What a run found. Each way to show it has a file of its own.

mod cards;
mod failure;
mod finding;
mod html;
mod json;
pub(crate) mod junit;
mod marks;
mod text;
mod totals;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub(crate) use failure::{Failure, slug};
pub use finding::Finding;
pub(crate) use text::columns;
use totals::Totals;

use crate::coverage::Coverage;
use crate::gate::{Gate, Standing};

/// The outcome of a [`Suite`](crate::Suite). Its `Display` is what `sigcodec check` prints.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    /// The name of the codec that was checked.
    pub(crate) codec: String,
    pub(crate) settings: Settings,
    pub(crate) elapsed: Duration,
    pub(crate) rows: Vec<Row>,
    /// Why the run proves less than it set out to. It then does not pass.
    pub(crate) shortfall: Option<String>,
    /// The schemas that an adapter does not have. They get no row.
    pub(crate) unsupported: Vec<Heading>,
    gate: Gate,
    findings: Vec<Finding>,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The random cases for each subject and property.
    pub cases: u32,
    /// How long a run of mutated messages lasts. It has no count of cases.
    pub time: Option<Duration>,
    pub seed: u64,
    pub jobs: usize,
    /// Which part, from 1, and of how many.
    pub shard: (u32, u32),
    /// What else a replay command needs, each with a space before it.
    pub flags: String,
    pub stop: Arc<AtomicBool>,
}

impl Settings {
    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

/// ` --NAME VALUE`, quoted for a shell.
pub(crate) fn flag(name: &str, value: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./".contains(c);
    if value.starts_with(|c| c != '-') && value.chars().all(is_plain) {
        format!(" --{name} {value}")
    } else {
        format!(" --{name}='{}'", value.replace('\'', r"'\''"))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub heading: Heading,
    pub cells: Vec<Cell>,
    pub coverage: Option<Coverage>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Heading {
    /// As the command line takes it.
    pub operation: String,
    /// Empty for a subject that belongs to no variant.
    pub variant: String,
    /// An attribute table documents it.
    pub documented: bool,
}

/// One property of one row.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub property: &'static str,
    /// Those that passed or failed.
    pub cases: u64,
    pub skipped: u64,
    /// One for each id and cause.
    pub failures: Vec<Failure>,
    /// Some of the `failures`, and the count of the cases that had just those.
    pub outcomes: Vec<(Vec<usize>, u64)>,
}

impl Cell {
    /// The failures that the gate does not leave out.
    fn shown(&self) -> impl Iterator<Item = &Failure> {
        self.failures
            .iter()
            .filter(|one| one.standing != Standing::LeftOut)
    }
}

impl Heading {
    /// What picks this row on the command line.
    pub fn arguments(&self) -> String {
        match self.variant.as_str() {
            "" => self.operation.clone(),
            variant => format!("{} --variant {variant}", self.operation),
        }
    }

    fn variant(&self) -> Option<&str> {
        Some(self.variant.as_str()).filter(|name| !name.is_empty())
    }

    fn title(&self) -> String {
        let title = format!("{} {}", self.variant, self.operation);
        title.trim_start().to_owned()
    }
}

/// The coverage of some rows together, as a table shows it.
fn coverage_label(rows: &[&Row]) -> String {
    let all = rows.iter().filter_map(|row| row.coverage.as_ref());
    all.map(Coverage::total)
        .reduce(|sum, share| sum + share)
        .map_or("-".to_owned(), |share| share.percentage())
}

/// `1 case`, `2 cases`.
fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Report {
    pub(crate) fn new(settings: &Settings, elapsed: Duration, rows: Vec<Row>) -> Self {
        let report = Self {
            codec: concat!("sigcodec ", env!("CARGO_PKG_VERSION")).to_owned(),
            settings: settings.clone(),
            elapsed,
            rows,
            shortfall: settings
                .is_stopped()
                .then(|| "the run was stopped".to_owned()),
            unsupported: Vec::new(),
            gate: Gate::new(),
            findings: Vec::new(),
        };
        report.gated(Gate::new())
    }

    /// Whether the run is [complete](Self::is_complete), and each finding is known or is advice.
    pub fn passed(&self) -> bool {
        self.count(Standing::Fails) == 0 && self.is_complete()
    }

    /// Whether the run went to its end, and any adapter supported one of the schemas.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    fn count(&self, standing: Standing) -> usize {
        self.findings
            .iter()
            .filter(|one| one.standing == standing)
            .count()
    }

    fn has_coverage(&self) -> bool {
        self.rows.iter().any(|row| row.coverage.is_some())
    }

    fn totals(&self) -> Totals {
        Totals::of(self.rows.iter().flat_map(|row| &row.cells))
    }

    /// The properties that had a case, in the order that they first occur.
    fn properties(&self) -> Vec<&'static str> {
        let mut properties = Vec::new();
        for cell in self.rows.iter().flat_map(|row| &row.cells) {
            if cell.cases > 0 && !properties.contains(&cell.property) {
                properties.push(cell.property);
            }
        }
        properties
    }

    /// The rows of each variant.
    fn variants(&self) -> impl Iterator<Item = Vec<&Row>> {
        self.rows
            .chunk_by(|one, next| one.heading.variant == next.heading.variant)
            .map(Vec::from_iter)
    }

    /// Each failure with its row and cell, and then each piece of advice.
    pub(crate) fn failures(&self) -> Vec<(&Row, &Cell, &Failure)> {
        let mut all = Vec::new();
        for row in &self.rows {
            for cell in &row.cells {
                all.extend(cell.shown().map(|failure| (row, cell, failure)));
            }
        }
        all.sort_by_key(|(_, _, failure)| failure.advisory);
        all
    }

    /// What was run, in one line.
    fn introduction(&self) -> String {
        let Settings { seed, cases, .. } = self.settings;
        let shard = match self.settings.shard {
            (_, 1) => String::new(),
            (index, count) => format!(", shard {index}/{count}"),
        };
        if let Some(time) = self.settings.time {
            let (codec, seconds) = (&self.codec, time.as_secs_f64());
            return format!("{codec}: seed {seed}, mutated messages for {seconds} s{shard}");
        }
        let random = counted(cases.into(), "random case");
        format!(
            "{}: seed {seed}, the directed cases and {random} for each schema and property{shard}",
            self.codec
        )
    }

    /// How it went, in one line.
    fn conclusion(&self) -> String {
        let totals = self.totals();
        let mut line = format!(
            "{}: {} of {} in {:.1} s, {} failed",
            if self.passed() { "passed" } else { "FAILED" },
            counted(totals.cases, "case"),
            counted(self.rows.len() as u64, "schema"),
            self.elapsed.as_secs_f64(),
            totals.failed,
        );
        let findings = [
            (self.count(Standing::Fails), "new"),
            (self.count(Standing::Known), "known"),
            (self.count(Standing::Advice), "advisory"),
            (self.left_out(), "left out"),
        ];
        let findings = findings.iter().filter(|(count, _)| *count > 0);
        let findings = Vec::from_iter(findings.map(|(count, what)| format!("{count} {what}")));
        for (count, what) in [(totals.advised, "with advice"), (totals.skipped, "skipped")] {
            if count > 0 {
                line += &format!(", {count} {what}");
            }
        }
        if !findings.is_empty() {
            line += &format!("; findings: {}", findings.join(", "));
        }
        if !self.unsupported.is_empty() {
            line += &format!(
                "; {} unsupported",
                counted(self.unsupported.len() as u64, "schema")
            );
        }
        if let Some(shortfall) = &self.shortfall {
            line += &format!("; {}", printable(shortfall));
        }
        line
    }
}

/// `text` with its control codes and reordering marks spelt out, since another codec may have
/// written it.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\0'..='\u{1f}'
            | '\u{7f}'..='\u{9f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{fffe}'..='\u{ffff}' => shown += &format!("\\u{:04x}", u32::from(character)),
            _ => shown.push(character),
        }
    }
    shown
}
