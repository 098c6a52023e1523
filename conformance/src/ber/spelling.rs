//! The many ways to write one element.

use sigcodec::schema::{Class, Kind};

use super::Liberty::{
    ConstructedString, IndefiniteLength, NestedSegments, OtherTrue, PaddedInteger, PaddedLength,
    PaddedTag,
};
use super::write::push_identifier;
use super::{
    CONSTRUCTED, END_MARK, Element, INDEFINITE, Liberties, Liberty, Tag, octet_string, push_length,
};
use crate::dice::{Dice, Stream};

/// One way to write a message. Each element's choices follow from the tags that lead to it, so it
/// keeps its spelling while the rest of the message shrinks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    liberties: Liberties,
    random: Stream,
    /// Each liberty is taken wherever it can be.
    is_certain: bool,
}

/// How deep segments lie within segments.
const MOST_NESTING: u32 = 2;

impl Spelling {
    pub fn canonical() -> Self {
        Self {
            liberties: Liberties::NONE,
            random: Stream::new(0),
            is_certain: false,
        }
    }

    /// Takes one liberty at every element that can have it.
    pub fn everywhere(liberty: Liberty) -> Self {
        Self {
            liberties: Liberties::only(liberty),
            is_certain: true,
            ..Self::canonical()
        }
    }

    /// Takes some of the `allowed` liberties, each at about half of the elements.
    pub fn draw(dice: &mut Dice<'_>, allowed: Liberties) -> Self {
        Self {
            liberties: allowed.filter(|| dice.chance(2, 3)),
            random: Stream::new(dice.up_to(u16::MAX.into())),
            is_certain: false,
        }
    }

    pub fn write(self, element: &Element) -> Vec<u8> {
        let mut out = Vec::with_capacity(320);
        self.element(element, &mut out);
        out
    }

    fn takes(&mut self, liberty: Liberty) -> bool {
        self.liberties.has(liberty) && (self.is_certain || self.random.below(2) == 1)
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
            Element::Segmented(tag, contents) if self.takes(ConstructedString) => {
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
            (Kind::Boolean, [0xff]) if self.takes(OtherTrue) => {
                out.push(self.random.one_of(&[0x01, 0x02, 0x7f, 0x80, 0xfe]));
            }
            (Kind::Integer | Kind::Enumerated, [first, ..]) if self.takes(PaddedInteger) => {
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
        let liberty = if level == 0 {
            ConstructedString
        } else {
            NestedSegments
        };
        if level > MOST_NESTING || !self.takes(liberty) {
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
        let indefinite = constructed && self.takes(IndefiniteLength);
        if indefinite {
            out.push(INDEFINITE);
        } else {
            self.length(end - start, out);
        }
        let header = out.len() - end;
        out[start..].rotate_right(header);
        if indefinite {
            out.extend(END_MARK);
        }
    }

    fn identifier(&mut self, Tag(class, number): Tag, constructed: bool, out: &mut Vec<u8>) {
        let first = if constructed { CONSTRUCTED } else { 0 }
            | match class {
                Class::Universal => 0x00,
                Class::Application => 0x40,
                Class::Context => 0x80,
                Class::Private => 0xc0,
            };
        push_identifier(first, number.into(), self.takes(PaddedTag), out);
    }

    fn length(&mut self, length: usize, out: &mut Vec<u8>) {
        // A padded one has up to four octets, which is as many as most readers keep.
        let width = match self.takes(PaddedLength) {
            true => 1 + self.random.below(4),
            false => 0,
        };
        push_length(length as u128, width, out);
    }
}
