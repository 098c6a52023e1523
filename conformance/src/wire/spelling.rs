//! The many ways to write one element.

use sigcodec::schema::{Class, Kind};

use super::{Element, Tag, octet_string};
use crate::dice::{Dice, Stream};

/// A set of ways to depart from definite, shortest lengths and primitive strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Liberties(u8);

impl Liberties {
    /// §8.1.3.6
    const INDEFINITE: Self = Self(1);
    /// §8.1.3.5, note 2
    const LONG_LENGTHS: Self = Self(2);
    /// §8.6.4, §8.7.3, §8.23.6
    const SEGMENTS: Self = Self(4);
    /// §8.2.2
    const ANY_TRUE: Self = Self(8);
    /// §8.3.2 forbids them.
    const PADDED_INTEGERS: Self = Self(16);
    /// §8.1.2.2 forbids the high form for numbers up to 30.
    const HIGH_FORM_TAGS: Self = Self(32);

    /// What X.690 allows a sender, and so what any codec must read.
    pub const LEGAL: Self = Self(15);
    /// Also what X.690 forbids and sigcodec reads all the same.
    pub const TOLERATED: Self = Self(63);

    fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn each(self) -> impl Iterator<Item = Self> {
        let all = (0..u8::BITS).map(|place| Self(1 << place));
        all.filter(move |&liberty| self.has(liberty))
    }
}

/// One way to write a message. Each element's choices follow from the tags that lead to it, so it
/// keeps its spelling while the rest of the message shrinks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    liberties: Liberties,
    random: Stream,
}

/// How deep segments lie within segments.
const MOST_NESTING: u32 = 2;

impl Spelling {
    pub fn canonical() -> Self {
        Self {
            liberties: Liberties(0),
            random: Stream::new(0),
        }
    }

    /// Takes some of the `allowed` liberties, each at about half of the elements.
    pub fn draw(dice: &mut Dice<'_>, allowed: Liberties) -> Self {
        let taken = allowed.each().filter(|_| dice.chance(2, 3));
        Self {
            liberties: Liberties(taken.map(|liberty| liberty.0).sum()),
            random: Stream::new(dice.up_to(u16::MAX.into())),
        }
    }

    pub fn write(self, element: &Element) -> Vec<u8> {
        let mut out = Vec::with_capacity(64);
        self.element(element, &mut out);
        out
    }

    fn takes(&mut self, liberty: Liberties) -> bool {
        self.liberties.has(liberty) && self.random.below(2) == 1
    }

    fn fork(self, key: u64) -> Self {
        Self {
            random: self.random.fork(key),
            ..self
        }
    }

    fn elements(self, elements: &[Element], out: &mut Vec<u8>) {
        let (mut previous, mut repeats) = (None, 0);
        for element in elements {
            let tag = element.tag();
            repeats = if tag == previous { repeats + 1 } else { 0 };
            previous = tag;
            let number = tag.map_or(0, |Tag(_, number)| number);
            self.fork(repeats << 32 | u64::from(number))
                .element(element, out);
        }
    }

    fn element(mut self, element: &Element, out: &mut Vec<u8>) {
        let start = out.len();
        match element {
            Element::Verbatim(octets) => out.extend(octets),
            Element::Primitive(tag, kind, contents) => self.primitive(*tag, *kind, contents, out),
            Element::Segmented(tag, contents) if self.takes(Liberties::SEGMENTS) => {
                self.string(*tag, false, contents, 0, out);
            }
            Element::Segmented(tag, contents) => {
                self.elements(&[octet_string(contents.clone())], out);
                self.enclose(*tag, true, start, out);
            }
            Element::Constructed(tag, inner) => {
                self.elements(inner, out);
                self.enclose(*tag, true, start, out);
            }
            Element::Holding(tag, inner) => {
                let mut contents = Vec::new();
                self.elements(inner, &mut contents);
                self.string(*tag, false, &contents, 0, out);
            }
        }
    }

    fn primitive(&mut self, tag: Tag, kind: Kind, contents: &[u8], out: &mut Vec<u8>) {
        let start = out.len();
        match (kind, contents) {
            (Kind::OctetString | Kind::CharacterString | Kind::BitString, _) => {
                return self.string(tag, kind == Kind::BitString, contents, 0, out);
            }
            (Kind::Boolean, [0xff]) if self.takes(Liberties::ANY_TRUE) => {
                out.push(self.random.one_of(&[0x01, 0x02, 0x7f, 0x80, 0xfe]));
            }
            (Kind::Integer | Kind::Enumerated, [first, ..])
                if self.takes(Liberties::PADDED_INTEGERS) =>
            {
                let sign = if first & 0x80 == 0 { 0x00 } else { 0xff };
                out.resize(start + self.random.one_of(&[1, 1, 2, 9]), sign);
                out.extend(contents);
            }
            _ => out.extend(contents),
        }
        self.enclose(tag, false, start, out);
    }

    fn string(&mut self, tag: Tag, bits: bool, contents: &[u8], level: u32, out: &mut Vec<u8>) {
        let start = out.len();
        if level > MOST_NESTING || !self.takes(Liberties::SEGMENTS) {
            out.extend(contents);
            return self.enclose(tag, false, start, out);
        }
        let (unused, mut rest) = contents.split_at(bits.into());
        // An empty string may have no segments at all.
        let count = self.random.below(3) + usize::from(!rest.is_empty());
        for later in (0..count).rev() {
            // §8.6.4: only the last segment has unused bits, so it needs the octet that holds them.
            let kept = usize::from(unused.first().is_some_and(|&unused| unused > 0));
            let piece;
            (piece, rest) = rest.split_at(match later {
                0 => rest.len(),
                _ => self.random.below(rest.len() + 1 - kept),
            });
            if bits {
                let segment = [if later == 0 { unused } else { &[0] }, piece].concat();
                self.string(Tag::BIT_STRING, true, &segment, level + 1, out);
            } else {
                self.string(Tag::OCTET_STRING, false, piece, level + 1, out);
            }
        }
        self.enclose(tag, true, start, out);
    }

    /// Makes an element of the contents from `start` on.
    fn enclose(&mut self, tag: Tag, constructed: bool, start: usize, out: &mut Vec<u8>) {
        let end = out.len();
        self.identifier(tag, constructed, out);
        let indefinite = constructed && self.takes(Liberties::INDEFINITE);
        if indefinite {
            out.push(0x80);
        } else {
            self.length(end - start, out);
        }
        let header = out.len() - end;
        out[start..].rotate_right(header);
        if indefinite {
            out.extend([0, 0]);
        }
    }

    fn identifier(&mut self, Tag(class, number): Tag, constructed: bool, out: &mut Vec<u8>) {
        let leading = u8::from(constructed) << 5
            | match class {
                Class::Universal => 0x00,
                Class::Application => 0x40,
                Class::Context => 0x80,
                Class::Private => 0xc0,
            };
        if number <= 30 && !self.takes(Liberties::HIGH_FORM_TAGS) {
            return out.push(leading | number as u8);
        }
        out.push(leading | 0x1f);
        let higher = [28, 21, 14, 7].map(|shift| number >> shift);
        out.extend(
            higher
                .iter()
                .filter(|&&rest| rest > 0)
                .map(|&rest| rest as u8 | 0x80),
        );
        out.push(number as u8 & 0x7f);
    }

    fn length(&mut self, length: usize, out: &mut Vec<u8>) {
        let padded = self.takes(Liberties::LONG_LENGTHS);
        if length < 128 && !padded {
            return out.push(length as u8);
        }
        let octets = (length as u64).to_be_bytes();
        let needed = octets
            .iter()
            .skip_while(|&&octet| octet == 0)
            .count()
            .max(1);
        // Up to four octets in all, which is as many as most readers keep.
        let spare = if padded {
            self.random.below(5 - needed.min(4))
        } else {
            0
        };
        out.push(0x80 | (needed + spare) as u8);
        out.extend(&octets[8 - needed - spare..]);
    }
}
