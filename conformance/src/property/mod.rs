//! The four properties that sigcodec itself must have on every schema.

mod agreement;
mod directed;
pub(crate) mod expect;
pub(crate) mod fuzzed;
pub(crate) mod refusal;
mod round_trip;
mod spelling;
mod table;

use directed::Directed;
use round_trip::RoundTrip;
use sigcodec::explain::Explanation;
use sigcodec::{Codec, Schema};
pub(crate) use table::{Table, oracle_of};

use crate::coverage::{Coverage, EdgeMeter, Meter};
use crate::dice::Dice;
use crate::generate::{Plan, Scope};
use crate::report::Heading;
use crate::runner::{Subject, Verdict};

pub(crate) const NAMES: [&str; 4] = ["round trip", "oracle", "spellings", "refusals"];
pub(crate) const ROUND_TRIP: usize = 0;
pub(crate) const ORACLE: usize = 1;
pub(crate) const SPELLINGS: usize = 2;

/// A script that starts with this plus a place stands for the edge values of that place.
pub(crate) const EDGES_OF: u64 = 1 << 32;

pub(crate) fn heading_of(schema: &Schema) -> Heading {
    Heading {
        operation: schema.name(),
        variant: schema.variant().to_owned(),
        documented: oracle_of(schema).is_some(),
    }
}

pub(crate) struct Properties<'a> {
    schema: &'a Schema,
    whole: Directed<'a>,
    /// With one, the first answer of an oracle case says whether it is the table's.
    table: Option<Table<'a>>,
    meter: Meter,
    /// The source of edge values.
    standard: Plan<'a>,
    edge_meter: EdgeMeter,
}

impl<'a> Properties<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        let table = oracle_of(schema).map(|oracle| Table::new(schema, oracle));
        Self::with_table(schema, table)
    }

    pub fn with_table(schema: &'a Schema, table: Option<Table<'a>>) -> Self {
        let whole = Directed::new(schema, Scope::Schema);
        Self {
            schema,
            meter: Meter::new(&whole.plan),
            whole,
            table,
            standard: Plan::new(schema, Scope::Standard),
            edge_meter: EdgeMeter::default(),
        }
    }

    /// The round trips of the edge values of one place.
    fn edges(&self, place: usize) -> Vec<Verdict> {
        let mut round_trip = RoundTrip::new(self.schema);
        let (edges, mut verdicts) = (self.standard.edge_values(place), Vec::new());
        self.standard.each_edge_message(place, &edges, |message| {
            verdicts.push(round_trip.test_edge(message))
        });
        self.edge_meter.record(&self.standard, place, &edges);
        verdicts
    }
}

impl Subject for Properties<'_> {
    fn heading(&self) -> Heading {
        heading_of(self.schema)
    }

    fn properties(&self) -> &'static [&'static str] {
        &NAMES
    }

    fn directed(&self, property: usize) -> usize {
        match (property, &self.table) {
            (ORACLE, Some(table)) => table.directed() + self.whole.valid.len(),
            (ROUND_TRIP, _) => self.whole.valid.len() + self.standard.places.len(),
            (ORACLE | SPELLINGS, _) => self.whole.valid.len(),
            _ => self.whole.invalid.len(),
        }
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        match (property, &self.table) {
            (ORACLE, Some(table)) => match index.checked_sub(table.directed()) {
                None => [vec![1], table.script(index)].concat(),
                Some(index) => [&[0], &self.whole.valid[index][..]].concat(),
            },
            (ROUND_TRIP, _) => match index.checked_sub(self.whole.valid.len()) {
                None => self.whole.valid[index].clone(),
                Some(place) => vec![EDGES_OF + place as u64],
            },
            (ORACLE | SPELLINGS, _) => self.whole.valid[index].clone(),
            _ => self.whole.invalid_script(index),
        }
    }

    fn test(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        let (schema, plan) = (self.schema, &self.whole.plan);
        match (property, &self.table) {
            (ROUND_TRIP, _) => {
                let case = plan.draw(dice);
                self.meter.record(plan, &case);
                RoundTrip::new(schema).test(&case)
            }
            (ORACLE, Some(table)) if dice.chance(5, 6) => table.test(dice),
            (ORACLE, _) => agreement::generic(schema, &plan.draw(dice)),
            (SPELLINGS, _) => spelling::test(schema, plan.draw(dice), dice),
            _ => refusal::test(schema, &self.whole.draw_invalid(dice)),
        }
    }

    fn test_each(&self, property: usize, dice: &mut Dice<'_>) -> Vec<Verdict> {
        match dice
            .scripted()
            .and_then(|first| first.checked_sub(EDGES_OF))
        {
            Some(place) if property == ROUND_TRIP => self.edges(place as usize),
            _ => vec![self.test(property, dice)],
        }
    }

    fn coverage(&self) -> Option<Coverage> {
        Some(
            self.edge_meter
                .added_to(self.meter.coverage(&self.whole.plan)),
        )
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        Codec::default().explain(self.schema, octets)
    }
}
