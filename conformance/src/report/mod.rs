//! What a run found. Each way to show it has a file of its own.

mod html;
mod json;
mod junit;
mod text;

use std::time::Duration;

use serde_json::Value;
use sigcodec::explain::Explanation;
pub(crate) use text::columns;

use crate::coverage::Coverage;

/// The outcome of a [`Suite`](crate::Suite). Its `Display` is the table that `sigcodec check` prints.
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
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The random cases for each subject and property.
    pub cases: u32,
    pub seed: u64,
    pub jobs: usize,
    /// Which part, from 1, and of how many.
    pub shard: (u32, u32),
    /// What else a replay command needs, each with a space before it.
    pub flags: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub heading: Heading,
    pub cells: Vec<Cell>,
    pub coverage: Option<Coverage>,
}

#[derive(Clone, Debug)]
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
    /// One for each cause.
    pub failures: Vec<Failure>,
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    /// The same for cases that fail in the same way.
    pub cause: String,
    /// What was expected of this case and what was found.
    pub message: String,
    /// It breaks only what is advisable, so the run still passes.
    pub advisory: bool,
    pub tree: Option<Value>,
    pub octets: Option<Vec<u8>>,
    /// The input as a vector file, if an adapter failed on it.
    pub vector: Option<Value>,
    /// How many cases failed for this cause. The runner fills in this and what follows.
    pub cases: u64,
    pub explanation: Option<Explanation>,
    pub replay: String,
}

impl Failure {
    pub fn new(cause: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            message: message.into(),
            advisory: false,
            tree: None,
            octets: None,
            vector: None,
            cases: 1,
            explanation: None,
            replay: String::new(),
        }
    }

    fn severity(&self) -> &'static str {
        if self.advisory { "advice" } else { "failure" }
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

    fn title(&self) -> String {
        let title = format!("{} {}", self.variant, self.operation);
        title.trim_start().to_owned()
    }
}

/// The counts of cases in some cells.
#[derive(Clone, Copy, Default)]
struct Totals {
    cases: u64,
    skipped: u64,
    failed: u64,
    advised: u64,
}

impl Totals {
    fn of<'c>(cells: impl IntoIterator<Item = &'c Cell>) -> Self {
        let mut totals = Self::default();
        for cell in cells {
            totals.cases += cell.cases;
            totals.skipped += cell.skipped;
            for failure in &cell.failures {
                match failure.advisory {
                    true => totals.advised += failure.cases,
                    false => totals.failed += failure.cases,
                }
            }
        }
        totals
    }

    fn of_property(rows: &[&Row], property: &str) -> Self {
        let cells = rows.iter().flat_map(|row| &row.cells);
        Self::of(cells.filter(|cell| cell.property == property))
    }

    /// What stands in a table's cell.
    fn label(self) -> String {
        match self {
            Self { cases: 0, .. } => "-".to_owned(),
            Self { failed: 1.., .. } => format!("FAIL {}/{}", self.failed, self.cases),
            Self { advised: 1.., .. } => format!("advice {}/{}", self.advised, self.cases),
            _ => format!("ok {}", self.cases),
        }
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
    /// Whether no case broke a rule that must hold, and any adapter answered to the end.
    pub fn passed(&self) -> bool {
        self.totals().failed == 0 && self.shortfall.is_none()
    }

    fn totals(&self) -> Totals {
        Totals::of(self.rows.iter().flat_map(|row| &row.cells))
    }

    /// The columns, in the order that they first occur.
    fn properties(&self) -> Vec<&'static str> {
        let mut properties = Vec::new();
        for cell in self.rows.iter().flat_map(|row| &row.cells) {
            if !properties.contains(&cell.property) {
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
                all.extend(cell.failures.iter().map(|failure| (row, cell, failure)));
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
        for (count, what) in [(totals.advised, "with advice"), (totals.skipped, "skipped")] {
            if count > 0 {
                line += &format!(", {count} {what}");
            }
        }
        if let Some(shortfall) = &self.shortfall {
            line += &format!("; {}", printable(shortfall));
        }
        line
    }
}

/// `text` with its control codes and reordering marks spelt out, since another codec may have
/// written it.
fn printable(text: &str) -> String {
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
