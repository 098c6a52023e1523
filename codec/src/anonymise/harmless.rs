//! All that may be copied. Each rule also bounds the size, so that a number in the wrong member is
//! not let through.

use crate::ber::{Class, Tag};
use crate::helpers::Form;
use crate::schema::fact::Facts;
use crate::schema::table::{Role, Slot};
use crate::schema::{Fact, Kind};

/// Stands for a tag that may itself be part of a number.
pub(super) const OTHER_TAG: Tag = Tag::new(Class::Private, 0);

const LONGEST_CODE: usize = 3;

pub(super) fn is_tag(tag: Tag) -> bool {
    tag.number() < 1024 && tag != Tag::END_OF_CONTENTS
}

/// `facts` are the member's, with those that it has from the members around it.
pub(super) fn is_quantity(slot: &Slot, facts: Facts, value: i64) -> bool {
    // A list of small numbers may be a number, digit by digit.
    let is_small =
        value.unsigned_abs() < 1000 && (slot.role != Role::Entry || slot.kind == Kind::Enumerated);
    let is_measure = u32::try_from(value).is_ok() && facts.has(Fact::Quantity);
    (is_small || is_measure || slot.name_of(value).is_some()) && !facts.has(Fact::Personal)
}

/// Whether an OCTET STRING holds only flags and codes.
pub(super) fn is_code(slot: &Slot, facts: Facts, octets: &[u8]) -> bool {
    match slot.family.map_or(&[][..], |family| family.helpers) {
        _ if facts.has(Fact::Personal) => false,
        [] if facts.has(Fact::Code) => octets.len() <= LONGEST_CODE,
        [] => slot.size == Some((1, 1)) && octets.len() == 1 && slot.role != Role::Entry,
        helpers => octets.len() <= 2 && helpers.iter().all(|helper| is_part(helper.form())),
    }
}

/// Whether a helper of this form is an indicator, such as the nature of an address, or a code.
pub(super) fn is_part(form: Form) -> bool {
    matches!(
        form,
        Form::Integer {
            most: ..=0xffff,
            ..
        } | Form::Name { .. }
    )
}

/// Whether a BIT STRING has its size, and no bit set past the octets that hold its named bits.
pub(super) fn is_flags(slot: &Slot, contents: &[u8]) -> bool {
    let last = slot.names.iter().map(|&(_, bit)| bit as usize).max();
    let most = slot.size.map_or(usize::MAX, |(_, most)| most.div_ceil(8));
    let named = last.map_or(usize::from(most == 1), |last| last / 8 + 1);
    let bits = contents.get(1..).unwrap_or_default();
    bits.len() <= most && bits.iter().skip(named).all(|&octet| octet == 0)
}

/// Whether an OBJECT IDENTIFIER is short, with no arc of more than 21 bits.
pub(super) fn is_identifier(contents: &[u8]) -> bool {
    let mut arcs = contents.split_inclusive(|&octet| octet < 0x80);
    contents.len() <= 16 && arcs.all(|groups| groups.len() <= 3)
}

/// Whether 12 or 14 decimal digits are a date and a time of day.
pub(super) fn is_time(digits: &str) -> bool {
    const FIELDS: [(u8, u8); 7] = [
        (0, 60),
        (0, 59),
        (0, 23),
        (1, 31),
        (1, 12),
        (0, 99),
        (19, 20),
    ];
    let is_within = |(pair, (least, most)): (&[u8], _)| match pair {
        [tens @ b'0'..=b'9', units @ b'0'..=b'9'] => {
            (least..=most).contains(&((tens - b'0') * 10 + (units - b'0')))
        }
        _ => false,
    };
    matches!(digits.len(), 12 | 14) && digits.as_bytes().rchunks(2).zip(FIELDS).all(is_within)
}
