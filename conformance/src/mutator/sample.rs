//! Finds an element's member in a schema, and makes small values of members.
//!
//! A `Generator` works out a tree for each case, which takes a hundred times as long as decoding
//! it. These values are octets alone, and it does no harm that some are not valid.

use sigcodec::schema::{Kind, Member};

use crate::ber::{self, Header, Layout, element};
use crate::dice::Stream;

/// A type may contain itself, so a value stops growing at this many members.
const MOST_MEMBERS: usize = 60;

/// What an element is to a member: the wrapper at `level`, or after the last its own element.
#[derive(Clone, Copy)]
pub(super) struct Role<'a> {
    pub member: Member<'a>,
    level: usize,
}

impl<'a> Role<'a> {
    /// The role of the element at `index`, unless the schema does not know it.
    pub fn of(root: Member<'a>, layout: &Layout<'_>, index: usize) -> Option<Self> {
        let span = &layout.spans[index];
        let Some(parent) = span.parent else {
            return Self::chosen(root, 0, span.header);
        };
        let parent = Self::of(root, layout, parent)?;
        if !parent.is_own() {
            return Self::chosen(parent.member, parent.level + 1, span.header);
        }
        let mut inner = parent.member.members().chain(parent.member.entry());
        let member = inner.find(|&member| span.header.starts(member))?;
        Self::chosen(member, 0, span.header)
    }

    /// A CHOICE has no element of its own, so its alternative takes the role.
    fn chosen(member: Member<'a>, level: usize, header: Header) -> Option<Self> {
        let role = Self { member, level };
        if !role.is_own() || member.kind() != Kind::Choice {
            return Some(role);
        }
        let alternative = member.members().find(|&one| header.starts(one))?;
        Self::chosen(alternative, 0, header)
    }

    pub fn is_own(self) -> bool {
        self.level == self.member.wrappers().len()
    }

    /// Whether the element is an OCTET STRING that holds the value as BER.
    pub fn is_holding(self) -> bool {
        (self.member.wrappers().get(self.level)).is_some_and(|wrapper| wrapper.is_octet_string())
    }

    /// Another element for this place.
    pub fn sample(self, stream: &mut Stream) -> Vec<u8> {
        let left = MOST_MEMBERS;
        Sampler { stream, left }.wrapped(self.member, self.level)
    }
}

/// A value of `member`, within its wrappers.
pub(super) fn sample(member: Member<'_>, stream: &mut Stream) -> Vec<u8> {
    Role { member, level: 0 }.sample(stream)
}

struct Sampler<'s> {
    stream: &'s mut Stream,
    left: usize,
}

impl Sampler<'_> {
    fn wrapped(&mut self, member: Member<'_>, level: usize) -> Vec<u8> {
        if let Some(wrapper) = member.wrappers().get(level) {
            let identifier = wrapper.tag().identifier(!wrapper.is_octet_string());
            return element(&identifier, &self.wrapped(member, level + 1));
        }
        let Some(left) = self.left.checked_sub(1) else {
            return Vec::new();
        };
        self.left = left;
        let contents = self.contents(member);
        let is_constructed = matches!(member.kind(), Kind::Sequence | Kind::List);
        match member.tag() {
            Some(tag) => element(&tag.identifier(is_constructed), &contents),
            None => contents,
        }
    }

    fn contents(&mut self, member: Member<'_>) -> Vec<u8> {
        let (mut members, mut out) = (member.members(), Vec::new());
        let count = members.len();
        match member.kind() {
            Kind::Sequence => {
                for inner in members.filter(|inner| inner.substitute_for().is_none()) {
                    let is_lucky = self.stream.below(count.max(4)) < 2;
                    if inner.is_required() || is_lucky && self.left > MOST_MEMBERS / 2 {
                        out.extend(self.wrapped(inner, 0));
                    }
                }
            }
            Kind::Choice => {
                let alternative = members.nth(self.stream.below(count));
                out = alternative.map_or(out, |one| self.wrapped(one, 0));
            }
            Kind::List => {
                for _ in 0..self.stream.one_of(&[1, 1, 1, 2]) {
                    out.extend(
                        member
                            .entry()
                            .map_or(Vec::new(), |one| self.wrapped(one, 0)),
                    );
                }
            }
            _ => out = leaf(member, self.stream),
        }
        out
    }
}

fn leaf(member: Member<'_>, stream: &mut Stream) -> Vec<u8> {
    if let Some(range) = member.range() {
        let mut names = member.named_values();
        let named = names.nth(stream.below(names.len()));
        let (least, most) = range.into_inner();
        let small = (stream.below(100) as i64).clamp(least, most);
        let number = named.map_or(stream.one_of(&[least, most, small, small]), |named| named.1);
        return ber::integer(number.into());
    }
    let (least, most) = member.size().map_or((1, 8), |size| size.into_inner());
    let size = least.min(64) + stream.below(most.saturating_sub(least).min(10) + 1);
    match member.kind() {
        Kind::Null => Vec::new(),
        Kind::Boolean => vec![stream.one_of(&[0x00, 0xff, 0x01])],
        Kind::ObjectIdentifier => vec![0x2a, 0x86, stream.below(128) as u8],
        Kind::Any => {
            let tag = stream.one_of(&[0x01, 0x02, 0x04, 0x80]);
            element(&[tag], &stream.octets(1))
        }
        Kind::BitString => {
            let unused = size.next_multiple_of(8) - size;
            [vec![unused as u8], stream.octets(size.div_ceil(8))].concat()
        }
        _ => string(stream, size),
    }
}

/// The contents of a string. Packed decimal digits and letters fit most helper families.
pub(super) fn string(stream: &mut Stream, size: usize) -> Vec<u8> {
    const PATTERN: usize = 64;
    let mut pattern = stream.octets(size.min(PATTERN));
    match stream.below(4) {
        0 => pattern.fill_with(|| b' ' + stream.below(95) as u8),
        1 | 2 => pattern.fill_with(|| (stream.below(10) << 4 | stream.below(10)) as u8),
        _ => {}
    }
    let mut out = pattern.repeat(size.div_ceil(PATTERN));
    out.truncate(size);
    out
}
