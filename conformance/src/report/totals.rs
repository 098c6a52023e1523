//! The counts of cases in some cells.

use super::{Cell, Row};
use crate::gate::Standing;

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub cases: u64,
    pub skipped: u64,
    /// The cases that break a rule, whether or not that is known.
    pub failed: u64,
    pub advised: u64,
    /// The cases that fail the run.
    pub new: u64,
}

impl Totals {
    pub fn of<'c>(cells: impl IntoIterator<Item = &'c Cell>) -> Self {
        let mut totals = Self::default();
        for cell in cells {
            totals.cases += cell.cases;
            totals.skipped += cell.skipped;
            for (indexes, count) in &cell.outcomes {
                let failures = indexes.iter().map(|&index| &cell.failures[index]);
                let mut shown = failures.filter(|one| one.standing != Standing::LeftOut);
                match shown.clone().map(|one| one.advisory).min() {
                    Some(true) => totals.advised += count,
                    Some(false) => totals.failed += count,
                    None => {}
                }
                if shown.any(|one| one.standing == Standing::Fails) {
                    totals.new += count;
                }
            }
        }
        totals
    }

    pub fn of_property(rows: &[&Row], property: &str) -> Self {
        let cells = rows.iter().flat_map(|row| &row.cells);
        Self::of(cells.filter(|cell| cell.property == property))
    }

    /// What stands in a table's cell.
    pub fn label(self) -> String {
        match self {
            Self { cases: 0, .. } => "-".to_owned(),
            Self { new: 1.., .. } => format!("FAIL {}/{}", self.new, self.cases),
            Self { failed: 1.., .. } => format!("known {}/{}", self.failed, self.cases),
            Self { advised: 1.., .. } => format!("advice {}/{}", self.advised, self.cases),
            _ => format!("ok {}", self.cases),
        }
    }
}
