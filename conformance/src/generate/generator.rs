//! The public face of generation.

use std::fmt;
use std::sync::Arc;

use arbitrary::Unstructured;
use serde_json::Value;
use sigcodec::{Schema, hex};

use super::{Plan, Scope};
use crate::dice::{Dice, Stream};
use crate::fault::{self, InvalidCase};

/// Makes valid and invalid cases for one [`Schema`], without the codec's help.
///
/// It is also a `proptest` strategy, whose cases shrink.
///
/// ```
/// use proptest::test_runner::TestRunner;
/// use sigcodec::Catalogue;
/// use sigcodec_conformance::Generator;
///
/// let schema = Catalogue::builtin().argument("InitialDP", Some("camel2"))?;
/// TestRunner::deterministic().run(&Generator::standard(schema), |case| {
///     assert_eq!(schema.encode(case.tree())?, case.octets());
///     Ok(())
/// })?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Generator<'a> {
    schema: &'a Schema,
    plan: Arc<Plan<'a>>,
}

impl<'a> Generator<'a> {
    /// Makes whatever the schema takes: the whole of each range, any size, every encode source.
    pub fn new(schema: &'a Schema) -> Self {
        Self::within(schema, Scope::Schema)
    }

    /// Keeps to what the standard allows: its sizes, its named values and contents that fit.
    pub fn standard(schema: &'a Schema) -> Self {
        Self::within(schema, Scope::Standard)
    }

    fn within(schema: &'a Schema, scope: Scope) -> Self {
        let plan = Arc::new(Plan::new(schema, scope));
        Self { schema, plan }
    }

    pub(super) fn case(&self, dice: &mut Dice<'_>) -> Case {
        let node = self.plan.draw(dice);
        Case {
            tree: node.given(),
            octets: node.element().octets(),
            decoded: node.raw(true),
        }
    }

    /// Random cases without end. One seed always gives the same ones.
    pub fn cases(&self, seed: u64) -> impl Iterator<Item = Case> {
        endless_dice(seed).map(|mut dice| self.case(&mut dice))
    }

    /// A few cases that between them reach every member, alternative, range end and helper source.
    pub fn covering_cases(&self) -> impl Iterator<Item = Case> {
        let scripts = self.plan.directed().into_iter();
        scripts.map(|script| self.case(&mut Dice::replaying(&script)))
    }

    /// Random cases without end, each broken in one way.
    pub fn invalid_cases(&self, seed: u64) -> impl Iterator<Item = InvalidCase> {
        endless_dice(seed).map(|mut dice| fault::draw(&self.plan, &mut dice, |_| true))
    }

    /// A case for each way to break each member.
    pub fn covering_invalid_cases(&self) -> impl Iterator<Item = InvalidCase> {
        let scripts = fault::directed(&self.plan, &self.plan.directed(), |_| true).into_iter();
        scripts.map(|script| fault::draw(&self.plan, &mut Dice::replaying(&script), |_| true))
    }

    /// The case that a fuzzer's bytes spell. Any bytes will do.
    pub fn arbitrary(&self, bytes: &mut Unstructured<'_>) -> Case {
        Dice::consuming(bytes, |dice| self.case(dice))
    }
}

fn endless_dice(seed: u64) -> impl Iterator<Item = Dice<'static>> {
    (0..).map(move |index| Dice::random(Stream::new(seed).fork(index)))
}

impl fmt::Debug for Generator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Generator").field(self.schema).finish()
    }
}

/// A valid attribute tree and its octets.
#[derive(Clone, PartialEq, Eq)]
pub struct Case {
    tree: Value,
    octets: Vec<u8>,
    decoded: Value,
}

impl Case {
    /// The tree to encode. It may use any encode source.
    pub fn tree(&self) -> &Value {
        &self.tree
    }

    /// What encoding the tree must give.
    pub fn octets(&self) -> &[u8] {
        &self.octets
    }

    /// What decoding the octets must give in the raw view, with defaults.
    pub fn decoded(&self) -> &Value {
        &self.decoded
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.tree, hex::encode(&self.octets))
    }
}
