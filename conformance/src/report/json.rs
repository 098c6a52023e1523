//! The report for scripts.

use serde_json::{Map, Value, json};
use sigcodec::hex;

use super::{Cell, Failure, Report, Row, Totals};
use crate::coverage::{CATEGORIES, Coverage};

impl Report {
    /// What `sigcodec check --json` prints.
    pub fn to_json(&self) -> Value {
        let (totals, (index, count)) = (self.totals(), self.settings.shard);
        json!({
            "codec": self.codec,
            "passed": self.passed(),
            "shortfall": self.shortfall,
            "seed": self.settings.seed,
            "randomCases": self.settings.cases,
            "shard": {"index": index, "count": count},
            "seconds": self.elapsed.as_millis() as f64 / 1000.0,
            "cases": totals.cases,
            "failed": totals.failed,
            "advised": totals.advised,
            "skipped": totals.skipped,
            "schemas": Value::from_iter(self.rows.iter().map(row)),
        })
    }
}

fn row(row: &Row) -> Value {
    json!({
        "operation": row.heading.operation,
        "variant": Some(&row.heading.variant).filter(|name| !name.is_empty()),
        "documented": row.heading.documented,
        "properties": Value::from_iter(row.cells.iter().map(cell)),
        "coverage": row.coverage.as_ref().map(coverage),
    })
}

fn cell(cell: &Cell) -> Value {
    let totals = Totals::of([cell]);
    json!({
        "name": cell.property,
        "cases": totals.cases,
        "failed": totals.failed,
        "advised": totals.advised,
        "skipped": totals.skipped,
        "failures": Value::from_iter(cell.failures.iter().map(failure)),
    })
}

fn failure(failure: &Failure) -> Value {
    json!({
        "cause": failure.cause,
        "message": failure.message,
        "advisory": failure.advisory,
        "cases": failure.cases,
        "tree": failure.tree,
        "hex": failure.octets.as_deref().map(hex::encode),
        "replay": failure.replay,
    })
}

fn coverage(coverage: &Coverage) -> Value {
    let mut object = Map::new();
    for (category, share) in CATEGORIES.iter().zip(coverage.shares) {
        let counts = json!({"reached": share.reached, "total": share.total});
        object.insert(category.key.to_owned(), counts);
    }
    object.insert("missed".to_owned(), json!(coverage.missed));
    object.into()
}
