//! Text in the GSM 7-bit default alphabet and in UCS-2 (TS 23.038).

use super::Draft;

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
pub(super) const CR: u8 = 13;
const ESCAPE: u8 = 27;
const SPACE: u8 = 32;
const AT: u8 = 0;

/// A text of `count` septets, and those. It ends in nothing that could be taken for padding.
pub(super) fn text(draft: &mut Draft<'_, '_>, count: usize) -> (String, Vec<u8>) {
    let alphabet: Vec<char> = DEFAULT_ALPHABET.chars().collect();
    let (mut text, mut septets, mut filler) = (String::new(), Vec::new(), draft.dice.filler());
    while septets.len() < count {
        let is_last = septets.len() + 1 == count;
        let unseen = (!is_last).then(|| draft.unseen("character", 128)).flatten();
        let extended = (!is_last && unseen.is_none())
            .then(|| draft.unseen("extended character", EXTENSION.len()))
            .flatten();
        let code = match unseen.unwrap_or_else(|| filler.below(128)) as u8 {
            _ if extended.is_some() => ESCAPE,
            ESCAPE | CR | AT if is_last => SPACE,
            code => code,
        };
        septets.push(code);
        if code == ESCAPE {
            let (character, code) =
                extended.map_or_else(|| filler.one_of(&EXTENSION), |at| EXTENSION[at]);
            text.push(character);
            septets.push(code);
        } else {
            text.push(alphabet[usize::from(code)]);
        }
    }
    (text, septets)
}

/// §6.1.2.1: the septets one bit at a time, lowest first, after `start` bits of zeros.
pub(super) fn packed(septets: &[u8], start: usize) -> Vec<u8> {
    let mut contents = vec![0; (start + 7 * septets.len()).div_ceil(8)];
    for (bit, place) in (0..7 * septets.len()).zip(start..) {
        contents[place / 8] |= (septets[bit / 7] >> (bit % 7) & 1) << (place % 8);
    }
    contents
}

/// A text of `count` code units, and its octets in UCS-2. With `may_split` it may hold half a
/// surrogate pair.
pub(super) fn wide_text(
    draft: &mut Draft<'_, '_>,
    count: usize,
    may_split: bool,
) -> (String, Vec<u8>) {
    let mut filler = draft.dice.filler();
    let mut units: Vec<u16> = (0..count)
        .map(|_| filler.one_of(&[0x41, 0x2a, 0x23, 0xe9, 0x416, 0x627, 0x20ac, 0x4e2d]))
        .collect();
    // Handsets send UTF-16, and a long message may be split between the halves of a pair.
    if !draft.standard && draft.dice.chance(1, 4) {
        match &mut units[..] {
            [.., last] if may_split && !draft.exact && draft.dice.chance(1, 2) => {
                *last = draft.dice.one_of(&[0xd83d, 0xde00]);
                units.rotate_right(draft.dice.below(2));
            }
            [high, low, ..] => (*high, *low) = (0xd83d, 0xde00),
            _ => {}
        }
    }
    let contents = units.iter().flat_map(|unit| unit.to_be_bytes()).collect();
    (String::from_utf16_lossy(&units), contents)
}
