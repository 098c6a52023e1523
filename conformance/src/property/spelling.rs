//! Every BER spelling gives the same tree, and unknown elements survive in their places.

use sigcodec::{Codec, Schema, View};

use super::expect::{self, WITHOUT_DEFAULTS};
use crate::ber::{Liberties, Spelling};
use crate::dice::Dice;
use crate::generate::Node;
use crate::generate::unknown::{self, Placement};
use crate::runner::Verdict;

pub(super) fn test(schema: &Schema, mut case: Node<'_>, dice: &mut Dice<'_>) -> Verdict {
    let spelling = Spelling::draw(dice, Liberties::TOLERATED);
    for _ in 0..dice.weighted(&[3, 2, 1]) {
        unknown::insert(&mut case, dice, Placement::Anywhere);
    }
    let (element, expected) = (case.element(), case.raw_view(false));
    let (canonical, octets) = (element.octets(), spelling.write(&element));
    expect::judge(
        || Some(case.raw(false)),
        Some(&octets),
        || {
            let mut reader = Codec::new(WITHOUT_DEFAULTS.view(View::Raw));
            let tree = expect::decoded(&mut reader, schema, &octets)?;
            let text = tree.to_json();
            expect::same_json("decoding gives another tree", &expected, &text)?;
            let cause = "encoding does not give the shortest spelling";
            expect::same_octets(cause, &canonical, Ok::<_, &str>(tree.encode()))?;
            expect::same_octets(
                cause,
                &canonical,
                reader.read_json(schema, &text).map(|tree| tree.encode()),
            )
        },
    )
}
