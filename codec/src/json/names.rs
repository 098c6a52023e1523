//! `_names`: the bits that are set in a BIT STRING, or the codes in a list.
//!
//! A bit without a name is its position, as a string. A code without a name is null.

use super::show::Sink;
use crate::ber::contents::bit_count;
use crate::helpers::{Family, NAMED_BITS, name_of};
use crate::key::Suffix;
use crate::schema::Kind;
use crate::schema::table::{Slot, Table};
use crate::tree::Field;

/// The names of the codes, if `slot` is a list of them.
pub(super) fn of_codes(table: &Table, slot: &Slot) -> Option<&'static [(&'static str, u8)]> {
    let family = table.described(slot).family;
    family
        .filter(|_| slot.kind == Kind::List)
        .and_then(Family::names)
}

pub(crate) fn are_taken(table: &Table, slot: &Slot) -> bool {
    (slot.kind == Kind::BitString && !slot.names.is_empty()) || of_codes(table, slot).is_some()
}

/// The positions of the bits that are set in the `contents` of a BIT STRING.
pub(super) fn set_bits(contents: &[u8]) -> impl Iterator<Item = usize> + Clone {
    (0..bit_count(contents)).filter(|bit| contents[1 + bit / 8] & 0x80 >> (bit % 8) != 0)
}

/// Appends the contents of the shortest BIT STRING that has these bits set and fits `slot`'s size.
pub(super) fn pack_bits(slot: &Slot, bits: impl Iterator<Item = usize> + Clone, out: &mut Vec<u8>) {
    let least = slot.size.map_or(0, |(least, _)| least.min(NAMED_BITS));
    let count = bits.clone().fold(least, |count, bit| count.max(bit + 1));
    out.push((count.next_multiple_of(8) - count) as u8);
    let start = out.len();
    out.resize(start + count.div_ceil(8), 0);
    bits.for_each(|bit| out[start + bit / 8] |= 0x80 >> (bit % 8));
}

/// Shows `_names`, if `field` has it.
#[inline(never)]
pub(super) fn show(sink: &mut impl Sink, field: &Field<'_>) {
    let slot = field.slot();
    if !are_taken(field.table, slot) || is_too_long(field) {
        return;
    }
    sink.member(slot, &Suffix::NAMES);
    sink.open(true);
    if let Some(names) = of_codes(field.table, slot) {
        for entry in field.children() {
            match name_of(entry.contents(), names) {
                Some(name) => sink.word(name),
                None => sink.null(),
            }
        }
    } else {
        for bit in set_bits(field.contents()) {
            match slot.name_of(bit as i64) {
                Some(name) => sink.word(name),
                None => sink.word(itoa::Buffer::new().format(bit)),
            }
        }
    }
    sink.close(true);
}

fn is_too_long(field: &Field<'_>) -> bool {
    field.slot().kind == Kind::BitString && bit_count(field.contents()) > NAMED_BITS
}

/// Whether `field` has `_names`, and that alone gives its octets back. `buffer` is for the trial.
pub(super) fn reproduce(field: &Field<'_>, buffer: &mut Vec<u8>) -> bool {
    if let Some(names) = of_codes(field.table, field.slot()) {
        let mut codes = field.children().map(|entry| entry.contents());
        return codes.all(|code| code.len() == 1 && name_of(code, names).is_some());
    }
    buffer.clear();
    are_taken(field.table, field.slot()) && !is_too_long(field) && {
        pack_bits(field.slot(), set_bits(field.contents()), buffer);
        buffer == field.contents()
    }
}
