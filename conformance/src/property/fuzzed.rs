//! The four properties, on the case that a fuzzer's bytes spell.

use arbitrary::Unstructured;
use sigcodec::Schema;

use super::{RoundTrip, agreement, refusal, spelling};
use crate::cases::Case;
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

    /// The valid case, which is that of `Generator::arbitrary`, or else the first property that fails.
    pub fn check(&self, bytes: &[u8]) -> Result<Case, String> {
        let Self { schema, plan } = self;
        Dice::consuming(&mut Unstructured::new(bytes), |dice| {
            let case = plan.draw(dice);
            let verdicts = [
                RoundTrip::new(schema).test(&case),
                agreement::generic(schema, &case),
                refusal::test(schema, &fault::broken(plan, case.clone(), dice, |_| true)),
                spelling::test(schema, case.clone(), dice),
            ];
            for verdict in verdicts {
                if let Verdict::Failed(failure) = verdict {
                    return Err(format!("{schema:?}: {failure:?}"));
                }
            }
            Ok(Case::of_value(&case))
        })
    }
}
