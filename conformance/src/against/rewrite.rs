//! Rewrites one element of a plain message in another spelling, or with an unknown extension.

use serde_json::Value;
use sigcodec::explain::Row;
use sigcodec::schema::{Class, Kind, Member};

use super::place::{Place, pointer, pointers};
use super::target::Target;
use crate::ber::{CONSTRUCTED, Header, Liberty, element, indefinite, liberties_in, push_length};
use crate::report::slug;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    Indefinite,
    Padded,
    Segments,
    NestedSegments,
    OtherTrue,
    /// The element and all those around it have an indefinite length.
    NestedIndefinite,
    /// The element is a constructed string, and it and all those around it have an indefinite length.
    IndefiniteSegments,
    Extension,
    SecondExtension,
    ConstructedExtension,
    LongTagExtension,
    IndefiniteExtended,
}

use Rewrite::*;

/// `[99]` with no contents, and `[98]` before it.
const EXTENSION: &[u8] = &[0x9f, 0x63, 0x00];
const TWO_EXTENSIONS: &[u8] = &[0x9f, 0x62, 0x00, 0x9f, 0x63, 0x00];
const CONSTRUCTED_EXTENSIONS: [&[u8]; 2] = [
    &[0xbf, 0x63, 0x03, 0x80, 0x01, 0x01],
    &[0xbf, 0x63, 0x80, 0x80, 0x01, 0x01, 0x00, 0x00],
];
/// `[128]` and `[16384]`, whose tags take three octets and four.
const LONG_TAG_EXTENSIONS: [&[u8]; 2] = [
    &[0x9f, 0x81, 0x00, 0x01, 0x01],
    &[0x9f, 0x81, 0x80, 0x00, 0x01, 0x01],
];

impl Rewrite {
    pub const SPELLINGS: [Self; 7] = [
        Indefinite,
        Padded,
        Segments,
        NestedSegments,
        OtherTrue,
        NestedIndefinite,
        IndefiniteSegments,
    ];
    pub const EXTENSIONS: [Self; 5] = [
        Extension,
        SecondExtension,
        ConstructedExtension,
        LongTagExtension,
        IndefiniteExtended,
    ];

    pub fn name(self) -> &'static str {
        self.facts().0
    }

    /// The rule that it tries at a place, and the label of that place.
    pub fn rule_at(self, place: &Place<'_>) -> (String, String) {
        let rule = match (self, place.member.map(Member::kind)) {
            (Segments, Some(kind @ (Kind::CharacterString | Kind::BitString))) => {
                format!("constructed-{}", slug(&kind.to_string()))
            }
            _ => self.name().into(),
        };
        match Self::EXTENSIONS.contains(&self) {
            true => (rule, place.own_type.clone()),
            false => (rule, place.label.clone()),
        }
    }

    /// Whether the elements around it have an indefinite length too.
    pub fn spreads(self) -> bool {
        matches!(self, NestedIndefinite | IndefiniteSegments)
    }

    /// Its name in an id, the clause that allows it, and the plainer ones that it includes.
    pub fn facts(self) -> (&'static str, &'static str, &'static [Self]) {
        const EXTENSIBLE: &str = "X.680 §7";
        match self {
            Indefinite => ("indefinite-length", "X.690 §8.1.3.6", &[]),
            Padded => ("padded-length", "X.690 §8.1.3.5", &[]),
            Segments => ("constructed-string", "X.690 §8.6.1, §8.7.1 and §8.23", &[]),
            NestedSegments => ("nested-segments", "X.690 §8.7.3", &[Segments]),
            OtherTrue => ("other-true", "X.690 §8.2.2", &[]),
            NestedIndefinite => ("nested-indefinite-length", "X.690 §8.1.3.6", &[Indefinite]),
            IndefiniteSegments => (
                "indefinite-constructed-string",
                "X.690 §8.1.3.6",
                &[Segments],
            ),
            Extension => ("extension", EXTENSIBLE, &[]),
            SecondExtension => ("second-extension", EXTENSIBLE, &[Extension]),
            ConstructedExtension => ("constructed-extension", EXTENSIBLE, &[Extension]),
            LongTagExtension => ("long-tag-extension", EXTENSIBLE, &[Extension]),
            IndefiniteExtended => (
                "extension-in-indefinite-length",
                EXTENSIBLE,
                &[Extension, Indefinite],
            ),
        }
    }

    /// The rewrites that may set `octets` apart. `plain` and `tree` are what sigcodec reads from them.
    pub fn all_in(octets: &[u8], plain: &[u8], tree: &Value) -> Vec<Self> {
        let of_liberty = |liberty| match liberty {
            Liberty::IndefiniteLength => Some(Indefinite),
            Liberty::PaddedLength => Some(Padded),
            Liberty::ConstructedString => Some(Segments),
            Liberty::NestedSegments => Some(NestedSegments),
            Liberty::OtherTrue => Some(OtherTrue),
            Liberty::PaddedInteger | Liberty::PaddedTag => None,
        };
        let found = liberties_in(octets, plain).into_iter();
        let mut all = Vec::from_iter(found.filter_map(of_liberty));
        let is_indefinite = all.contains(&Indefinite);
        let is_segmented = all.contains(&Segments) || all.contains(&NestedSegments);
        all.extend(is_indefinite.then_some(NestedIndefinite));
        all.extend((is_indefinite && is_segmented).then_some(IndefiniteSegments));
        if pointers(tree).iter().any(|one| one.ends_with("/_unknown")) {
            all.extend(Self::EXTENSIONS);
            all.retain(|&one| one != IndefiniteExtended || is_indefinite);
        }
        all
    }

    /// Whether any element of this member can have it.
    pub fn suits(self, member: Member<'_>) -> bool {
        let wrappers = member.wrappers();
        match self {
            Indefinite | NestedIndefinite => {
                matches!(member.kind(), Kind::Sequence | Kind::List)
                    || wrappers.iter().any(|one| !one.is_octet_string())
            }
            Padded => member.tag().is_some() || !wrappers.is_empty(),
            Segments | NestedSegments | IndefiniteSegments => {
                is_string(member.kind()) || wrappers.iter().any(|one| one.is_octet_string())
            }
            OtherTrue => member.kind() == Kind::Boolean,
            _ => {
                let takes = |known: Member<'_>| known.can_start_with(Class::Context, 99);
                member.kind() == Kind::Sequence
                    && member.is_extensible()
                    && !member.members().any(takes)
            }
        }
    }

    /// The ways to write an element with it. `kind` is the type of the element itself.
    fn apply(self, identifier: &[u8], contents: &[u8], kind: Option<Kind>) -> Vec<Vec<u8>> {
        let constructed = [&[identifier[0] | CONSTRUCTED], &identifier[1..]].concat();
        let is_constructed = constructed == identifier;
        let extended = |extension: &[u8]| element(identifier, &[contents, extension].concat());
        let is_bits = kind == Some(Kind::BitString);
        let segment = if is_bits { 0x03 } else { 0x04 };
        match self {
            Indefinite | NestedIndefinite if is_constructed => {
                vec![indefinite(identifier, contents)]
            }
            Padded => {
                let widths = [1, 4].into_iter();
                let widths = widths.filter(|&width| width > 1 || contents.len() < 0x80);
                let write = |width| {
                    let mut header = identifier.to_vec();
                    push_length(contents.len() as u128, width, &mut header);
                    [&header, contents].concat()
                };
                widths.map(write).collect()
            }
            Segments if !is_constructed && kind.is_some_and(is_string) => {
                let (unused, rest) = contents.split_at(usize::from(is_bits).min(contents.len()));
                let mut all = vec![element(&[segment], contents)];
                if let [first, rest @ ..] = rest
                    && !rest.is_empty()
                {
                    // Only the last segment of a BIT STRING has unused bits (§8.6.4).
                    let pieces = [[&vec![0; unused.len()][..], &[*first]], [unused, rest]]
                        .map(|piece| element(&[segment], &piece.concat()));
                    all.push(pieces.concat());
                }
                Vec::from_iter(all.iter().map(|inner| element(&constructed, inner)))
            }
            NestedSegments if !is_constructed && kind.is_some_and(is_string) => {
                let inner = element(&[segment | CONSTRUCTED], &element(&[segment], contents));
                vec![element(&constructed, &inner)]
            }
            IndefiniteSegments if !is_constructed && kind.is_some_and(is_string) => {
                vec![indefinite(&constructed, &element(&[segment], contents))]
            }
            OtherTrue if kind == Some(Kind::Boolean) => vec![element(identifier, &[0x01])],
            _ if kind != Some(Kind::Sequence) => Vec::new(),
            Extension => vec![extended(EXTENSION)],
            SecondExtension => vec![extended(TWO_EXTENSIONS)],
            ConstructedExtension => CONSTRUCTED_EXTENSIONS.map(extended).into(),
            LongTagExtension => LONG_TAG_EXTENSIONS.map(extended).into(),
            IndefiniteExtended => {
                vec![indefinite(identifier, &[contents, EXTENSION].concat())]
            }
            _ => Vec::new(),
        }
    }
}

fn is_string(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::OctetString | Kind::CharacterString | Kind::BitString
    )
}

/// The identifier and the contents of the element of `row`, and the offset of its end.
fn parts<'o>(plain: &'o [u8], row: &Row) -> Option<(&'o [u8], &'o [u8], usize)> {
    let own = plain.get(row.header().start..)?;
    let header = Header::read(own)?;
    let contents = &own[header.size..][..header.length?];
    let end = row.header().end + contents.len();
    Some((&own[..header.identifier], contents, end))
}

/// `plain` with `written` in place of the element of the last row.
fn replaced(plain: &[u8], rows: &[Row], mut written: Vec<u8>, how: Rewrite) -> Option<Vec<u8>> {
    let (mut inner, earlier) = rows.split_last()?;
    for outer in earlier.iter().rev() {
        if outer.depth() < inner.depth() {
            let ((identifier, _, end), (.., after)) = (parts(plain, outer)?, parts(plain, inner)?);
            let before = plain.get(outer.header().end..inner.header().start)?;
            let contents = [before, &written, plain.get(after..end)?].concat();
            written = match how.spreads() && identifier[0] & CONSTRUCTED != 0 {
                true => indefinite(identifier, &contents),
                false => element(identifier, &contents),
            };
            inner = outer;
        }
    }
    Some(written)
}

/// Each way to write `plain` with the rewrite at one element of the value at `at`.
pub fn rewritten(
    target: Target<'_>,
    plain: &[u8],
    at: &str,
    place: &Place<'_>,
    how: Rewrite,
) -> Vec<Vec<u8>> {
    let explanation = target.explain(plain);
    let rows = explanation.rows();
    let own = (0..rows.len()).filter(|&index| pointer(rows[index].path()) == at);
    // The rows of a member are its wrappers, its own element, and then those within an ANY.
    let mut kinds = Vec::new();
    if let Some(member) = place.member {
        let wrappers = member.wrappers().iter();
        kinds.extend(wrappers.map(|one| one.is_octet_string().then_some(Kind::OctetString)));
        kinds.extend(member.tag().map(|_| Some(member.kind())));
    } else {
        kinds.resize(rows.len(), at.ends_with("tid").then_some(Kind::OctetString));
    }
    let mut all = Vec::new();
    for (index, kind) in own.zip(kinds) {
        if let Some((identifier, contents, _)) = parts(plain, &rows[index]) {
            let written = how.apply(identifier, contents, kind).into_iter();
            all.extend(written.filter_map(|one| replaced(plain, &rows[..=index], one, how)));
        }
    }
    all
}
