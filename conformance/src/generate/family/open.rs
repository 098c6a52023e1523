//! Open types and character strings.

use sigcodec::hex;
use sigcodec::schema::{Class, Kind};

use super::{Bias, DECIMAL, Draft, Part};
use crate::ber::{Element, Tag, contents_of, octet_string};
use crate::dice::Dice;
use crate::generate::scalar::any_number;

const IA5_STRING: Tag = Tag(Class::Universal, 22);

fn integer(value: i64) -> Element {
    Element::Primitive(Tag::INTEGER, Kind::Integer, contents_of(&value))
}

fn boolean(truth: bool) -> Element {
    Element::Primitive(Tag::BOOLEAN, Kind::Boolean, contents_of(&truth))
}

/// A small element that needs no schema to be valid.
pub(crate) fn any_element(dice: &mut Dice<'_>) -> Element {
    match dice.below(4) {
        0 => Element::Primitive(Tag::NULL, Kind::Null, Vec::new()),
        1 => integer(any_number(dice, -70_000, 70_000)),
        2 => octet_string(dice.filler().octets(4)),
        _ => Element::Constructed(Tag::SEQUENCE, vec![boolean(dice.chance(1, 2))]),
    }
}

pub(super) fn any(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    if !draft.exact && draft.dice.chance(1, 2) {
        let tag = draft.dice.one_of(&[
            Tag::SEQUENCE,
            Tag(Class::Context, 0),
            Tag(Class::Private, 200),
        ]);
        let inner = (0..draft.dice.below(3)).map(|_| any_element(draft.dice));
        return Element::Constructed(tag, inner.collect()).octets();
    }
    let element = match draft.lead {
        "boolean" => {
            let truth = draft.bits("boolean", 1, None, &[0, 1]) == 1;
            draft.parts[0].respelt = Some(truth.into());
            boolean(truth)
        }
        "octet_string" => {
            let contents = draft.dice.filler().octets(draft.length);
            draft
                .parts
                .push(Part::new("octet_string", hex::encode(&contents)));
            octet_string(contents)
        }
        _ => {
            let least = if draft.standard {
                i32::MIN.into()
            } else {
                i64::MIN
            };
            let value = match draft.bias {
                Bias::Least => least,
                Bias::Most => !least,
                _ if draft.sweep.is_some() => draft.biased("integer", least, !least, None),
                _ => any_number(draft.dice, least, !least),
            };
            draft.state("integer", value, (i64::MIN, i64::MAX), false);
            integer(value)
        }
    };
    element.octets()
}

/// One whole element, with a tag that the member takes.
pub(super) fn opaque(draft: &mut Draft<'_, '_>) -> Option<Vec<u8>> {
    let stated = draft.member.outer_tags().unwrap_or_default();
    let mut others = (200..).take(1000).map(|number| Tag(Class::Context, number));
    let is_taken = |&Tag(class, number): &Tag| draft.member.can_start_with(class, number);
    let tag = (stated.first().map(|&tag| tag.into())).or_else(|| others.find(is_taken))?;
    if draft.fills {
        let inner = octet_string(draft.dice.filler().octets(draft.length));
        return Some(Element::Constructed(tag, vec![inner]).octets());
    }
    let inner = (0..draft.dice.below(3)).map(|_| any_element(draft.dice));
    Some(Element::Constructed(tag, inner.collect()).octets())
}

pub(super) fn text(draft: &mut Draft<'_, '_>, unicode: bool) -> Vec<u8> {
    let characters = match (draft.standard, unicode) {
        (true, _) if draft.member.tag().map(Tag::from) == Some(IA5_STRING) => "abcXYZ 019*#.",
        // An implicit tag hides which kind of string it is, and every kind has the digits.
        (true, _) => DECIMAL,
        (false, false) => "aZ09 *#\"\\/<&\0\n\u{1b}\u{7f}",
        (false, true) => "aZ09 \"\\\0\u{80}é€\u{2028}𝄞",
    };
    let (characters, mut filler) = (Vec::from_iter(characters.chars()), draft.dice.filler());
    let text: String = (0..draft.length)
        .map(|_| filler.one_of(&characters))
        .collect();
    draft.parts.push(Part::new("text", text.as_str()));
    text.into_bytes()
}
