//! The cases that set a schema against the oracle of its attribute table.

use sigcodec::Schema;
use sigcodec::schema::Part;

use super::agreement;
use super::directed::Directed;
use crate::dice::Dice;
use crate::generate::Scope;
use crate::oracle::Oracle;
use crate::runner::Verdict;

pub(crate) struct Table<'a> {
    schema: &'a Schema,
    oracle: Oracle,
    cases: Directed<'a>,
}

/// The oracle of a schema that an attribute table documents.
pub(crate) fn oracle_of(schema: &Schema) -> Option<Oracle> {
    let is_result = schema.part() == Part::Result;
    Oracle::find(schema.operation(), schema.variant(), is_result)
}

impl<'a> Table<'a> {
    pub fn new(schema: &'a Schema, oracle: Oracle) -> Self {
        Self {
            schema,
            oracle,
            cases: Directed::new(schema, Scope::Table(oracle)),
        }
    }

    pub fn directed(&self) -> usize {
        self.cases.valid.len() + self.cases.invalid.len()
    }

    /// Its first answer says whether the case is an invalid one.
    pub fn script(&self, index: usize) -> Vec<u64> {
        match index.checked_sub(self.cases.valid.len()) {
            None => [&[0], &self.cases.valid[index][..]].concat(),
            Some(index) => [vec![1], self.cases.invalid_script(index)].concat(),
        }
    }

    pub fn test(&self, dice: &mut Dice<'_>) -> Verdict {
        let plan = &self.cases.plan;
        if dice.chance(1, 3) {
            agreement::on_invalid(&self.oracle, &self.cases.draw_invalid(dice))
        } else {
            agreement::on_valid(self.schema, &self.oracle, &plan.draw(dice))
        }
    }
}
