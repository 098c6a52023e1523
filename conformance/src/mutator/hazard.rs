//! The shapes of input on which BER decoders run out of stack, memory or time.
//!
//! No switch sends one, so a codec may refuse each. It must survive them all.

use crate::ber::{self, CONSTRUCTED, HIGH_TAG, Layout, element, identifier_size, nested};

/// The deepest messages of the standards have about half as many levels.
const MOST_LEVELS: usize = 24;
/// SCCP carries at most 3,952 octets (Q.713 §4.20).
const MOST_OCTETS: usize = 4096;
pub(super) const MOST_ELEMENTS: usize = 1024;
/// A tag number of 21 bits, or a length of 24.
const WIDEST_FIELD: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hazard {
    DeepNesting,
    /// A length far beyond the octets that follow it.
    HugeLength,
    LongTag,
    /// A true length that is spelt with more than four octets.
    WideLength,
    ManyElements,
    LongValue,
}

impl Hazard {
    /// The first that a message has, in the order above.
    pub fn of(message: &[u8]) -> Option<Self> {
        let layout = Layout::up_to(usize::MAX, message);
        let Layout { spans, unread, .. } = &layout;
        let headers = || spans.iter().map(|span| span.header);
        let rest = &unread[identifier_size(unread)..];
        let found = [
            (
                Self::DeepNesting,
                spans.iter().any(|span| span.level > MOST_LEVELS),
            ),
            (Self::HugeLength, starts_with_a_huge_length(rest)),
            (Self::LongTag, has_long_identifier(&layout)),
            (
                Self::WideLength,
                headers().any(|one| one.size - one.identifier > 1 + WIDEST_FIELD),
            ),
            (Self::ManyElements, spans.len() > MOST_ELEMENTS),
            (Self::LongValue, message.len() > MOST_OCTETS),
        ];
        found.into_iter().find_map(|(one, is)| is.then_some(one))
    }

    /// As it follows "with".
    pub fn name(self) -> &'static str {
        match self {
            Self::DeepNesting => "deep nesting",
            Self::HugeLength => "a huge length",
            Self::LongTag => "a long tag",
            Self::WideLength => "a wide length",
            Self::ManyElements => "many elements",
            Self::LongValue => "a long value",
        }
    }
}

/// Whether any tag in a message is long, whatever other hazard comes first.
pub(crate) fn has_a_long_tag(message: &[u8]) -> bool {
    has_long_identifier(&Layout::up_to(usize::MAX, message))
}

fn has_long_identifier(layout: &Layout<'_>) -> bool {
    let read = layout.spans.iter().map(|span| span.header.identifier);
    (read.chain([identifier_size(layout.unread)])).any(|size| size > WIDEST_FIELD)
}

fn starts_with_a_huge_length(octets: &[u8]) -> bool {
    let [first @ 0x81..=0xfe, rest @ ..] = octets else {
        return false;
    };
    let digits = rest.get(..usize::from(first & 0x7f)).unwrap_or_default();
    digits.iter().skip_while(|&&digit| digit == 0).count() > 2
}

/// How many [`example`]s there are.
pub(crate) const EXAMPLES: usize = 3 * SHAPES;
const SHAPES: usize = 14;

/// A valid message with the worst of some hazard: in its outermost element, in its last one, or in an
/// unknown one after that. A mutator is slow to come upon just these.
pub(crate) fn example(valid: &[u8], number: usize) -> Vec<u8> {
    const EXTENSION: [u8; 3] = [0x9f, 0x63, 0x00];
    let layout = Layout::of(valid);
    let (Some(root), Some(last)) = (layout.spans.first(), layout.spans.last()) else {
        return valid.into();
    };
    let (place, whole) = match number / SHAPES {
        0 => (root.whole.end..root.whole.end, &EXTENSION[..]),
        1 => (last.whole.clone(), layout.whole(last)),
        _ => (root.whole.clone(), valid),
    };
    let parent = [Some(0), last.parent, None][number / SHAPES];
    let (identifier, contents) = match ber::Header::read(whole) {
        Some(own) => (&whole[..own.identifier], &whole[own.size..]),
        None => return valid.into(),
    };
    let constructed = [&[identifier[0] | CONSTRUCTED], &identifier[1..]].concat();
    let with_length = |length: &[u8]| [identifier, length, contents].concat();
    let with_tag = |groups: usize| {
        let tag = [
            &[identifier[0] | HIGH_TAG],
            &vec![0xff; groups][..],
            &[0x7f],
        ]
        .concat();
        element(&tag, contents)
    };
    let segments = |is_definite| {
        let inner = nested(&[0x24], 50_000, is_definite, &element(&[0x04], contents));
        nested(&constructed, 1, is_definite, &inner)
    };
    let changed = match number % SHAPES {
        0 => with_length(&[0x84, 0xff, 0xff, 0xff, 0xff]),
        1 => with_length(&[0x84, 0x7f, 0xff, 0xff, 0xff]),
        2 => with_length(&[0x84, 0x80, 0x00, 0x00, 0x00]),
        3 => with_length(&[0x88, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff]),
        4 => with_length(&[0x88, 0x7f, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff]),
        5 => with_tag(10),
        6 => {
            let mut out = identifier.to_vec();
            ber::push_length(contents.len() as u128, 126, &mut out);
            [&out, contents].concat()
        }
        7 => with_tag(20_000),
        8 => whole.repeat(70_000 / whole.len()),
        9 => nested(&constructed, 100_000, false, whole),
        10 => nested(&constructed, 50_000, true, whole),
        11 => segments(false),
        12 => segments(true),
        _ if constructed == identifier => {
            let long = element(&EXTENSION[..2], &[0x11; 70_000]);
            element(identifier, &[contents, &long].concat())
        }
        _ => element(identifier, &[contents, &[0x11; 70_000]].concat()),
    };
    layout.splicing(parent, place, &changed)
}

#[cfg(test)]
mod tests {
    use sigcodec::hex;

    use super::Hazard::*;
    use super::*;

    #[test]
    fn each_example_has_its_hazard() {
        let valid = hex::decode("3008800101a103800102").unwrap();
        for number in 0..EXAMPLES {
            let expected = match number % SHAPES {
                0..5 => HugeLength,
                5 | 7 => LongTag,
                6 => WideLength,
                8 if number / SHAPES < 2 => ManyElements,
                9..13 => DeepNesting,
                _ => LongValue,
            };
            assert_eq!(
                Hazard::of(&example(&valid, number)),
                Some(expected),
                "{number}"
            );
        }
    }

    #[test]
    fn plain_damage_is_no_hazard() {
        for message in [
            "",
            "30",
            "3005",
            "3084000000038001",
            "30039f6300",
            "3082ffff",
        ] {
            assert_eq!(
                Hazard::of(&hex::decode(message).unwrap()),
                None,
                "{message}"
            );
        }
    }
}
