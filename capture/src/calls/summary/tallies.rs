//! Counts of what failed: by cause, by peer and by rule.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use sigcodec::display::printable;

use crate::calls::Dialogue;
use crate::calls::step::index;
use crate::object::{Object, array, object};

/// Past this many different names, the rest are counted together.
const MOST_NAMES: usize = 10_000;
const MOST_SHOWN: usize = 12;
const OTHERS: &str = "others";

/// Each table's heading, and its keys in JSON.
const TABLES: [[&str; 4]; 4] = [
    ["FAILURES", "CAUSE", "failuresByCause", "cause"],
    ["FAILURES", "PEER", "failuresByPeer", "peer"],
    ["FINDINGS", "RULE", "findingsByRule", "rule"],
    ["DOUBTS", "RULE", "doubtsByRule", "rule"],
];

#[derive(Clone, Debug, Default)]
pub(super) struct Tallies([BTreeMap<String, u64>; 4]);

impl Tallies {
    pub fn add(&mut self, dialogue: &Dialogue<'_>) {
        for failure in dialogue.failures() {
            self.count(0, &failure.cause.to_string());
            self.count(1, &dialogue.nodes[index(failure.peer)].to_string());
        }
        dialogue
            .findings
            .iter()
            .for_each(|it| self.count(2, it.rule));
        dialogue.doubts.iter().for_each(|it| self.count(3, it.rule));
    }

    fn count(&mut self, table: usize, name: &str) {
        let counts = &mut self.0[table];
        let has_room = counts.len() < MOST_NAMES;
        match counts.get_mut(name) {
            Some(count) => *count += 1,
            None => {
                *counts
                    .entry(if has_room { name } else { OTHERS }.into())
                    .or_default() += 1
            }
        }
    }

    fn rows(&self, table: usize) -> Vec<(&str, u64)> {
        let mut rows = Vec::from_iter(self.0[table].iter().map(|(name, &count)| (&**name, count)));
        rows.sort_by_key(|&(_, count)| Reverse(count));
        rows
    }

    pub fn write_json(&self, members: &mut Object<'_>) {
        for (table, [.., key, name_key]) in TABLES.into_iter().enumerate() {
            array(members.key(key), self.rows(table), |out, (name, count)| {
                object(out, |row| {
                    row.text(name_key, name);
                    row.number("count", count);
                });
            });
        }
    }
}

/// The tables that have rows, each with a blank line after it.
impl fmt::Display for Tallies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (table, [counted, named, ..]) in TABLES.into_iter().enumerate() {
            let mut rows = self.rows(table);
            let rest = rows.split_off(rows.len().min(MOST_SHOWN));
            rows.extend((!rest.is_empty()).then(|| (OTHERS, rest.iter().map(|it| it.1).sum())));
            if !rows.is_empty() {
                writeln!(f, "{counted:>8}  {named}")?;
                (rows.iter())
                    .try_for_each(|(name, count)| writeln!(f, "{count:>8}  {}", printable(name)))?;
                writeln!(f)?;
            }
        }
        Ok(())
    }
}
