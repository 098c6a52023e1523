//! What one call remembers of its scenario.

use serde_json::Value;

use super::cursor::{Cursor, Stops};
use crate::scenario::Scenario;
use crate::scenario::pattern::Kept;
use crate::scenario::send::To;
use crate::scenario::variables::{Values, number};

/// An invoke of either side.
struct Invoked {
    id: i64,
    code: Option<i64>,
    is_own: bool,
    /// Whether the tester has answered it, or linked an invoke to it.
    is_used: bool,
}

/// The last expectation that was left with entries still to come, and those that have come.
pub(super) type Passed = Option<(u32, u64)>;

pub(super) struct Progress {
    pub scenario: usize,
    row: u64,
    pub cursor: Cursor,
    pub passed: Passed,
    /// How many components no step expected.
    pub added: usize,
    kept: Vec<Option<Value>>,
    invokes: Vec<Invoked>,
}

impl Progress {
    /// The start of a call, of which the scenario has had `row` before.
    pub fn new(scenario: usize, row: u64) -> Self {
        Self {
            scenario,
            row,
            cursor: Cursor::default(),
            passed: None,
            added: 0,
            kept: Vec::new(),
            invokes: Vec::new(),
        }
    }

    pub fn values<'a>(&'a self, scenario: &'a Scenario<'_>) -> Values<'a> {
        Values {
            variables: &scenario.variables,
            row: self.row,
            kept: &self.kept,
        }
    }

    pub fn stops<'s: 'v, 'v>(&'v self, scenario: &'s Scenario<'_>) -> Stops<'s, 'v> {
        self.cursor.stops(&scenario.steps, self.values(scenario))
    }

    pub fn keep(&mut self, scenario: &Scenario<'_>, kept: Vec<Kept>) {
        for (variable, mut value, adds) in kept {
            if adds {
                let earlier = self.values(scenario).get(variable).ok();
                let terms = [earlier.as_deref(), Some(&value)].map(|it| it.and_then(number));
                value = (terms.into_iter().flatten().sum::<f64>() as i64).into();
            }
            if self.kept.len() <= variable {
                self.kept.reserve_exact(variable + 1 - self.kept.len());
                self.kept.resize(variable + 1, None);
            }
            self.kept[variable] = Some(value);
        }
    }

    pub fn add_invoke(&mut self, is_own: bool, id: i64, code: Option<i64>) {
        self.invokes.retain(|it| (it.is_own, it.id) != (is_own, id));
        // Invoke ids have 256 values a side, but a lenient decoder takes more.
        if self.invokes.len() < 512 {
            self.invokes.push(Invoked {
                id,
                code,
                is_own,
                is_used: false,
            });
        }
    }

    /// The operation of the tester's invoke with this id.
    pub fn own_invoke(&self, id: i64) -> Option<i64> {
        self.invokes
            .iter()
            .find(|it| it.is_own && it.id == id)?
            .code
    }

    /// The id of the other side's invoke that a component answers or is linked to: the oldest one
    /// of its operation that has not been used, or else the latest.
    pub fn target(&mut self, to: To) -> Option<i64> {
        let fits = |it: &Invoked| match to {
            To::Operation(code) | To::Parent(code) => !it.is_own && it.code == Some(code),
            To::Latest => !it.is_own,
            To::Nothing | To::Given => false,
        };
        let is_fresh = |it: &Invoked| fits(it) && !it.is_used && to != To::Latest;
        let fresh = self.invokes.iter().position(is_fresh);
        let at = fresh.or_else(|| self.invokes.iter().rposition(fits))?;
        self.invokes[at].is_used = true;
        Some(self.invokes[at].id)
    }
}
