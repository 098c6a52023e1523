//! The ways in which an answer can be wrong.

use serde_json::Value;

use super::rules::{Allowance, Excuse};
use crate::adapter::{Breakdown, excerpt};
use crate::against::place::pointer;
use crate::report::Rank;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symptom {
    Changed,
    Lost,
    Added,
    /// An element that the type does not have is gone.
    Dropped,
    Refused,
    Accepted,
    /// The answer is no valid value of the type.
    Unreadable,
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
            Self::Broke(Breakdown::Died | Breakdown::Panicked) => "dies",
            Self::Broke(Breakdown::Hung) => "hangs",
            Self::Broke(Breakdown::Nonsense) => "nonsense",
        }
    }

    /// The first word of the id of a cause that can garble an answer in several ways.
    pub fn class(self) -> &'static str {
        match self {
            Self::Changed | Self::Lost | Self::Added | Self::Unreadable => "corrupted",
            _ => self.word(),
        }
    }

    pub fn rank(self) -> Rank {
        match self {
            Self::Broke(_) => Rank::Breakdown,
            Self::Refused => Rank::Refused,
            Self::Accepted => Rank::Accepted,
            _ => Rank::Wrong,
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
            Self::Broke(Breakdown::Died | Breakdown::Panicked) => "the adapter dies",
            Self::Broke(Breakdown::Hung) => "the adapter hangs",
            Self::Broke(Breakdown::Nonsense) => "the adapter writes nonsense",
        }
    }

    pub fn costs_a_restart(self) -> bool {
        matches!(self, Self::Broke(how) if how != Breakdown::Panicked)
    }

    /// Whether it costs the whole message, so that only more requests can show the member at fault.
    pub fn is_fatal(self) -> bool {
        !matches!(
            self,
            Self::Changed | Self::Lost | Self::Added | Self::Dropped
        )
    }
}

/// One thing that is wrong with an answer.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub symptom: Symptom,
    /// Where in the tree it shows, if the answer tells.
    pub pointer: String,
    /// What is wrong, without the place and without the adapter's words.
    pub cause: String,
    /// What happened with this input.
    pub detail: String,
    pub clause: Option<String>,
    /// The standards allow the behaviour.
    pub is_advice: bool,
    /// It is a member or a value that a codec of an earlier release does not know.
    pub is_of_a_later_release: bool,
    /// The input is invalid, and the answer has fewer elements than it.
    pub skips_an_element: bool,
    /// What the input has that no standard gives a meaning.
    pub beyond: Option<&'static str>,
    pub reply: Option<Vec<u8>>,
}

impl Mismatch {
    pub fn new(symptom: Symptom, path: &str, detail: String) -> Self {
        Self {
            symptom,
            pointer: pointer(path),
            cause: symptom.phrase().into(),
            detail,
            clause: None,
            is_advice: symptom == Symptom::Dropped,
            is_of_a_later_release: false,
            skips_an_element: false,
            beyond: None,
            reply: None,
        }
    }

    /// A value at an attribute path that is not the one that was sent.
    pub fn between(
        symptom: Symptom,
        path: &str,
        expected: Option<&Value>,
        found: Option<&Value>,
    ) -> Self {
        let [expected, found] =
            [expected, found].map(|value| value.map_or("nothing".into(), Value::to_string));
        let detail = format!("{path}: expected {expected}, found {found}");
        Self::new(symptom, path, excerpt(&detail))
    }

    /// Makes it advice, if there is an allowance and it has none yet.
    pub fn allow(&mut self, allowance: Option<Allowance>) {
        if let Some(allowance) = allowance.filter(|_| self.clause.is_none()) {
            (self.is_advice, self.clause) = (true, allowance.clause);
        }
    }

    pub fn excuse(&mut self, excuse: Option<Excuse>) {
        match excuse {
            Some(Excuse::Allowed(allowance)) => self.allow(Some(allowance)),
            Some(Excuse::LaterRelease) => self.is_of_a_later_release = true,
            None => {}
        }
    }

    pub fn is_breakdown(&self) -> bool {
        matches!(self.symptom, Symptom::Broke(_))
    }
}
