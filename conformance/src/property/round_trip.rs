//! Decoding an encoded tree gives the tree with its defaults and helpers, and that encodes again.

use serde_json::Value;
use sigcodec::{Codec, Schema, View};

use super::expect::{self, Checked, WITHOUT_DEFAULTS};
use crate::generate::Node;
use crate::runner::Verdict;

/// Codecs for a series of cases, whose buffers each case leaves to the next.
pub(super) struct RoundTrip<'a> {
    schema: &'a Schema,
    with_defaults: Codec,
    without_defaults: Codec,
}

impl<'a> RoundTrip<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            with_defaults: Codec::default(),
            without_defaults: Codec::new(WITHOUT_DEFAULTS),
        }
    }

    pub fn test(&mut self, case: &Node<'_>) -> Verdict {
        let (given, octets) = (case.given(), case.element().octets());
        let checks = || {
            self.check_views(case, &given, &octets)?;
            self.check_defaults(case, &octets)
        };
        expect::judge(|| Some(given.clone()), Some(&octets), checks)
    }

    /// An edge value differs from its neighbours in what it holds, and has the same defaults.
    pub fn test_edge(&mut self, case: &Node<'_>) -> Verdict {
        let (given, octets) = (case.given(), case.element().octets());
        let checks = || self.check_views(case, &given, &octets);
        expect::judge(|| Some(given.clone()), Some(&octets), checks).minimal()
    }

    fn check_views(&mut self, case: &Node<'_>, given: &Value, octets: &[u8]) -> Checked {
        let (schema, writer) = (self.schema, &mut self.with_defaults);
        let encoded = writer.read_value(schema, given).map(|tree| tree.encode());
        expect::same_octets("the tree does not encode to its octets", octets, encoded)?;

        let tree = expect::decoded(&mut self.without_defaults, schema, octets)?;
        expect::same_tree(
            "decoding gives another tree",
            &case.full(),
            &tree.to_value(),
        )?;
        let mut encode = |text: &str| writer.read_json(schema, text).map(|tree| tree.encode());
        let full = tree.to_json();
        expect::same_octets(
            "the full view does not encode to its octets",
            octets,
            encode(&full),
        )?;
        match tree.with_view(View::Edit).to_json() {
            edit if edit == full => Ok(()),
            edit => expect::same_octets(
                "the edit view does not encode to its octets",
                octets,
                encode(&edit),
            ),
        }
    }

    /// A default that is given is written, so the octets may grow once. The tree may not change.
    fn check_defaults(&mut self, case: &Node<'_>, octets: &[u8]) -> Checked {
        let (schema, codec) = (self.schema, &mut self.with_defaults);
        let text = expect::decoded(codec, schema, octets)?
            .with_view(View::Raw)
            .to_json();
        let expected = case.raw_view(true);
        expect::same_json(
            "decoding with defaults gives another tree",
            &expected,
            &text,
        )?;
        let unstable = "the tree with its defaults is not stable";
        let grown = expect::accepted(unstable, codec.read_json(schema, &text))?.encode();
        if grown == octets {
            return Ok(());
        }
        let raw = expect::accepted(unstable, codec.decode(schema, &grown))?.with_view(View::Raw);
        expect::same_json(unstable, &expected, &raw.to_json())
    }
}
