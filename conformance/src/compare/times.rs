//! How long each operation waited for its answer, in the old trace and in the new one.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::{Value, json};
use sigcodec_capture::calls::Dialogue;

use crate::Report;

/// A time that changes by less than this part of itself, or by less than `LEAST`, is not noted.
const FACTOR: f64 = 1.25;
const LEAST: Duration = Duration::from_millis(1);
/// Each quantile with its percent, and the count of answers from which it means something.
const QUANTILES: [(&str, usize, usize); 2] = [("median", 50, 1), ("p99", 99, 100)];

#[derive(Default)]
pub(super) struct AnswerTimes<'c>(BTreeMap<&'c str, Vec<Duration>>);

impl<'c> AnswerTimes<'c> {
    pub fn add(&mut self, dialogue: &Dialogue<'c>) {
        for (invoke, time) in dialogue.answer_times() {
            let name = invoke.operation.map_or("unknown", |it| it.name());
            self.0.entry(name).or_default().push(time);
        }
    }
}

/// Gives the report the times of each operation, and a note on those that changed.
pub(super) fn compare([old, mut new]: [AnswerTimes<'_>; 2], report: &mut Report) {
    let mut rows = Vec::new();
    for (name, old) in old.0 {
        let Some(mut times) = new.0.remove(name).map(|new| [old, new]) else {
            continue;
        };
        times.iter_mut().for_each(|all| all.sort_unstable());
        let (mut row, mut changes) = (json!({"operation": name}), Vec::new());
        for (quantile, percent, least_count) in QUANTILES {
            let [old, new] = times
                .each_ref()
                .map(|all| all[(all.len() * percent).div_ceil(100) - 1]);
            row[quantile] = json!({"old": old.as_secs_f64(), "new": new.as_secs_f64()});
            let has_changed =
                old.max(new) > old.min(new).mul_f64(FACTOR) && old.abs_diff(new) >= LEAST;
            if has_changed && times.iter().all(|all| all.len() >= least_count) {
                let [old, new] = [old, new].map(|it| it.as_micros() as f64 / 1e3);
                changes.push(format!("{quantile} {old} ms became {new} ms"));
            }
        }
        if !changes.is_empty() {
            report.note(format!(
                "the answer time of {name} changed: {}",
                changes.join(", ")
            ));
        }
        rows.push(row);
    }
    report.set("answerSeconds", Value::from(rows));
}
