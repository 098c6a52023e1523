//! The four properties, on the case that a fuzzer's bytes spell.

use arbitrary::Unstructured;
use sigcodec::Schema;

use super::{agreement, refusal, round_trip, spelling};
use crate::dice::Dice;
use crate::fault;
use crate::generate::{Plan, Scope};
use crate::runner::Verdict;

/// One schema, ready for many cases.
pub struct Fuzzed<'a> {
    schema: &'a Schema,
    plan: Plan<'a>,
}

impl<'a> Fuzzed<'a> {
    /// It works out no directed cases, so it is quick.
    pub fn new(schema: &'a Schema) -> Self {
        let plan = Plan::new(schema, Scope::Schema);
        Self { schema, plan }
    }

    /// Describes the first property that fails. The valid case is that of `Generator::arbitrary`.
    pub fn check(&self, bytes: &[u8]) -> Result<(), String> {
        let Self { schema, plan } = self;
        let valid = Dice::consuming(&mut Unstructured::new(bytes), |dice| {
            let case = plan.draw(dice);
            [
                round_trip::test(schema, &case),
                agreement::generic(schema, &case),
                spelling::test(schema, case, dice),
            ]
        });
        let invalid = Dice::consuming(&mut Unstructured::new(bytes), |dice| {
            refusal::test(schema, &fault::draw(plan, dice, |_| true))
        });
        valid
            .iter()
            .chain([&invalid])
            .try_for_each(|verdict| match verdict {
                Verdict::Failed(failure) => Err(format!("{schema:?}: {failure:?}")),
                _ => Ok(()),
            })
    }
}
