//! The report for scripts.

use serde_json::{Map, Value, json};
use sigcodec::hex;

use super::{Cell, Failure, Finding, Heading, Report, Row, Totals};
use crate::coverage::{CATEGORIES, Coverage};

impl Report {
    /// What `--json` prints.
    pub fn to_json(&self) -> Value {
        let mut report = json!({
            "passed": self.passed(),
            "shortfall": self.shortfall(),
            "seconds": self.elapsed.as_millis() as f64 / 1000.0,
            "cases": self.cases,
            "findings": Value::from_iter(self.findings().iter().map(finding)),
            "doubts": Value::from_iter(self.doubts().iter().map(finding)),
            "stale": self.stale(),
            "notes": self.notes,
        });
        let of_suite = self
            .settings
            .iter()
            .flat_map(|settings| -> [(&str, Value); 9] {
                let (totals, (index, count)) = (self.totals(), settings.shard);
                let unsupported = self.unsupported.iter().map(schema);
                [
                    ("codec", json!(self.codec)),
                    ("seed", json!(settings.seed)),
                    ("randomCases", json!(settings.cases)),
                    ("shard", json!({"index": index, "count": count})),
                    ("failed", json!(totals.failed)),
                    ("advised", json!(totals.advised)),
                    ("skipped", json!(totals.skipped)),
                    ("unsupported", Value::from_iter(unsupported)),
                    ("schemas", Value::from_iter(self.rows.iter().map(row))),
                ]
            });
        let facts = self.facts.iter().map(|(key, it)| (&**key, it.clone()));
        for (key, value) in facts.chain(of_suite) {
            report[key] = value;
        }
        report
    }
}

fn schema(heading: &Heading) -> Value {
    json!({"operation": heading.operation, "variant": heading.variant()})
}

fn finding(finding: &Finding) -> Value {
    json!({
        "id": finding.id(),
        "advisory": finding.is_advisory(),
        "rank": format!("{:?}", finding.rank()).to_lowercase(),
        "known": finding.is_known(),
        "reason": finding.reason(),
        "cause": finding.cause(),
        "message": finding.message(),
        "clause": finding.clause(),
        "cases": finding.cases(),
        "schemas": Value::from_iter(finding.headings.iter().map(schema)),
        "before": finding.example.before,
        "places": finding.places,
        "tree": finding.tree(),
        "hex": finding.octets().map(hex::encode),
        "reply": finding.reply().map(hex::encode),
        "replay": finding.replay(),
        "ladders": Value::from_iter(finding.ladders().iter().map(ToString::to_string)),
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
