//! From a tree to octets. The tree is valid, so nothing here can fail.

use crate::ber::{Tag, contents, read, write};
use crate::schema::table::{Role, Slot, Table};
use crate::schema::{Kind, Wrapper};
use crate::store::{Node, Subtrees};
use crate::tree::{Field, Tree};

impl Tree<'_> {
    /// The BER of the members that were given, with definite, shortest lengths.
    pub fn encode(&self) -> Vec<u8> {
        let store = self.store();
        let mut out = Vec::with_capacity(
            self.root()
                .input
                .len()
                .max(store.octets.len() + 2 * store.nodes.len()),
        );
        self.encode_into(&mut out);
        out
    }

    /// Appends the BER to `out`.
    #[inline]
    pub fn encode_into(&self, out: &mut Vec<u8>) {
        append(self.root(), out);
    }
}

#[inline]
pub(crate) fn append(field: Field<'_>, out: &mut Vec<u8>) {
    Encoder {
        table: field.table,
        input: field.input,
        owned: field.owned,
    }
    .values(field.nodes, out);
}

struct Encoder<'a> {
    table: &'a Table,
    input: &'a [u8],
    owned: &'a [u8],
}

impl Encoder<'_> {
    fn values(&self, nodes: &[Node], out: &mut Vec<u8>) {
        for subtree in Subtrees(nodes) {
            match self.table.slots.get(subtree[0].slot as usize) {
                Some(slot) if slot.wrappers.is_empty() => self.bare(slot, subtree, out),
                Some(Slot {
                    kind: Kind::Choice,
                    wrappers,
                    ..
                }) if wrappers.len() == 1 => {
                    let start = write::open(wrappers[0].tag, !wrappers[0].containing, out);
                    self.values(&subtree[1..], out);
                    write::close(start, out);
                }
                Some(slot) => self.wrapped(slot, &slot.wrappers, subtree, out),
                None => out.extend_from_slice(self.contents(subtree)),
            }
        }
    }

    #[inline(always)]
    fn contents(&self, subtree: &[Node]) -> &[u8] {
        subtree[0].contents.of(self.input, self.owned)
    }

    fn wrapped(&self, slot: &Slot, wrappers: &[Wrapper], subtree: &[Node], out: &mut Vec<u8>) {
        let Some((wrapper, inner)) = wrappers.split_first() else {
            return self.bare(slot, subtree, out);
        };
        let opaque =
            slot.kind == Kind::Any && inner.is_empty() && is_bare(slot, self.contents(subtree));
        let start = write::open(wrapper.tag, !wrapper.containing && !opaque, out);
        self.wrapped(slot, inner, subtree, out);
        write::close(start, out);
    }

    #[inline(always)]
    fn bare(&self, slot: &Slot, subtree: &[Node], out: &mut Vec<u8>) {
        let Some(tag) = slot.tag else {
            return match slot.kind {
                Kind::Choice => self.values(&subtree[1..], out),
                _ => out.extend_from_slice(self.contents(subtree)),
            };
        };
        let contents = match slot.kind {
            Kind::Sequence | Kind::List => {
                let start = write::open(tag, true, out);
                self.values(&subtree[1..], out);
                return write::close(start, out);
            }
            _ if slot.segmented => {
                let start = write::open(tag, true, out);
                write::primitive(Tag::OCTET_STRING, self.contents(subtree), out);
                return write::close(start, out);
            }
            Kind::Integer | Kind::Enumerated => contents::unpadded(self.contents(subtree)),
            Kind::Boolean if self.contents(subtree) != [0] => &[0xff],
            _ => self.contents(subtree),
        };
        write::primitive(tag, contents, out);
    }
}

/// Lenient reading keeps an ANY that is no element, and that goes under a primitive tag. It stays
/// constructed where a primitive one would be read back as a [misfit](Table::misfit).
fn is_bare(slot: &Slot, octets: &[u8]) -> bool {
    match read::header(octets, 0) {
        Ok(element) => element.end != octets.len(),
        Err(_) => octets.is_empty() || slot.role != Role::Optional || slot.wrappers.len() > 1,
    }
}
