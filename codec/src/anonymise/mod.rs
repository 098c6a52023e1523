//! Messages without the numbers, places, keys and texts that were in them.
//!
//! The new message is encoded from a store of its own, which has no reference to the old octets. A
//! value gets there in one of three ways: `harmless` knows that it may be copied, `substitutes` draws
//! another in its place, or it is blanked. Blanking is the rule where nothing else is known, so a new
//! type, helper or vendor's member is safe before anybody has thought of it.

mod harmless;
mod packed;
mod substitutes;

use std::fmt;

use substitutes::Substitutes;

use crate::ber::{Header, Tag, contents, write};
use crate::helpers::Coding;
use crate::schema::table::Slot;
use crate::schema::{Fact, Kind};
use crate::store::{Node, Span, Store};
use crate::tree::{Field, Tree};

/// The arc that X.660 keeps for examples, 2.999.
const EXAMPLE_ARC: [u8; 2] = [0x88, 0x37];

/// Replaces whatever in a message could tell of a subscriber or a network.
///
/// One key gives one value the same substitute throughout. Whoever has the key can work out the
/// originals, so it should be random and used for one trace.
///
/// ```
/// use serde_json::json;
/// use sigcodec::{Anonymiser, Catalogue};
///
/// let schema = Catalogue::builtin().argument("InitialDP", Some("camel2"))?;
/// let real = schema.encode(&json!({"serviceKey": 7, "iMSI_digits": "001010123456789"}))?;
///
/// let mut anonymiser = Anonymiser::new(*b"sixteen octets..");
/// let octets = anonymiser.tree(&schema.decode(&real)?);
/// let tree = schema.decode(&octets)?;
/// assert_eq!(tree.get("serviceKey"), Some(json!(7)));
/// assert_eq!(tree.get("iMSI_digits"), Some(json!(anonymiser.digits("001010123456789"))));
/// assert_ne!(octets, real);
/// # Ok::<(), sigcodec::Error>(())
/// ```
pub struct Anonymiser {
    substitutes: Substitutes,
    replaced: u64,
    blanked: u64,
}

impl Anonymiser {
    /// An anonymiser whose substitutes follow from `key`.
    pub fn new(key: [u8; 16]) -> Self {
        Self {
            substitutes: Substitutes::new(key),
            replaced: 0,
            blanked: 0,
        }
    }

    /// The BER of an argument, a result or an error's parameter.
    pub fn tree(&mut self, tree: &Tree<'_>) -> Vec<u8> {
        let (mut store, mut out) = (Store::default(), Vec::new());
        let root = self.append(tree.root(), &mut store);
        crate::encode::append(Field::new(tree.root().table, &store, root, &[]), &mut out);
        out
    }

    /// The substitute that a number gets in any member, for one that travels beside the message.
    pub fn digits(&mut self, digits: &str) -> String {
        self.replaced += u64::from(!digits.is_empty());
        self.substitutes.number(digits)
    }

    /// The substitute of a point code, which needs 14, 16 or 24 bits if the original does.
    pub fn point_code(&mut self, point_code: u32) -> u32 {
        self.replaced += 1;
        self.substitutes.point_code(point_code)
    }

    /// What stands for octets that cannot be read: an element of zeros with their outermost tag.
    pub fn blank(&mut self, element: &[u8]) -> Vec<u8> {
        let (tag, constructed, size) = match Header::read(element) {
            Ok(header) if harmless::is_tag(header.tag) => {
                (header.tag, header.constructed, header.size)
            }
            _ => (harmless::OTHER_TAG, false, 0),
        };
        let (mut out, length) = (Vec::new(), element.len() - size);
        self.blanked += length as u64;
        let start = write::open(tag, constructed, &mut out);
        // Bare zeros in a constructed element would be end-of-contents marks.
        match (constructed, length.checked_sub(2)) {
            (false, _) => out.resize(start + length, 0),
            (true, Some(inner)) => write::primitive(Tag::OCTET_STRING, &vec![0; inner], &mut out),
            (true, None) => {}
        }
        write::close(start, &mut out);
        out
    }

    /// How many values have had a substitute.
    pub fn replaced(&self) -> u64 {
        self.replaced
    }

    /// How many octets have been made zeros or left out.
    pub fn blanked(&self) -> u64 {
        self.blanked
    }

    /// Adds a tree of the same shape to `store`, and gives its root.
    pub(crate) fn append(&mut self, root: Field<'_>, store: &mut Store) -> u32 {
        let (first, mut coding) = (store.nodes.len() as u32, Coding::default());
        for node in root.nodes {
            let old = || node.contents.of(root.input, root.owned);
            let new = match root.table.slots.get(node.slot as usize) {
                None => self.blank(old()),
                Some(slot) if slot.kind.has_members() => Vec::new(),
                Some(slot) => {
                    let new = self.leaf(slot, old(), coding);
                    coding.follow(slot.family, || &new);
                    new
                }
            };
            let contents = own(&new, store);
            store.nodes.push(Node { contents, ..*node });
        }
        first
    }

    fn leaf(&mut self, slot: &Slot, old: &[u8], coding: Coding) -> Vec<u8> {
        match slot.kind {
            Kind::Null => Vec::new(),
            Kind::Boolean => vec![u8::from(old != [0])],
            Kind::Integer | Kind::Enumerated => self.integer(slot, old),
            Kind::Any => self.blank(old),
            // Under another tag it could be a number that the wrong variant has misread.
            Kind::ObjectIdentifier => {
                self.identifier(old, slot.tag == Some(Tag::OBJECT_IDENTIFIER))
            }
            Kind::BitString if harmless::is_flags(slot, old) => old.to_vec(),
            Kind::BitString => match old.split_first() {
                Some((unused, bits)) => [vec![unused & 7], self.zeros(bits.len())].concat(),
                None => Vec::new(),
            },
            _ if harmless::is_code(slot, old) => old.to_vec(),
            _ => self
                .string(slot, old, coding)
                .unwrap_or_else(|| self.zeros(old.len())),
        }
    }

    fn string(&mut self, slot: &Slot, old: &[u8], coding: Coding) -> Option<Vec<u8>> {
        if let Some(family) = slot.family.filter(|family| !family.helpers.is_empty()) {
            let repacked = packed::repack(&self.substitutes, family, old, coding)?;
            self.replaced += u64::from(repacked.has_substitute);
            self.blanked += repacked.blanked as u64;
            return Some(repacked.octets);
        }
        let new = if slot.facts.has(Fact::Token) {
            self.substitutes.octets(old)
        } else if slot.facts.has(Fact::Text) && old.iter().all(u8::is_ascii_graphic) {
            self.substitutes.text(str::from_utf8(old).ok()?).into()
        } else {
            return None;
        };
        self.replaced += 1;
        Some(new)
    }

    fn integer(&mut self, slot: &Slot, old: &[u8]) -> Vec<u8> {
        let value = match contents::integer(old) {
            Some(value) if harmless::is_quantity(slot, value) => value,
            Some(value) => {
                self.replaced += 1;
                self.substitutes.integer(value, slot.range)
            }
            None => return self.zeros(old.len()),
        };
        contents::unpadded(&value.to_be_bytes()).to_vec()
    }

    pub(crate) fn identifier(&mut self, old: &[u8], is_tagged_as_one: bool) -> Vec<u8> {
        if is_tagged_as_one && harmless::is_identifier(old) {
            return old.to_vec();
        }
        self.blanked += old.len() as u64;
        EXAMPLE_ARC.to_vec()
    }

    /// A code or an id of TCAP's own, which lenient decoding takes at any size.
    pub(crate) fn code(&mut self, code: i64) -> i64 {
        if i16::try_from(code).is_ok() {
            return code;
        }
        self.blanked += contents::unpadded(&code.to_be_bytes()).len() as u64;
        i16::MAX.into()
    }

    /// Q.773 allows four octets, and a dialogue is known by them.
    pub(crate) fn transaction_id(&mut self, id: &[u8]) -> Vec<u8> {
        if id.len() <= 4 {
            return id.to_vec();
        }
        self.replaced += 1;
        self.substitutes.octets(id)
    }

    pub(crate) fn zeros(&mut self, count: usize) -> Vec<u8> {
        self.blanked += count as u64;
        vec![0; count]
    }
}

/// Gives `store` a copy of `octets`.
pub(crate) fn own(octets: &[u8], store: &mut Store) -> Span {
    let start = store.octets.len();
    store.octets.extend_from_slice(octets);
    store.span_from(start)
}

impl fmt::Debug for Anonymiser {
    /// Leaves out the key.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Anonymiser").finish_non_exhaustive()
    }
}
