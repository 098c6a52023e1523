//! The changes to one element. Each gives the octets that take its place.

use sigcodec::schema::{Kind, Member};

use super::{edges, sample};
use crate::ber::{self, CONSTRUCTED, END_MARK, Header, INDEFINITE, element, nested};
use crate::dice::Stream;

const BIT_STRING: u8 = 0x03;
const OCTET_STRING: u8 = 0x04;

/// More elements than this cost seconds and show nothing new.
const MOST_ELEMENTS: usize = 70_002;

/// Changes octets that have no structure, as libFuzzer does.
pub type Blind<'a> = &'a dyn Fn(&[u8]) -> Vec<u8>;

/// An element on its way to a change.
pub(super) struct Change<'a> {
    pub stream: &'a mut Stream,
    pub header: Header,
    pub whole: &'a [u8],
    pub contents: &'a [u8],
    /// The member whose own element it is, if that is known.
    pub member: Option<Member<'a>>,
    /// By how many octets the message may grow.
    pub room: usize,
    pub blind: Option<Blind<'a>>,
}

impl<'a> Change<'a> {
    /// Makes one change, chosen to suit the element.
    pub fn any(&mut self) -> Vec<u8> {
        let is_leaf = !self.header.is_constructed();
        match self.stream.below(if is_leaf { 32 } else { 16 }) {
            0 => Vec::new(),
            1 => self.repeated(),
            2 => self.retagged(),
            3 => self.of_another_class_or_form(),
            4 | 5 => self.respelt(),
            6 => self.with_false_length(),
            7 => self.with_false_end(),
            8 => self.within_itself(),
            9 => self.cut(),
            10..13 => self.with_a_stranger(),
            13..16 if !is_leaf => self.with_new_first_member(),
            13..18 => self.segmented(),
            _ => element(self.identifier(), &self.other_contents()),
        }
    }

    fn identifier(&self) -> &'a [u8] {
        &self.whole[..self.header.identifier]
    }

    fn constructed_identifier(&self) -> Vec<u8> {
        [&[self.header.first | CONSTRUCTED], &self.identifier()[1..]].concat()
    }

    fn chance(&mut self, one_in: usize) -> bool {
        self.stream.below(one_in) == 0
    }

    /// How often to repeat something of `size` octets.
    fn times(&mut self, size: usize) -> usize {
        edges::count(self.stream, (self.room / size.max(1)).min(MOST_ELEMENTS))
    }

    fn repeated(&mut self) -> Vec<u8> {
        let times = match self.member.and_then(Member::size) {
            _ if self.chance(2) => 2,
            Some(size) if *size.end() < 64 && self.chance(2) => size.end() + 1,
            _ => self.times(self.whole.len()),
        };
        self.whole.repeat(times)
    }

    fn retagged(&mut self) -> Vec<u8> {
        let Header { first, number, .. } = self.header;
        let identifier = edges::identifier(self.stream, first, number, self.room);
        [&identifier, &self.whole[self.header.identifier..]].concat()
    }

    fn of_another_class_or_form(&mut self) -> Vec<u8> {
        let flipped = self.stream.one_of(&[0x20, 0x20, 0x40, 0x80, 0xc0]);
        [&[self.header.first ^ flipped], &self.whole[1..]].concat()
    }

    /// The same value, with an indefinite or padded length.
    fn respelt(&mut self) -> Vec<u8> {
        if self.header.is_constructed() && self.header.length.is_some() && self.chance(2) {
            return ber::indefinite(self.identifier(), self.contents);
        }
        let width = self.stream.one_of(&[0, 1, 1, 2, 2, 3, 4, 5, 8, 9, 17, 126]);
        let mut out = self.identifier().to_vec();
        ber::push_length(self.contents.len() as u128, width, &mut out);
        out.extend_from_slice(self.contents);
        out
    }

    fn with_false_length(&mut self) -> Vec<u8> {
        let length = edges::false_length(self.stream, self.contents.len());
        [self.identifier(), &length, self.contents].concat()
    }

    /// An end-of-contents mark that is missing, damaged, doubled, or where none belongs.
    fn with_false_end(&mut self) -> Vec<u8> {
        let ends: [&[u8]; 8] = [
            &[],
            &[0],
            &[0, 1],
            &[0, 1, 0],
            &[0, 0x81, 0],
            &[0x20, 0],
            &[0, 0, 0, 0],
            &END_MARK,
        ];
        let end = self.stream.one_of(&ends);
        match self.chance(3) {
            true => [self.whole, end].concat(),
            false => [self.identifier(), &[INDEFINITE], self.contents, end].concat(),
        }
    }

    fn nest(&mut self, identifier: &[u8], core: &[u8]) -> Vec<u8> {
        let levels = self.times(identifier.len() + 4);
        nested(identifier, levels, self.chance(2), core)
    }

    fn within_itself(&mut self) -> Vec<u8> {
        self.nest(&self.constructed_identifier(), self.whole)
    }

    /// Its start alone, or its contents alone, or no contents.
    fn cut(&mut self) -> Vec<u8> {
        let kept = match self.stream.below(5) {
            0 => return self.contents.to_vec(),
            1 => return element(self.identifier(), &[]),
            2 => 1 + self.stream.below(self.header.size),
            3 => self.whole.len() - 1,
            _ => self.stream.below(self.whole.len()),
        };
        self.whole[..kept].to_vec()
    }

    fn with_a_stranger(&mut self) -> Vec<u8> {
        [self.whole, &self.stranger()].concat()
    }

    fn with_new_first_member(&mut self) -> Vec<u8> {
        let contents = [&self.stranger(), self.contents].concat();
        element(self.identifier(), &contents)
    }

    /// An element that no schema is likely to know: plain, long, deep or many.
    fn stranger(&mut self) -> Vec<u8> {
        let class = self.stream.one_of(&[0x80, 0x80, 0x80, 0xc0, 0x40, 0x00]);
        let mut identifier = match self.stream.below(4) {
            0 => edges::identifier(self.stream, class, self.header.number, self.room),
            1 => ber::identifier(class, self.stream.below(31) as u128),
            _ => ber::identifier(class, 90 + self.stream.below(10) as u128),
        };
        match self.stream.below(8) {
            0..3 => {
                identifier[0] |= CONSTRUCTED;
                self.nest(&identifier, &[0x05, 0x00])
            }
            3 => element(&identifier, &[]).repeat(self.times(identifier.len() + 1)),
            4 => element(&identifier, &self.resized()),
            size => element(&identifier, &self.stream.octets(size - 5)),
        }
    }

    fn kind(&mut self) -> Kind {
        use Kind::{BitString, Integer, ObjectIdentifier, OctetString};
        let guess = match (self.header.first, self.contents) {
            (0x02 | 0x0a, _) => Integer,
            (BIT_STRING, _) => BitString,
            (0x06, _) => ObjectIdentifier,
            (_, [_]) => self.stream.one_of(&[Integer, OctetString]),
            (_, [..8, _]) => self.stream.one_of(&[Integer, BitString, OctetString]),
            _ => OctetString,
        };
        match self.member.map(Member::kind) {
            _ if self.chance(12) => self.stream.one_of(&[Integer, BitString, ObjectIdentifier]),
            None | Some(Kind::Any) => guess,
            Some(kind) => kind,
        }
    }

    fn other_contents(&mut self) -> Vec<u8> {
        let mut contents = self.contents.to_vec();
        let (at, kind) = (self.stream.below(contents.len()), self.kind());
        match (self.stream.below(8), kind, self.blind) {
            (0, ..) => return self.resized(),
            (1, _, Some(blind)) => return blind(self.contents),
            (2.., Kind::Integer | Kind::Enumerated, _) => {
                return edges::integer(self.stream, self.contents, self.member);
            }
            (2.., Kind::ObjectIdentifier, _) => {
                return edges::object_identifier(self.stream, self.contents);
            }
            _ if contents.is_empty() => contents = self.stream.octets(1),
            (2..6, Kind::BitString, _) => {
                contents.truncate(self.stream.one_of(&[1, usize::MAX, usize::MAX]));
                contents[0] = self.stream.one_of(&[0, 1, 7, 8, 9, 0x80, 0xff]);
            }
            (2, _, Some(blind)) => return blind(self.contents),
            (3, ..) => return self.resized(),
            (4, ..) => contents[at] ^= 1 << self.stream.below(8),
            // Fillers, and the indicators that say how to read the rest, lie at the two ends.
            (5 | 6, ..) => {
                let at = self.stream.one_of(&[0, at, contents.len() - 1]);
                let nibble = self.stream.one_of(&[0x0f, 0xf0]);
                contents[at] ^= self.stream.below(256) as u8 & nibble;
            }
            _ => contents[at] = self.stream.octets(1)[0],
        }
        contents
    }

    /// The contents cut or grown to a size at some edge.
    fn resized(&mut self) -> Vec<u8> {
        let own = self.contents.len();
        let bounds = self.member.and_then(Member::size);
        let size = match (self.stream.below(4), bounds) {
            (0, Some(bounds)) if *bounds.end() < self.room => {
                let (least, most) = bounds.into_inner();
                (self.stream).one_of(&[least.saturating_sub(1), least, most, most + 1])
            }
            (1, _) => self.stream.one_of(&[own.saturating_sub(1), own + 1]),
            _ => edges::count(self.stream, own + self.room),
        };
        let more = sample::string(self.stream, size.saturating_sub(own));
        [&self.contents[..size.min(own)], &more].concat()
    }

    /// The contents as a constructed string (X.690 §8.6.4, §8.7.3, §8.23.6), now and then wrongly.
    fn segmented(&mut self) -> Vec<u8> {
        let is_bits = self.kind() == Kind::BitString && !self.contents.is_empty();
        let (unused, mut rest) = self.contents.split_at(is_bits.into());
        let right = if is_bits { BIT_STRING } else { OCTET_STRING };
        let count = match self.chance(12) {
            true => self.times(3),
            false => self.stream.below(4),
        };
        let (odd_one, mut segments) = (self.stream.below(count), Vec::new());
        for index in 0..count {
            let is_last = index + 1 == count;
            let size = self.stream.below(rest.len() + 1);
            let piece;
            (piece, rest) = rest.split_at(if is_last { rest.len() } else { size });
            let lead = if is_last {
                unused
            } else {
                &[0][..unused.len()]
            };
            let segment = match (index == odd_one).then(|| self.stream.below(10)) {
                Some(0) => {
                    let tags = [self.header.first, right ^ 0x07, 0x84, 0x0c, 0x16];
                    element(&[self.stream.one_of(&tags)], &[lead, piece].concat())
                }
                Some(1 | 2) if is_bits => {
                    let leads: [&[u8]; 4] = [&[], &[1], &[7], &[8]];
                    element(&[right], &[self.stream.one_of(&leads), piece].concat())
                }
                Some(6) => [
                    element(&[right], &[]),
                    element(&[right], &[lead, piece].concat()),
                ]
                .concat(),
                Some(3..6) => {
                    let core = element(&[right], &[lead, piece].concat());
                    self.nest(&[right | CONSTRUCTED], &core)
                }
                _ => element(&[right], &[lead, piece].concat()),
            };
            segments.extend_from_slice(&segment);
        }
        nested(&self.constructed_identifier(), 1, self.chance(2), &segments)
    }
}
