//! A second decoder, slow and plain, for any schema and any spelling.
//!
//! A round trip cannot see a decoder that takes a malformed message, refuses a rare spelling or
//! reads the same wrong value twice, and the `asn1` oracle knows only DER and a few operations. This
//! decoder shares the schema tables with the codec and nothing else. It reads the elements first,
//! then matches them to the schema, and says only whether a strict codec must take the message and
//! what it must make of it.

use serde_json::{Map, Value, json};
use sigcodec::hex;
use sigcodec::schema::{Class, Kind, Member};

use crate::ber::{self, END_MARK, HIGH_TAG, Header, element};

/// Far beyond the codec's limit, and well within a thread's stack.
const MOST_LEVELS: usize = 500;

/// What a strict codec must make of a valid message.
#[derive(Debug)]
pub struct Reference {
    /// The raw view, without defaults.
    pub tree: Value,
    /// What it must encode to.
    pub octets: Vec<u8>,
    /// The least `Options::max_depth` under which it is taken.
    pub levels: usize,
}

impl Reference {
    /// `None` means that the message must be refused.
    pub fn read(root: Member<'_>, octets: &[u8]) -> Option<Self> {
        let outermost = Element::only(octets).filter(|one| one.header.starts(root))?;
        let mut reader = Reader { levels: 0 };
        let (tree, octets) = reader.value(root, 0, &outermost, 0)?;
        let levels = reader.levels;
        Some(Self {
            tree,
            octets,
            levels,
        })
    }
}

/// A message with every length definite and shortest, or `None` if it is not one element of BER.
pub fn with_shortest_lengths(octets: &[u8]) -> Option<Vec<u8>> {
    Element::only(octets).map(|outermost| outermost.with_shortest_lengths())
}

struct Element<'a> {
    header: Header,
    whole: &'a [u8],
    /// Empty if it is primitive.
    inner: Vec<Element<'a>>,
}

impl<'a> Element<'a> {
    fn only(octets: &'a [u8]) -> Option<Self> {
        Self::first(octets, 0).filter(|one| one.whole.len() == octets.len())
    }

    fn first(octets: &'a [u8], level: usize) -> Option<Self> {
        let header = Header::read(octets).filter(|_| level < MOST_LEVELS)?;
        let is_padded = header.first & HIGH_TAG == HIGH_TAG && octets[1] == 0x80;
        let is_end_mark = (header.class(), header.number) == (Class::Universal, 0);
        if is_padded || is_end_mark || header.number >= 1 << 30 {
            return None;
        }
        let mut end = header.length.map_or(octets.len(), |own| header.size + own);
        let (mut at, mut inner) = (header.size, Vec::new());
        while header.is_constructed() && (at < end || header.length.is_none()) {
            if header.length.is_none() && octets[at..].starts_with(&END_MARK) {
                end = at + END_MARK.len();
                break;
            }
            let next = Self::first(&octets[at..end], level + 1)?;
            at += next.whole.len();
            inner.push(next);
        }
        let whole = &octets[..end];
        Some(Self {
            header,
            whole,
            inner,
        })
    }

    fn primitive(&self) -> Option<&'a [u8]> {
        (!self.header.is_constructed()).then(|| &self.whole[self.header.size..])
    }

    fn members(&self) -> Option<&[Self]> {
        self.header.is_constructed().then_some(&self.inner)
    }

    /// How many constructed elements lie within each other, this one included.
    fn levels(&self) -> usize {
        let deepest = self.inner.iter().map(Self::levels).max();
        usize::from(self.header.is_constructed()) + deepest.unwrap_or(0)
    }

    fn with_shortest_lengths(&self) -> Vec<u8> {
        let inner: Vec<_> = self.inner.iter().map(Self::with_shortest_lengths).collect();
        let identifier = &self.whole[..self.header.identifier];
        element(identifier, self.primitive().unwrap_or(&inner.concat()))
    }

    /// Adds the contents of a string's primitive segments, which must have the universal tag
    /// `number` or repeat the universal tag of `string`.
    fn segments(&self, string: Header, number: u32, all: &mut Vec<&'a [u8]>) -> Option<()> {
        all.extend(self.primitive());
        self.inner.iter().try_for_each(|segment| {
            let Header { number: own, .. } = segment.header;
            let repeats = string.class() == Class::Universal && own == string.number;
            let fits = segment.header.class() == Class::Universal && (own == number || repeats);
            fits.then(|| segment.segments(string, number, all))?
        })
    }

    fn octet_string(&self) -> Option<Vec<u8>> {
        let mut all = Vec::new();
        self.segments(self.header, 4, &mut all)?;
        Some(all.concat())
    }

    /// Each segment starts with its count of unused bits, and only the last may have any (§8.6.4).
    fn bit_string(&self) -> Option<Vec<u8>> {
        let (mut all, mut joined) = (Vec::new(), vec![0]);
        self.segments(self.header, 3, &mut all)?;
        for segment in all {
            let (&unused, bits) = segment.split_first()?;
            if joined[0] != 0 || unused > 7 || (unused > 0 && bits.is_empty()) {
                return None;
            }
            joined[0] = unused;
            joined.extend(bits);
        }
        Some(joined)
    }
}

/// A value as JSON shows it, and as it is encoded.
type Read = Option<(Value, Vec<u8>)>;

struct Reader {
    levels: usize,
}

/// The members that a SEQUENCE or CHOICE has so far.
#[derive(Default)]
struct Object<'a> {
    known: Map<String, Value>,
    unknown: Vec<Value>,
    last: Option<&'a str>,
    octets: Vec<u8>,
}

impl Object<'_> {
    fn finish(mut self) -> (Value, Vec<u8>) {
        if !self.unknown.is_empty() {
            self.known.insert("_unknown".into(), self.unknown.into());
        }
        (self.known.into(), self.octets)
    }
}

impl Reader {
    /// Notes `levels` more below `depth`.
    fn reach(&mut self, depth: usize, levels: usize) {
        self.levels = self.levels.max(depth + levels);
    }

    /// Reads `found` as the wrapper of `member` at `level`, or after the last as its own element.
    fn value(&mut self, member: Member<'_>, level: usize, found: &Element, depth: usize) -> Read {
        let Some(wrapper) = member.wrappers().get(level) else {
            let (value, contents) = self.contents(member, found, depth)?;
            let Some(tag) = member.tag() else {
                return Some((value, contents));
            };
            let octets = match member.kind() {
                Kind::Sequence | Kind::List => element(&tag.identifier(true), &contents),
                _ if member.is_segmented() => {
                    element(&tag.identifier(true), &element(&[0x04], &contents))
                }
                _ => element(&tag.identifier(false), &contents),
            };
            return found.header.has_tag(tag).then_some((value, octets));
        };
        let (value, inner) = match found.members() {
            _ if !found.header.has_tag(wrapper.tag()) => return None,
            _ if wrapper.is_octet_string() => {
                self.reach(depth, found.levels());
                let contents = found.octet_string()?;
                self.value(member, level + 1, &Element::only(&contents)?, depth)?
            }
            Some([only]) => self.value(member, level + 1, only, depth)?,
            _ => return None,
        };
        let identifier = wrapper.tag().identifier(!wrapper.is_octet_string());
        Some((value, element(&identifier, &inner)))
    }

    fn contents(&mut self, member: Member<'_>, found: &Element, depth: usize) -> Read {
        if depth > MOST_LEVELS {
            return None;
        }
        let has_members = matches!(member.kind(), Kind::Sequence | Kind::Choice | Kind::List);
        self.reach(depth, if has_members { 1 } else { found.levels() });
        let as_hex = |contents: Vec<u8>| (hex::encode(&contents).into(), contents);
        match member.kind() {
            Kind::Sequence => self.sequence(member, found.members()?, depth + 1),
            Kind::List => self.list(member.entry()?, found.members()?, depth + 1),
            Kind::Choice => {
                let mut object = Object::default();
                let alternative = member.members().find(|&one| found.header.starts(one));
                self.add(&mut object, alternative, found, depth + 1)?;
                Some(object.finish())
            }
            Kind::Any => Some(as_hex(found.whole.to_vec())),
            Kind::BitString => found.bit_string().map(as_hex),
            Kind::OctetString | Kind::CharacterString => found.octet_string().map(as_hex),
            _ => scalar(member, found.primitive()?),
        }
    }

    fn add<'a>(
        &mut self,
        object: &mut Object<'a>,
        member: Option<Member<'a>>,
        found: &Element,
        depth: usize,
    ) -> Option<()> {
        let Some(member) = member else {
            self.reach(depth, found.levels());
            let entry = json!({"after": object.last, "hex": hex::encode(found.whole)});
            object.unknown.push(entry);
            object.octets.extend_from_slice(found.whole);
            return Some(());
        };
        let (value, octets) = self.value(member, 0, found, depth)?;
        object.known.insert(member.name().into(), value);
        object.last = Some(member.name());
        object.octets.extend(octets);
        Some(())
    }

    fn sequence(&mut self, sequence: Member<'_>, elements: &[Element], depth: usize) -> Read {
        fn principal(member: Member<'_>) -> Member<'_> {
            member.substitute_for().unwrap_or(member)
        }
        let (mut object, mut present) = (Object::default(), Vec::new());
        let mut onward = sequence.members();
        for found in in_declared_order(sequence, elements) {
            let starts = |&member: &Member<'_>| found.header.starts(member);
            let is_free = |member| !present.contains(&principal(member).id());
            let member = match sequence.members().find(starts) {
                // The substitute of a member that is there leaves its tag to later members.
                Some(_) => Some(onward.find(|one| starts(one) && is_free(*one))?),
                None => None,
            };
            present.extend(member.map(|member| principal(member).id()));
            self.add(&mut object, member, found, depth)?;
        }
        let mut required = sequence.members().filter(|member| member.is_required());
        (required.all(|member| present.contains(&member.id()))).then(|| object.finish())
    }

    fn list(&mut self, entry: Member<'_>, elements: &[Element], depth: usize) -> Read {
        let (mut values, mut octets) = (Vec::new(), Vec::new());
        for found in elements {
            let (value, own) = self.value(entry, 0, found, depth)?;
            values.push(value);
            octets.extend(own);
        }
        Some((values.into(), octets))
    }
}

/// The members of a SET may come in any order. An unknown element stays after its neighbour.
fn in_declared_order<'e>(parent: Member<'_>, elements: &'e [Element]) -> Vec<&'e Element<'e>> {
    let (mut all, mut place) = (Vec::new(), None);
    for found in elements {
        if parent.is_set() {
            let own = parent.members().position(|one| found.header.starts(one));
            place = own.or(place);
        }
        all.push((place, found));
    }
    all.sort_by_key(|&(place, _)| place);
    all.into_iter().map(|(_, found)| found).collect()
}

fn scalar(member: Member<'_>, contents: &[u8]) -> Read {
    match (member.kind(), contents) {
        (Kind::Null, []) => Some((1.into(), Vec::new())),
        (Kind::Boolean, [0x00]) => Some((0.into(), vec![0x00])),
        (Kind::Boolean, [_]) => Some((1.into(), vec![0xff])),
        (Kind::ObjectIdentifier, [.., ..0x80]) => Some((dotted(contents)?.into(), contents.into())),
        _ => {
            let number = i64::try_from(ber::integer_value(contents)?).ok()?;
            let is_in_range = member.range()?.contains(&number);
            is_in_range.then(|| (number.into(), ber::integer(number.into())))
        }
    }
}

/// X.690 §8.19, for arcs of at most 128 bits.
fn dotted(contents: &[u8]) -> Option<String> {
    let mut arcs = Vec::new();
    for groups in contents.split_inclusive(|&group| group < 0x80) {
        let number = groups.iter().try_fold(0u128, |sum, &group| {
            Some(sum.checked_mul(128)? | u128::from(group & 0x7f))
        });
        match number.filter(|_| groups[0] != 0x80)? {
            later if !arcs.is_empty() => arcs.push(later),
            both @ ..80 => arcs.extend([both / 40, both % 40]),
            both => arcs.extend([2, both - 80]),
        }
    }
    Some(Vec::from_iter(arcs.iter().map(u128::to_string)).join("."))
}
