//! What a mutated message may have that sigcodec passes over, and another codec may look at.
//!
//! The battery's cases have none of these, so its rules of fairness do not know them.

use sigcodec::schema::{Class, Kind, Member};

use super::hazard::MOST_ELEMENTS;
use super::sample::Role;
use crate::ber::{Layout, Span};
use crate::generate::Plan;

/// Something in a message that sigcodec takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quirk {
    /// An element that X.690 forbids for its universal tag, such as an empty INTEGER in an ANY.
    IllFormed,
    /// No later release can put one tag twice in a row into a SEQUENCE (X.680 §25.6).
    RepeatedExtension,
    /// A member that the schema reads though its standard does not have it.
    NonStandard,
    /// An integer or an arc beyond 32 bits.
    WideNumber,
}

impl Quirk {
    /// The first that a valid message has, in the order above. `standard` has the members that
    /// the battery sends, and a TCAP message has no such plan.
    pub fn of(standard: Option<&Plan<'_>>, message: &[u8]) -> Option<Self> {
        let places = standard.map_or(&[][..], |plan| &plan.places);
        let root = places.first().map(|place| place.member);
        let is_standard =
            |role: Role<'_>| places.iter().any(|one| one.member.id() == role.member.id());
        let layout = Layout::up_to(MOST_ELEMENTS, message);
        let of_element = |(index, span): (usize, &Span)| {
            let role = root.and_then(|root| Role::of(root, &layout, index));
            let is_repeated = || {
                let mut later = layout.spans[index + 1..].iter();
                let tag = |one: &Span| (one.header.class(), one.header.number);
                later.any(|other| other.parent == span.parent && tag(other) == tag(span))
            };
            let is_in_a_sequence = || {
                let parent = root.zip(span.parent);
                let parent = parent.and_then(|(root, parent)| Role::of(root, &layout, parent));
                parent.is_some_and(|parent| parent.member.kind() == Kind::Sequence)
            };
            let kind = role
                .filter(|role| role.is_own())
                .map(|role| role.member.kind());
            let contents = layout.contents(span);
            let mut arcs = contents.split_inclusive(|&group| group < 0x80);
            match (kind, span.header.first) {
                _ if !is_well_formed(&layout, span) => Some(Self::IllFormed),
                _ if role.is_none() && is_in_a_sequence() && is_repeated() => {
                    Some(Self::RepeatedExtension)
                }
                _ if !role.is_none_or(is_standard) => Some(Self::NonStandard),
                (Some(Kind::Integer | Kind::Enumerated), _) | (_, 0x02 | 0x0a) => {
                    (contents.len() > 4).then_some(Self::WideNumber)
                }
                (Some(Kind::ObjectIdentifier), _) | (_, 0x06) => {
                    (arcs.any(|arc| arc.len() > 4)).then_some(Self::WideNumber)
                }
                _ => None,
            }
        };
        let all = layout.spans.iter().enumerate().filter_map(of_element);
        all.min_by_key(|&quirk| quirk as u8)
    }

    /// As it follows "with".
    pub fn name(self) -> &'static str {
        match self {
            Self::IllFormed => "an ill-formed element",
            Self::RepeatedExtension => "a repeated extension",
            Self::NonStandard => "a non-standard member",
            Self::WideNumber => "a wide number",
        }
    }
}

/// X.690 §8.1.2 and §8.2 to §8.23, for the universal types that the standards use.
fn is_well_formed(layout: &Layout<'_>, span: &Span) -> bool {
    let (header, contents) = (span.header, layout.contents(span));
    let around = span.parent.map(|parent| layout.spans[parent].header.first);
    match (header.first, around) {
        _ if header.number < 31 && header.identifier > 1 => false,
        (0x03 | 0x23, Some(0x24 | 0x32 | 0x33 | 0x36)) => false,
        (0x04 | 0x24, Some(0x23)) => false,
        (..0x03 | 0x05..0x23 | 0x25.., Some(0x23 | 0x24 | 0x32 | 0x33 | 0x36)) => false,
        (0x01, _) => contents.len() == 1,
        (0x02 | 0x0a, _) => !matches!(contents, [] | [0x00, ..0x80, ..] | [0xff, 0x80..=0xff, ..]),
        (0x03, _) => matches!(contents, [0] | [..8, _, ..]),
        (0x05, _) => contents.is_empty(),
        (0x06, _) => {
            (contents.split_inclusive(|&group| group < 0x80))
                .all(|arc| matches!(arc, [..0x80] | [0x81..=0xff, .., ..0x80]))
                && !contents.is_empty()
        }
        (0x12 | 0x13 | 0x16, _) => contents.is_ascii(),
        (0x04 | 0x23 | 0x24 | 0x28 | 0x30..=0x33 | 0x36, _) => true,
        _ => header.class() != Class::Universal,
    }
}

/// Whether the octet at `offset` lies within an unknown element or an ANY, which a codec may pass
/// over by its length.
pub(crate) fn is_passed_over(root: Member<'_>, message: &[u8], offset: usize) -> bool {
    let layout = Layout::up_to(usize::MAX, message);
    let holds = |span: &Span| span.header.is_constructed() && span.contents.contains(&offset);
    let mut around = (0..layout.spans.len()).filter(|&index| holds(&layout.spans[index]));
    around.any(|index| {
        Role::of(root, &layout, index).is_none_or(|role| role.member.kind() == Kind::Any)
    })
}

#[cfg(test)]
mod tests {
    use sigcodec::{Catalogue, Schema, hex};

    use super::*;
    use crate::generate::Scope;

    fn reset_timer() -> &'static Schema {
        let schema = Catalogue::builtin().argument("ResetTimer", Some("camel2"));
        schema.unwrap()
    }

    #[test]
    fn an_extension_has_a_quirk_only_if_no_release_could_have_it() {
        for (message, quirk) in [
            ("3009810100bf6303020100", None),
            ("30098101009f62009f6300", None),
            ("300c810100a207300506012aa100", Some(Quirk::NonStandard)),
            ("3008810100bf63020200", Some(Quirk::IllFormed)),
            ("30098101009f63009f6300", Some(Quirk::RepeatedExtension)),
            ("300d810100bf630702050100000000", Some(Quirk::WideNumber)),
        ] {
            let plan = Plan::new(reset_timer(), Scope::Standard);
            let found = Quirk::of(Some(&plan), &hex::decode(message).unwrap());
            assert_eq!(found, quirk, "{message}");
        }
    }

    #[test]
    fn only_the_inside_of_an_unknown_element_is_passed_over() {
        let message = hex::decode("3008810100bf63028005").unwrap();
        let places = [2, 5, 8].map(|offset| is_passed_over(reset_timer().root(), &message, offset));
        assert_eq!(places, [false, false, true]);
    }
}
