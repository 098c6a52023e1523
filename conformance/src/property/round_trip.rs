//! Decoding an encoded tree gives the tree with its defaults and helpers, and that encodes again.

use sigcodec::{Codec, Schema, View};

use super::expect::{self, WITHOUT_DEFAULTS};
use crate::generate::Node;
use crate::runner::Verdict;

pub(super) fn test(schema: &Schema, case: &Node<'_>) -> Verdict {
    let (given, octets) = (case.given(), case.element().octets());
    expect::judge(
        || Some(given.clone()),
        Some(&octets),
        || {
            let mut writer = Codec::default();
            let encoded = writer.read_value(schema, &given).map(|tree| tree.encode());
            expect::same_octets("the tree does not encode to its octets", &octets, encoded)?;
            let mut encode = |text: &str| writer.read_json(schema, text).map(|tree| tree.encode());

            let mut reader = Codec::new(WITHOUT_DEFAULTS);
            let tree = expect::decoded(&mut reader, schema, &octets)?;
            expect::same_tree(
                "decoding gives another tree",
                &case.full(),
                &tree.to_value(),
            )?;
            let again = encode(&tree.to_json());
            expect::same_octets(
                "the full view does not encode to its octets",
                &octets,
                again,
            )?;
            let again = encode(&tree.with_view(View::Edit).to_json());
            expect::same_octets(
                "the edit view does not encode to its octets",
                &octets,
                again,
            )?;

            // A default that is given is written, so the octets may grow once. The tree may not change.
            let mut reader = Codec::default();
            let raw = expect::decoded(&mut reader, schema, &octets)?.with_view(View::Raw);
            let (expected, text) = (case.raw(true), raw.to_json());
            expect::same_json(
                "decoding with defaults gives another tree",
                &expected,
                &text,
            )?;
            let unstable = "the tree with its defaults is not stable";
            let grown = expect::accepted(unstable, encode(&text))?;
            if grown == octets {
                return Ok(());
            }
            let raw =
                expect::accepted(unstable, reader.decode(schema, &grown))?.with_view(View::Raw);
            expect::same_json(unstable, &expected, &raw.to_json())
        },
    )
}
