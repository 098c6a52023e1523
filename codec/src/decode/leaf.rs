//! Values without members.

use super::{Decoder, wrong_form};
use crate::ber::contents;
use crate::ber::read::{self, Header};
use crate::error::{Error, ErrorKind};
use crate::schema::Kind;
use crate::schema::table::Slot;

impl Decoder<'_> {
    pub(super) fn leaf(
        &mut self,
        node: usize,
        slot: &Slot,
        element: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        if slot.kind == Kind::Any {
            let after = self.opaque(element, depth)?;
            self.set_contents(node, element.offset, after);
            return Ok(after);
        }
        if element.constructed {
            return self.segments(node, slot, element, depth);
        }
        self.check(
            slot,
            &self.input[element.start..element.end],
            element.offset,
        )
        .map_err(|error| error.at_offset(element.offset))?;
        self.set_contents(node, element.start, element.end);
        Ok(element.end)
    }

    pub(super) fn set_contents(&mut self, node: usize, start: usize, end: usize) {
        self.tree.store.nodes[node].contents = self.span(start, end);
    }

    fn check(&mut self, slot: &Slot, octets: &[u8], offset: usize) -> Result<(), Error> {
        let length = |expected| {
            let message = format!(
                "expected {expected} in a {}, found {}",
                slot.kind,
                octets.len()
            );
            Err(Error::new(ErrorKind::Malformed, message))
        };
        match slot.kind {
            Kind::Integer | Kind::Enumerated => match contents::integer(octets) {
                Some(value) if slot.admits(value) => Ok(()),
                Some(value) => self
                    .tree
                    .tolerate(slot.out_of_range(value).at_offset(offset)),
                None => Err(contents::integer_fault(octets)),
            },
            Kind::Boolean if octets.len() != 1 => length("one octet"),
            Kind::Null if !octets.is_empty() => length("no octets"),
            Kind::BitString => contents::check_bits(octets),
            Kind::ObjectIdentifier => contents::check_oid(octets),
            _ => Ok(()),
        }
    }

    fn segments(
        &mut self,
        node: usize,
        slot: &Slot,
        string: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        if !matches!(
            slot.kind,
            Kind::OctetString | Kind::CharacterString | Kind::BitString
        ) {
            return Err(wrong_form(string));
        }
        let (bits, start) = (slot.kind == Kind::BitString, self.tree.store.octets.len());
        let after = read::join(
            self.input,
            string,
            bits,
            depth,
            self.tree.options,
            &mut self.tree.store.octets,
        )?;
        self.tree.own_contents(node, start);
        Ok(after)
    }
}
