//! The four properties that sigcodec itself must have on every schema.

mod agreement;
pub(crate) mod expect;
pub(crate) mod refusal;
mod round_trip;
mod spelling;

use sigcodec::explain::Explanation;
use sigcodec::schema::Part;
use sigcodec::{Codec, Schema};

use crate::coverage::{Coverage, Meter};
use crate::dice::Dice;
use crate::fault;
use crate::generate::{Plan, Scope};
use crate::oracle::Oracle;
use crate::report::Heading;
use crate::suite::{Subject, Verdict};

pub(crate) const NAMES: [&str; 4] = ["round trip", "oracle", "spellings", "refusals"];
pub(crate) const ROUND_TRIP: usize = 0;
pub(crate) const ORACLE: usize = 1;
pub(crate) const SPELLINGS: usize = 2;

/// The first answer of an oracle case of a documented schema.
const GENERIC: u64 = 0;
const TABLE_VALID: u64 = 1;
const TABLE_INVALID: u64 = 2;

pub(crate) struct Properties<'a> {
    schema: &'a Schema,
    whole: Directed<'a>,
    /// What an attribute table documents, if one does.
    table: Option<(Oracle, Directed<'a>)>,
    meter: Meter,
}

/// A plan and its directed cases.
struct Directed<'a> {
    plan: Plan<'a>,
    valid: Vec<Vec<u64>>,
    /// An index into `valid`, and the answer that breaks that case.
    invalid: Vec<(usize, u64)>,
}

impl<'a> Directed<'a> {
    fn new(schema: &'a Schema, scope: Scope) -> Self {
        let plan = Plan::new(schema, scope);
        let valid = plan.directed();
        Self {
            invalid: fault::directed_answers(&plan, &valid, |_| true),
            plan,
            valid,
        }
    }

    fn invalid_script(&self, index: usize) -> Vec<u64> {
        let (valid, answer) = self.invalid[index];
        [&self.valid[valid][..], &[answer]].concat()
    }
}

/// The oracle of a schema that an attribute table documents.
pub(crate) fn oracle_of(schema: &Schema) -> Option<Oracle> {
    let is_result = schema.part() == Part::Result;
    Oracle::find(schema.operation(), schema.variant(), is_result)
}

impl<'a> Properties<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self::with_oracle(schema, oracle_of(schema))
    }

    pub fn with_oracle(schema: &'a Schema, oracle: Option<Oracle>) -> Self {
        let whole = Directed::new(schema, Scope::Schema);
        Self {
            schema,
            meter: Meter::new(&whole.plan),
            whole,
            table: oracle.map(|oracle| (oracle, Directed::new(schema, Scope::Table(oracle)))),
        }
    }

    fn agreement(&self, dice: &mut Dice<'_>) -> Verdict {
        let way = self
            .table
            .as_ref()
            .map(|_| dice.weighted(&[1, 4, 2]) as u64);
        match (way, &self.table) {
            (Some(TABLE_VALID), Some((oracle, table))) => {
                agreement::on_valid(self.schema, oracle, &table.plan.draw(dice))
            }
            (Some(TABLE_INVALID), Some((oracle, table))) => {
                agreement::on_invalid(oracle, &fault::draw(&table.plan, dice, |_| true))
            }
            _ => agreement::generic(self.schema, &self.whole.plan.draw(dice)),
        }
    }
}

impl Subject for Properties<'_> {
    fn heading(&self) -> Heading {
        Heading::of(self.schema)
    }

    fn properties(&self) -> &'static [&'static str] {
        &NAMES
    }

    fn directed(&self, property: usize) -> usize {
        match (property, &self.table) {
            (ORACLE, Some((_, table))) => {
                table.valid.len() + table.invalid.len() + self.whole.valid.len()
            }
            (ROUND_TRIP | ORACLE | SPELLINGS, _) => self.whole.valid.len(),
            _ => self.whole.invalid.len(),
        }
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        match (property, &self.table) {
            (ORACLE, Some((_, table))) => {
                let (way, script) = match index.checked_sub(table.valid.len()) {
                    None => (TABLE_VALID, table.valid[index].clone()),
                    Some(index) => match index.checked_sub(table.invalid.len()) {
                        None => (TABLE_INVALID, table.invalid_script(index)),
                        Some(index) => (GENERIC, self.whole.valid[index].clone()),
                    },
                };
                [vec![way], script].concat()
            }
            (ROUND_TRIP | ORACLE | SPELLINGS, _) => self.whole.valid[index].clone(),
            _ => self.whole.invalid_script(index),
        }
    }

    fn test(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        let (schema, plan) = (self.schema, &self.whole.plan);
        match property {
            ROUND_TRIP => {
                let case = plan.draw(dice);
                self.meter.record(plan, &case);
                round_trip::test(schema, &case)
            }
            ORACLE => self.agreement(dice),
            SPELLINGS => spelling::test(schema, plan.draw(dice), dice),
            _ => refusal::test(schema, &fault::draw(plan, dice, |_| true)),
        }
    }

    fn coverage(&self) -> Option<Coverage> {
        Some(self.meter.coverage(&self.whole.plan))
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        Codec::default().explain(self.schema, octets)
    }
}
