//! USSD strings and their coding scheme (TS 23.038).

use super::{Bias, Draft, Part};

/// §6.2.1, by code. The escape to the extension table stands for itself.
const DEFAULT_ALPHABET: &str = "@£$¥èéùìòÇ\nØø\rÅå\
    Δ_ΦΓΛΩΠΨΣΘΞ\u{1b}ÆæßÉ !\"#¤%&'()*+,-./\
    0123456789:;<=>?\
    ¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§\
    ¿abcdefghijklmnopqrstuvwxyzäöñüà";
/// §6.2.1.1
const EXTENSION: [(char, u8); 10] = [
    ('\u{c}', 10),
    ('^', 20),
    ('{', 40),
    ('}', 41),
    ('\\', 47),
    ('[', 60),
    ('~', 61),
    (']', 62),
    ('|', 64),
    ('€', 101),
];
const CR: u8 = 13;
const ESCAPE: u8 = 27;
const SPACE: u8 = 32;
const UNSPECIFIED_LANGUAGE: u8 = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::generate) enum Alphabet {
    Gsm,
    Ucs2,
    /// Data, or a scheme of which nothing is stated here.
    Other,
}

impl Alphabet {
    /// §5
    pub fn of(scheme: &[u8]) -> Self {
        match scheme {
            [0x00..=0x0f | 0x20..=0x43 | 0x50..=0x53 | 0xf0..=0xf3] => Self::Gsm,
            [0x48..=0x4b | 0x58..=0x5b] => Self::Ucs2,
            _ => Self::Other,
        }
    }
}

/// §5: a language group, the general group, or the group of data coding and message handling.
pub(super) fn coding(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let (group, low) = match (draft.lead, draft.bias) {
        ("group", Bias::Most) if !draft.standard => {
            draft.state("encoding", 1, (0, 3), false);
            draft.state("is_compressed", 0, (0, 1), true);
            (15, 4 + draft.bits("message_class", 2, Some(0), &[0]))
        }
        ("group" | "language", _) => {
            for (suffix, most) in [("encoding", 3), ("message_class", 3), ("is_compressed", 1)] {
                draft.state(suffix, 0, (0, most), true);
            }
            let language = draft.bits("language", 4, Some(UNSPECIFIED_LANGUAGE), &[0, 1, 4, 15]);
            let varies = draft.bias == Bias::Mixed && !draft.standard;
            (
                if varies {
                    draft.dice.one_of(&[0, 2, 3])
                } else {
                    0
                },
                language,
            )
        }
        _ => {
            let compressed = draft.bits("is_compressed", 1, Some(0), &[0]);
            let encoding = draft.bits("encoding", 2, Some(0), &[0, 2]);
            let class = draft.bits("message_class", 2, Some(0), &[0]);
            (
                4 + 2 * compressed + u8::from(class > 0),
                4 * encoding + class,
            )
        }
    };
    if group >= 4 {
        draft.state("language", UNSPECIFIED_LANGUAGE.into(), (0, 15), true);
    }
    // The general group follows from any helper that group 0 cannot express.
    let is_implied = group == 0 || (5..=7).contains(&group) || (group == 4 && low > 0);
    draft.state("group", group.into(), (0, 15), is_implied);
    vec![16 * group + low]
}

pub(super) fn string(draft: &mut Draft<'_, '_>) -> Option<Vec<u8>> {
    let (text, contents) = match draft.alphabet {
        Alphabet::Gsm => gsm(draft),
        Alphabet::Ucs2 => {
            let (count, mut filler) = ((draft.length / 2).max(1), draft.dice.filler());
            let units: Vec<u16> = (0..count)
                .map(|_| filler.one_of(&[0x41, 0x2a, 0x23, 0xe9, 0x416, 0x627, 0x20ac, 0x4e2d]))
                .collect();
            let contents = units.iter().flat_map(|unit| unit.to_be_bytes()).collect();
            (String::from_utf16_lossy(&units), contents)
        }
        Alphabet::Other => return None,
    };
    draft.parts.push(Part::new("text", text));
    Some(contents)
}

fn gsm(draft: &mut Draft<'_, '_>) -> (String, Vec<u8>) {
    let alphabet: Vec<char> = DEFAULT_ALPHABET.chars().collect();
    let count = (draft.length * 8 / 7)
        .saturating_sub(draft.dice.below(2))
        .max(1);
    let (mut text, mut septets, mut filler) = (String::new(), Vec::new(), draft.dice.filler());
    while septets.len() < count {
        let is_last = septets.len() + 1 == count;
        let code = match filler.below(128) as u8 {
            ESCAPE | CR if is_last => SPACE,
            code => code,
        };
        septets.push(code);
        if code == ESCAPE {
            let (character, code) = filler.one_of(&EXTENSION);
            text.push(character);
            septets.push(code);
        } else {
            text.push(alphabet[usize::from(code)]);
        }
    }
    // §6.1.2.3.1: seven spare bits hold a CR, since zeros would read as `@`.
    if count % 8 == 7 {
        septets.push(CR);
    }
    let mut contents = vec![0; (7 * septets.len()).div_ceil(8)];
    for bit in 0..7 * septets.len() {
        contents[bit / 8] |= (septets[bit / 7] >> (bit % 7) & 1) << (bit % 8);
    }
    (text, contents)
}
