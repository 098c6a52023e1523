//! The report for scripts.

use serde_json::{Map, Value, json};
use sigcodec::hex;

use super::{Cell, Failure, Finding, Heading, Report, Row, Totals};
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
            "findings": Value::from_iter(self.findings.iter().map(finding)),
            "stale": self.stale(),
            "unsupported": Value::from_iter(self.unsupported.iter().map(schema)),
            "schemas": Value::from_iter(self.rows.iter().map(row)),
        })
    }
}

fn schema(heading: &Heading) -> Value {
    json!({"operation": heading.operation, "variant": heading.variant()})
}

fn finding(finding: &Finding) -> Value {
    json!({
        "id": finding.id(),
        "advisory": finding.is_advisory(),
        "known": finding.is_known(),
        "reason": finding.reason(),
        "cause": finding.cause(),
        "message": finding.message(),
        "clause": finding.clause(),
        "cases": finding.cases(),
        "schemas": Value::from_iter(finding.headings.iter().map(schema)),
        "places": finding.places,
        "tree": finding.tree(),
        "hex": finding.octets().map(hex::encode),
        "reply": finding.reply().map(hex::encode),
        "replay": finding.replay(),
    })
}

fn row(row: &Row) -> Value {
    json!({
        "operation": row.heading.operation,
        "variant": row.heading.variant(),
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
        "failures": Value::from_iter(cell.shown().map(failure)),
    })
}

fn failure(failure: &Failure) -> Value {
    json!({
        "finding": failure.finding,
        "cause": failure.cause,
        "message": failure.message,
        "advisory": failure.advisory,
        "cases": failure.cases,
        "tree": failure.tree,
        "hex": failure.octets.as_deref().map(hex::encode),
        "reply": failure.reply.as_deref().map(hex::encode),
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
