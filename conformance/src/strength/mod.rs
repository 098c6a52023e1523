//! Measures the suite: gets each documented fact wrong in turn, and sees whether a case fails.
//!
//! The generator follows the mutant, so three of the properties hold as before. Only the oracle can
//! object, and only its directed cases are run, which every `check` runs whatever its seed.

mod changes;
mod definition;
mod outcome;
#[cfg(test)]
mod tests;

use changes::Change;
use definition::Definition;
pub use outcome::Strength;
use outcome::{Fate, Mutant};
use sigcodec::Schema;
use sigcodec_capture::parallel;

use crate::dice::Dice;
use crate::oracle::Oracle;
use crate::property::{Table, oracle_of};
use crate::runner::Verdict;
use crate::suite::Suite;

/// A documented schema.
struct Original<'a> {
    schema: &'a Schema,
    oracle: Oracle,
    root: Definition<'a>,
}

impl<'a> Original<'a> {
    fn of(schema: &'a Schema) -> Option<Self> {
        Some(Self {
            schema,
            oracle: oracle_of(schema)?,
            root: Definition::of(schema.root(), None),
        })
    }

    fn fate(&self, root: &Definition<'_>) -> Fate {
        let catalogue = match root.load() {
            Ok(catalogue) => catalogue,
            Err(mistake) => return Fate::Unloadable(mistake.message().to_owned()),
        };
        let schema = catalogue.argument("mutant", None);
        let table = Table::new(schema.expect("it has just been loaded"), self.oracle);
        let objection = (0..table.directed()).find_map(|index| {
            match table.test(&mut Dice::replaying(&table.script(index))) {
                Verdict::Failed(mut failures) => failures.pop().map(|failure| failure.cause),
                _ => None,
            }
        });
        objection.map_or(Fate::Survived, Fate::Caught)
    }

    fn title(&self) -> String {
        format!("{} {}", self.schema.variant(), self.schema.name())
    }

    fn mutant(&self, change: &Change<'a>) -> Mutant {
        Mutant {
            schema: self.title(),
            fact: change.fact,
            change: change.description.clone(),
            fate: self.fate(&change.applied_to(&self.root)),
        }
    }
}

impl Suite<'_> {
    /// Changes each tag, range end, optionality, default and order that an attribute table
    /// documents, one at a time, and counts the changes that the suite catches. It gives nothing if
    /// none of the schemas is documented.
    pub fn mutants(&self) -> Option<Strength> {
        let originals = self
            .schemas
            .iter()
            .filter_map(|schema| Original::of(schema));
        let originals: Vec<_> = originals.collect();
        let mut all = Vec::new();
        for original in &originals {
            let changes = changes::all(&original.root, original.oracle);
            all.extend(changes.into_iter().map(|change| (original, change)));
        }
        // If a schema failed unchanged, each of its mutants would seem to be caught.
        let control = |original: &Original<'_>| match original.fate(&original.root) {
            Fate::Survived => None,
            Fate::Caught(why) | Fate::Unloadable(why) => {
                Some(format!("{}: {why}", original.title()))
            }
        };
        let jobs = self.settings.jobs;
        (!all.is_empty()).then(|| Strength {
            unsound: originals.iter().filter_map(control).collect(),
            mutants: parallel::map(jobs, &all, |(original, change)| original.mutant(change)),
        })
    }
}
