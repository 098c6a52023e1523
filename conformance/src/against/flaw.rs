//! The ways in which an answer can be wrong, and the differences that make up a wrong value.

use serde_json::Value;
use sigcodec::Schema;

use super::fairness::Allowance;
use super::meaning::{Change, differences};
use super::place::{is_within, pointer, pointers, split};
use crate::adapter::Breakdown;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symptom {
    Changed,
    Lost,
    Added,
    /// An element that the type does not have is gone.
    Dropped,
    Refused,
    Accepted,
    /// The answer is no valid value of the type.
    Unreadable,
    /// A codec in this process has panicked, which costs no restart.
    Panicked,
    Broke(Breakdown),
}

impl Symptom {
    /// The first word of an id.
    pub fn word(self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Lost => "lost",
            Self::Added => "added",
            Self::Dropped => "dropped",
            Self::Refused => "refused",
            Self::Accepted => "accepted",
            Self::Unreadable => "invalid-reply",
            Self::Panicked | Self::Broke(Breakdown::Died) => "dies",
            Self::Broke(Breakdown::Hung) => "hangs",
            Self::Broke(Breakdown::Nonsense) => "nonsense",
        }
    }

    pub fn phrase(self) -> &'static str {
        match self {
            Self::Changed => "a value changes",
            Self::Lost => "a value is lost",
            Self::Added => "a value appears",
            Self::Dropped => "unknown elements are dropped",
            Self::Refused => "valid input is refused",
            Self::Accepted => "invalid input is accepted",
            Self::Unreadable => "the answer is invalid",
            Self::Panicked | Self::Broke(Breakdown::Died) => "the adapter dies",
            Self::Broke(Breakdown::Hung) => "the adapter hangs",
            Self::Broke(Breakdown::Nonsense) => "the adapter writes nonsense",
        }
    }

    /// Whether it costs the whole message, so that only more requests can show the member at fault.
    pub fn is_fatal(self) -> bool {
        !matches!(
            self,
            Self::Changed | Self::Lost | Self::Added | Self::Dropped
        )
    }
}

/// One difference between the value that was sent and the one that came back.
pub(super) struct Flaw {
    pub symptom: Symptom,
    pub pointer: String,
    pub detail: String,
    pub allowance: Option<Allowance>,
}

impl Flaw {
    pub fn between(pointer: &str, expected: Option<&Value>, found: Option<&Value>) -> Self {
        let symptom = match (expected, found) {
            (None, _) => Symptom::Added,
            (_, None) => Symptom::Lost,
            _ => Symptom::Changed,
        };
        let [expected, found] =
            [expected, found].map(|value| value.map_or("nothing".into(), Value::to_string));
        let path = pointer.trim_start_matches('/').replace('/', ".");
        Self {
            symptom,
            pointer: pointer.into(),
            detail: format!("{path}: expected {expected}, found {found}"),
            allowance: None,
        }
    }
}

pub(super) fn in_value(schema: &Schema, expected: &Value, found: &Value) -> Vec<Flaw> {
    let all = differences(schema.root(), expected, found).into_iter();
    all.map(|one| Flaw {
        symptom: match one.change {
            Change::Altered => Symptom::Changed,
            Change::Lost => Symptom::Lost,
            Change::Added => Symptom::Added,
            Change::UnknownDropped => Symptom::Dropped,
        },
        pointer: pointer(&one.path),
        detail: format!("{}: {}", one.path, one.detail),
        allowance: one.allowance,
    })
    .collect()
}

/// Leaves one flaw for each fault. Entries that move make every later one differ, and a member
/// under a wrong tag is both lost and added.
pub(super) fn without_echoes(mut all: Vec<Flaw>, expected: &Value, found: &Value) -> Vec<Flaw> {
    if all.is_empty() {
        return all;
    }
    for list in pointers(expected) {
        let (ours, theirs) = (expected.pointer(&list), found.pointer(&list));
        let (Some(Value::Array(sent)), Some(Value::Array(back))) = (ours, theirs) else {
            continue;
        };
        let is_reordered = || sent != back && sent.iter().all(|entry| back.contains(entry));
        let is_inner = |one: &Flaw| is_within(&one.pointer, &list) && one.pointer != list;
        let is_grave = |one: &Flaw| is_inner(one) && one.allowance.is_none();
        if all.iter().any(is_grave) && (sent.len() != back.len() || is_reordered()) {
            all.retain(|one| !is_inner(one));
            all.push(Flaw {
                symptom: match sent.len() > back.len() {
                    true => Symptom::Lost,
                    false => Symptom::Changed,
                },
                ..Flaw::between(&list, ours, theirs)
            });
        }
    }
    let lost = all.iter().filter(|one| one.symptom == Symptom::Lost);
    let lost = lost.filter(|one| one.allowance.is_none());
    let holders = Vec::from_iter(lost.map(|one| split(&one.pointer).0.to_owned()));
    all.retain(|one| {
        one.symptom != Symptom::Added || !holders.iter().any(|at| at == split(&one.pointer).0)
    });
    all
}
