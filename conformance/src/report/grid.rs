//! What a run of the suite adds to a report: a row for each schema, with a cell for each property.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use sigcodec::display::counted;

use super::{Failure, Report, Totals};
use crate::coverage::Coverage;
use crate::gate::{Gate, Standing};

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The run sends stored vectors, and makes no case.
    pub is_replay: bool,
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
    /// Whether the run takes every schema of the catalogue, and whole messages.
    pub takes_catalogue: bool,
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
    pub(super) fn shown(&self) -> impl Iterator<Item = &Failure> {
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

    pub(super) fn variant(&self) -> Option<&str> {
        Some(self.variant.as_str()).filter(|name| !name.is_empty())
    }

    pub(super) fn title(&self) -> String {
        let title = format!("{} {}", self.variant, self.operation);
        title.trim_start().to_owned()
    }
}

/// The coverage of some rows together, as a table shows it.
pub(super) fn coverage_label(rows: &[&Row]) -> String {
    let all = rows.iter().filter_map(|row| row.coverage.as_ref());
    all.map(Coverage::total)
        .reduce(|sum, share| sum + share)
        .map_or("-".to_owned(), |share| share.percentage())
}

impl Settings {
    /// What was run, in words.
    pub(super) fn introduction(&self) -> String {
        let Self { seed, cases, .. } = *self;
        let shard = match self.shard {
            (_, 1) => String::new(),
            (index, count) => format!(", shard {index}/{count}"),
        };
        if self.is_replay {
            return format!("the stored vectors{shard}");
        }
        if let Some(time) = self.time {
            let seconds = time.as_secs_f64();
            return format!("seed {seed}, mutated messages for {seconds} s{shard}");
        }
        let random = counted(cases.into(), "random case");
        format!("seed {seed}, the directed cases and {random} for each schema and property{shard}")
    }

    /// The report on a run with these settings.
    pub fn report(&self, elapsed: Duration, rows: Vec<Row>) -> Report {
        let mut report = Report::new("check", "", "case");
        report.codec = concat!("sigcodec ", env!("CARGO_PKG_VERSION")).to_owned();
        (report.settings, report.elapsed, report.rows) = (Some(self.clone()), elapsed, rows);
        report.cases = report.totals().cases;
        if self.is_stopped() {
            report.fall_short("the run was stopped");
        }
        report.gated(Gate::new())
    }
}

impl Report {
    pub(super) fn has_coverage(&self) -> bool {
        self.rows.iter().any(|row| row.coverage.is_some())
    }

    pub(super) fn totals(&self) -> Totals {
        Totals::of(self.rows.iter().flat_map(|row| &row.cells))
    }

    /// The properties that had a case, in the order that they first occur.
    pub(super) fn properties(&self) -> Vec<&'static str> {
        let mut properties = Vec::new();
        for cell in self.rows.iter().flat_map(|row| &row.cells) {
            if cell.cases > 0 && !properties.contains(&cell.property) {
                properties.push(cell.property);
            }
        }
        properties
    }

    /// The rows of each variant.
    pub(super) fn variants(&self) -> impl Iterator<Item = Vec<&Row>> {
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
}
