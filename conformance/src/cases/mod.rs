//! Generated cases as users get them, for tests of their own.

mod strategy;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use arbitrary::Unstructured;
use serde_json::Value;
use sigcodec::{Catalogue, Schema, Variant, hex};

use crate::dice::{Dice, Stream};
use crate::fault::{self, InvalidCase};
use crate::generate::{Node, Plan, Scope};
use crate::tcap::{self, Form, Messages, Piece};

/// Makes valid and invalid cases for one [`Schema`] or for TCAP, without the codec's help.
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
    subject: String,
    maker: Arc<dyn Maker + 'a>,
}

/// Makes the cases of one schema, or of TCAP.
trait Maker: Send + Sync {
    fn case(&self, dice: &mut Dice<'_>) -> Case;

    fn invalid_case(&self, dice: &mut Dice<'_>) -> InvalidCase;

    /// The answers that make each directed case.
    fn scripts(&self) -> Vec<Vec<u64>>;

    fn invalid_scripts(&self) -> Vec<Vec<u64>>;

    fn edge_cases(&self) -> Box<dyn Iterator<Item = Case> + '_>;
}

impl Maker for Plan<'_> {
    fn case(&self, dice: &mut Dice<'_>) -> Case {
        Case::of_value(&self.draw(dice))
    }

    fn edge_cases(&self) -> Box<dyn Iterator<Item = Case> + '_> {
        let plan = Plan::new(self.schema, Scope::Standard);
        let messages = (0..plan.places.len()).flat_map(move |place| plan.edge_messages(place));
        Box::new(messages.map(|edge| Case::of_value(&edge.node)))
    }

    fn invalid_case(&self, dice: &mut Dice<'_>) -> InvalidCase {
        fault::draw(self, dice, |_| true)
    }

    fn scripts(&self) -> Vec<Vec<u64>> {
        self.directed()
    }

    fn invalid_scripts(&self) -> Vec<Vec<u64>> {
        fault::directed(self, &self.directed(), |_| true)
    }
}

impl Maker for Messages<'_> {
    fn case(&self, dice: &mut Dice<'_>) -> Case {
        Case::of_message(&self.draw(dice).0)
    }

    fn edge_cases(&self) -> Box<dyn Iterator<Item = Case> + '_> {
        Box::new(
            self.edge_messages()
                .into_iter()
                .map(|edge| Case::of_message(&edge.node)),
        )
    }

    fn invalid_case(&self, dice: &mut Dice<'_>) -> InvalidCase {
        tcap::fault::draw(self, dice)
    }

    fn scripts(&self) -> Vec<Vec<u64>> {
        self.survey().0
    }

    fn invalid_scripts(&self) -> Vec<Vec<u64>> {
        self.breaking(&self.scripts())
    }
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

    /// Makes whole TCAP messages, with operations of every built-in variant under its contexts.
    ///
    /// With a `variant` of the catalogue, they hold only its operations, and the codec must be given
    /// that variant for those that have no context.
    pub fn tcap(catalogue: &'a Catalogue, variant: Option<&'a Variant>) -> Self {
        Self::of_messages(Messages::new(catalogue, variant, false))
    }

    /// Like [`tcap`](Self::tcap), within the standards: each dialogue PDU in its own type of
    /// message, and each operation under a context that holds it.
    pub fn standard_tcap(catalogue: &'a Catalogue, variant: Option<&'a Variant>) -> Self {
        Self::of_messages(Messages::new(catalogue, variant, true))
    }

    fn within(schema: &'a Schema, scope: Scope) -> Self {
        Self {
            subject: format!("{} {}", schema.variant(), schema.name()),
            maker: Arc::new(Plan::new(schema, scope)),
        }
    }

    fn of_messages(messages: Messages<'a>) -> Self {
        Self {
            subject: "TCAP".to_owned(),
            maker: Arc::new(messages),
        }
    }

    fn case(&self, dice: &mut Dice<'_>) -> Case {
        self.maker.case(dice)
    }

    /// Random cases without end. One seed always gives the same ones.
    pub fn cases(&self, seed: u64) -> impl Iterator<Item = Case> {
        endless_dice(seed).map(|mut dice| self.case(&mut dice))
    }

    /// A few cases that between them reach every member, alternative, range end and helper source.
    pub fn covering_cases(&self) -> impl Iterator<Item = Case> {
        let scripts = self.maker.scripts().into_iter();
        scripts.map(|script| self.case(&mut Dice::replaying(&script)))
    }

    /// The cases at which codecs most often go wrong: lengths of 127, 128, 255 and 256, the edges
    /// of each integer width, greatest sizes, every legal value of each part of a packed field,
    /// and combinations of members. The values in them keep to the standard.
    pub fn edge_cases(&self) -> impl Iterator<Item = Case> {
        self.maker.edge_cases()
    }

    /// The case with no optional member and the plainest value of each other.
    pub fn simplest(&self) -> Case {
        self.case(&mut Dice::replaying(&[]))
    }

    /// Random cases without end, each broken in one way.
    pub fn invalid_cases(&self, seed: u64) -> impl Iterator<Item = InvalidCase> {
        endless_dice(seed).map(|mut dice| self.maker.invalid_case(&mut dice))
    }

    /// A case for each way to break each member.
    pub fn covering_invalid_cases(&self) -> impl Iterator<Item = InvalidCase> {
        let scripts = self.maker.invalid_scripts().into_iter();
        scripts.map(|script| self.maker.invalid_case(&mut Dice::replaying(&script)))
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
        f.debug_tuple("Generator").field(&self.subject).finish()
    }
}

/// A valid attribute tree and its octets.
#[derive(Clone, PartialEq, Eq)]
pub struct Case {
    pub(crate) tree: Value,
    pub(crate) octets: Vec<u8>,
    pub(crate) decoded: Value,
}

impl Case {
    pub(crate) fn of_value(node: &Node<'_>) -> Self {
        Self {
            tree: node.given(),
            octets: node.element().octets(),
            decoded: node.raw(true),
        }
    }

    fn of_message(message: &Piece<'_>) -> Self {
        Self {
            tree: message.tree(Form::Given),
            octets: message.element().octets(),
            decoded: message.tree(Form::RawWithDefaults),
        }
    }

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
