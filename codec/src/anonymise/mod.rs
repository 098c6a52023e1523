//! Messages without the numbers, places, keys and texts that were in them.
//!
//! The new message is encoded from a store of its own, which has no reference to the old octets. A
//! value gets there in one of three ways: `harmless` knows that it may be copied, `substitutes` draws
//! another in its place, or it is blanked. Blanking is the rule where nothing else is known, so a new
//! type, helper or vendor's member is safe before anybody has thought of it.

mod announcements;
mod digits;
mod harmless;
mod networks;
mod packed;
mod substitutes;

use std::fmt;

use announcements::Announcements;
pub use networks::Numbering;
use packed::Packed;
use substitutes::Substitutes;

use crate::ber::{Header, Tag, contents, write};
use crate::helpers::{Coding, Workspace};
use crate::schema::fact::Facts;
use crate::schema::table::Slot;
use crate::schema::{Fact, Kind};
use crate::store::{Node, Span, Store, Subtrees};
use crate::tree::{Field, Tree};

/// The arc that X.660 keeps for examples, 2.999.
const EXAMPLE_ARC: [u8; 2] = [0x88, 0x37];

/// Replaces whatever in a message could tell of a subscriber or a network.
///
/// One key gives one number the same substitute throughout. Whoever has the key can work out the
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
    pub(crate) announcements: Announcements,
    /// An empty store, kept for its memory.
    pub(crate) spare: Store,
    replaced: u64,
    blanked: u64,
}

impl Anonymiser {
    /// An anonymiser whose substitutes follow from `key`.
    pub fn new(key: [u8; 16]) -> Self {
        Self::with(Substitutes::new(key))
    }

    fn with(substitutes: Substitutes) -> Self {
        Self {
            substitutes,
            announcements: Announcements::default(),
            spare: Store::default(),
            replaced: 0,
            blanked: 0,
        }
    }

    /// Sets whether it keeps country codes, MCCs and MNCs, service codes such as `*100#`, and
    /// emergency numbers. It replaces them unless this is set.
    #[must_use]
    pub fn keep_networks(mut self, keeps: bool) -> Self {
        self.substitutes.keeps_networks = keeps;
        self
    }

    /// One with the same substitutes, for another thread. Only the first announcement of a
    /// dialogue keeps its id, so all messages that play one must go to the same anonymiser.
    pub fn fork(&self) -> Self {
        Self::with(self.substitutes.fork())
    }

    /// Moves the counts of a [`fork`](Self::fork) to this one.
    pub fn take_counts(&mut self, fork: &mut Self) {
        self.replaced += std::mem::take(&mut fork.replaced);
        self.blanked += std::mem::take(&mut fork.blanked);
    }

    /// The BER of an argument, a result or an error's parameter.
    pub fn tree(&mut self, tree: &Tree<'_>) -> Vec<u8> {
        let (mut store, mut out) = (Store::default(), Vec::new());
        self.announcements.start([None, None]);
        let root = self.append(tree.root(), &mut store);
        crate::encode::append(Field::new(tree.root().table, &store, root, &[]), &mut out);
        out
    }

    /// The substitute that a number gets in any member, for one that travels beside the message.
    pub fn digits(&mut self, digits: &str) -> String {
        self.number(digits, Numbering::Unknown)
    }

    /// Does as [`digits`](Self::digits), for a number that is known to start with a certain code.
    pub fn number(&mut self, digits: &str, numbering: Numbering) -> String {
        let mut new = String::with_capacity(digits.len());
        self.substitutes.number(digits, numbering, &mut new);
        self.replaced += u64::from(new != digits);
        new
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
        let first = store.nodes.len() as u32;
        store.nodes.reserve(root.nodes.len());
        self.subtree(root, Facts::NONE, &mut Coding::default(), store);
        first
    }

    /// `facts` are those that the members around `field` pass on to it.
    fn subtree(&mut self, field: Field<'_>, facts: Facts, coding: &mut Coding, store: &mut Store) {
        let (node, start) = (field.nodes[0], store.octets.len());
        let slot = field.table.slots.get(node.slot as usize);
        match slot {
            None => store.octets.extend(self.blank(field.contents())),
            Some(slot) if slot.kind.has_members() => {}
            Some(slot) => {
                let out = &mut store.octets;
                self.leaf(slot, facts | slot.facts, field.contents(), *coding, out);
                coding.follow(slot.family, || &out[start..]);
            }
        }
        let contents = store.span_from(start);
        store.nodes.push(Node { contents, ..node });
        let Some(slot) = slot.filter(|_| node.size > 1) else {
            return;
        };
        let (members, mut facts) = (Subtrees(&field.nodes[1..]), facts | slot.facts);
        if slot.kind != Kind::List {
            facts = facts.only(Fact::Personal);
        } else if members.clone().nth(1).is_some() && field.find(Fact::Announcement).is_some() {
            self.announcements.hide_the_rest();
        }
        members.for_each(|nodes| self.subtree(field.at(nodes), facts, coding, store));
    }

    /// Appends the new contents of a leaf.
    fn leaf(&mut self, slot: &Slot, facts: Facts, old: &[u8], coding: Coding, out: &mut Vec<u8>) {
        let is_personal = facts.has(Fact::Personal);
        match slot.kind {
            Kind::Null => {}
            Kind::Boolean => out.push(u8::from(old != [0])),
            Kind::Integer | Kind::Enumerated => match contents::integer(old) {
                Some(value) => {
                    let value = self.integer(slot, facts, value);
                    out.extend(contents::unpadded(&value.to_be_bytes()));
                }
                None => out.extend(self.zeros(old.len())),
            },
            Kind::Any => out.extend(self.blank(old)),
            // Under another tag it could be a number that the wrong variant has misread.
            Kind::ObjectIdentifier => {
                out.extend(self.identifier(old, slot.tag == Some(Tag::OBJECT_IDENTIFIER)));
            }
            Kind::BitString if harmless::is_flags(slot, old) && !is_personal => out.extend(old),
            Kind::BitString => {
                out.extend(old.first().map(|unused| unused & 7));
                out.extend(self.zeros(old.len().saturating_sub(1)));
            }
            _ if harmless::is_code(slot, facts, old) => out.extend(old),
            _ => {
                if self.string(slot, facts, old, coding, out).is_none() {
                    out.extend(self.zeros(old.len()));
                }
            }
        }
    }

    /// Appends the substitute of a string, if it is of a kind that has one.
    fn string(
        &mut self,
        slot: &Slot,
        facts: Facts,
        octets: &[u8],
        coding: Coding,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        if let Some(family) = slot.family.filter(|family| !family.helpers.is_empty()) {
            let packed = Packed {
                family,
                facts,
                coding,
                octets,
            };
            return Workspace::with(|work| {
                let changes = packed.repack(&mut self.substitutes, work)?;
                self.replaced += u64::from(changes.has_substitute);
                self.blanked += changes.blanked as u64;
                out.extend(&work.octets);
                Some(())
            });
        }
        if facts.has(Fact::Token) {
            out.extend(self.substitutes.octets(octets));
        } else if facts.has(Fact::Text) && octets.iter().all(u8::is_ascii_graphic) {
            let (old, mut new) = (str::from_utf8(octets).ok()?, String::new());
            self.substitutes
                .text(old, packed::numbering(facts), &mut new);
            out.extend(new.bytes());
        } else {
            return None;
        }
        self.replaced += 1;
        Some(())
    }

    fn integer(&mut self, slot: &Slot, facts: Facts, value: i64) -> i64 {
        if facts.has(Fact::Announcement) {
            let is_first = self.announcements.is_first(value);
            if is_first && u32::try_from(value).is_ok() && !facts.has(Fact::Personal) {
                return value;
            }
            self.blanked += contents::unpadded(&value.to_be_bytes()).len() as u64;
            return 0.max(slot.range.0).min(slot.range.1);
        }
        if harmless::is_quantity(slot, facts, value) {
            return value;
        }
        self.replaced += 1;
        self.substitutes.integer(value, slot.range)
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

    /// The substitute of octets that have no form but their length.
    pub(crate) fn token(&mut self, id: &[u8]) -> Vec<u8> {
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
