//! A read-only view of a schema's tables, for tools that describe it or generate from it.

use std::fmt;
use std::ops::RangeInclusive;

use super::table::{Role, Slot, Starts, Table};
use super::{Rule, Wrapper};
use crate::ber::Tag;
use crate::helpers::Helper;

/// The ASN.1 type of a [`Member`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// BOOLEAN
    Boolean,
    /// INTEGER
    Integer,
    /// ENUMERATED
    Enumerated,
    /// NULL
    Null,
    /// OCTET STRING
    OctetString,
    /// IA5String, NumericString and the like
    CharacterString,
    /// BIT STRING
    BitString,
    /// OBJECT IDENTIFIER
    ObjectIdentifier,
    /// An open type: one element of any tag
    Any,
    /// SEQUENCE, or [SET](Member::is_set)
    Sequence,
    /// CHOICE
    Choice,
    /// SEQUENCE OF or SET OF
    List,
}

impl Kind {
    #[inline]
    pub(crate) fn has_members(self) -> bool {
        matches!(self, Self::Sequence | Self::Choice | Self::List)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Boolean => "BOOLEAN",
            Self::Integer => "INTEGER",
            Self::Enumerated => "ENUMERATED",
            Self::Null => "NULL",
            Self::OctetString => "OCTET STRING",
            Self::CharacterString => "character string",
            Self::BitString => "BIT STRING",
            Self::ObjectIdentifier => "OBJECT IDENTIFIER",
            Self::Any => "ANY",
            Self::Sequence => "SEQUENCE",
            Self::Choice => "CHOICE",
            Self::List => "SEQUENCE OF",
        })
    }
}

/// A place in a schema: its root, a member, an alternative, or the entry of a list.
///
/// A type that occurs in several places has one set of members, and a vendor's type may contain
/// itself, so a walk over members should keep the [`id`](Self::id)s that it is within.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub(crate) table: &'a Table,
    pub(crate) id: u32,
}

impl<'a> Member<'a> {
    fn slot(self) -> &'a Slot {
        self.table.slot(self.id)
    }

    fn other(self, id: u32) -> Self {
        Self { id, ..self }
    }

    /// A small number that tells this member from the others of its schema. It may differ between
    /// releases.
    pub fn id(self) -> usize {
        self.id as usize
    }

    /// The key in a tree. It is empty for the root and for a list's entry.
    pub fn name(self) -> &'a str {
        &self.slot().name
    }

    /// The ASN.1 type.
    pub fn kind(self) -> Kind {
        self.slot().kind
    }

    /// The name of the type, where it has one.
    pub fn type_name(self) -> Option<&'a str> {
        self.slot().type_name.as_deref()
    }

    /// The tag of the value's own element. A CHOICE and ANY have none.
    pub fn tag(self) -> Option<Tag> {
        self.slot().tag
    }

    /// The elements around the value's own, outermost first.
    pub fn wrappers(self) -> &'a [Wrapper] {
        &self.slot().wrappers
    }

    /// Whether the string is written as a constructed one of a single segment.
    pub fn is_segmented(self) -> bool {
        self.slot().segmented
    }

    /// Whether it is a SET or SET OF, whose members or entries have no order in BER.
    pub fn is_set(self) -> bool {
        self.slot().set
    }

    /// Whether it is an ANY that stands for a value of an unknown type, and so takes only
    /// [some tags](Self::can_start_with).
    pub fn is_opaque(self) -> bool {
        let slot = self.slot();
        slot.kind == Kind::Any
            && slot.wrappers.is_empty()
            && !matches!(slot.starts, Starts::Anything)
    }

    /// The tags that the member's outermost element can have, if they can be listed.
    pub fn outer_tags(self) -> Option<&'a [Tag]> {
        self.slot().starts.tags()
    }

    /// Whether the member's outermost element can have this tag number and class.
    pub fn can_start_with(self, class: crate::ber::Class, number: u32) -> bool {
        number <= Tag::MAX_NUMBER && self.slot().starts.has(Tag::new(class, number))
    }

    /// Whether a SEQUENCE must hold this member, or its [substitute](Self::substitute_for).
    pub fn is_required(self) -> bool {
        self.slot().role == Role::Required
    }

    /// The member that this one stands instead of, as `typeGlobal` does for `type`.
    pub fn substitute_for(self) -> Option<Self> {
        (self.slot().role == Role::Substitute).then(|| self.other(self.id - 1))
    }

    /// The members of a SEQUENCE or the alternatives of a CHOICE, in declared order.
    pub fn members(self) -> impl ExactSizeIterator<Item = Member<'a>> + Clone {
        let ids = match self.kind() {
            Kind::Sequence | Kind::Choice => {
                let structure = self.table.structure(self.slot());
                structure.first..structure.end
            }
            _ => 0..0,
        };
        ids.map(move |id| self.other(id))
    }

    /// The entry of a list.
    pub fn entry(self) -> Option<Self> {
        (self.kind() == Kind::List).then(|| self.other(self.table.structure(self.slot()).first))
    }

    /// Whether the standard allows for members that it does not list.
    pub fn is_extensible(self) -> bool {
        self.kind().has_members() && self.table.structure(self.slot()).extensible
    }

    /// Whether it stands after the extension marker, so that a peer of an earlier release may not
    /// know it.
    pub fn is_addition(self) -> bool {
        self.slot().is_addition
    }

    /// The named values of an ENUMERATED that stand after its extension marker.
    pub fn added_values(self) -> &'a [i64] {
        &self.slot().added_values
    }

    /// What the standard's text demands of it beyond its syntax.
    pub fn rules(self) -> &'a [Rule] {
        &self.slot().rules
    }

    /// The values that an INTEGER or ENUMERATED may take.
    pub fn range(self) -> Option<RangeInclusive<i64>> {
        let (least, most) = self.slot().range;
        matches!(self.kind(), Kind::Integer | Kind::Enumerated).then_some(least..=most)
    }

    /// The standard's bounds on the count of octets, bits or entries, which `lint` checks.
    /// `usize::MAX` stands for no upper bound.
    pub fn size(self) -> Option<RangeInclusive<usize>> {
        self.slot().size.map(|(least, most)| least..=most)
    }

    /// The named values of an INTEGER or ENUMERATED, by number.
    pub fn named_values(self) -> impl ExactSizeIterator<Item = (&'a str, i64)> + Clone {
        self.names(self.kind() != Kind::BitString)
    }

    /// The named bits of a BIT STRING, by position. Bit 0 is the highest of the first octet.
    ///
    /// ```
    /// let mut catalogue = sigcodec::Catalogue::new();
    /// catalogue.load("VARIANT acme bar OPERATION ::= { CODE 1 ARGUMENT BIT STRING { sms (2) } }")?;
    /// let bits = catalogue.argument("bar", None)?.root().members().next().unwrap();
    /// assert_eq!(Vec::from_iter(bits.named_bits()), [("sms", 2)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn named_bits(self) -> impl ExactSizeIterator<Item = (&'a str, i64)> + Clone {
        self.names(self.kind() == Kind::BitString)
    }

    fn names(self, wanted: bool) -> impl ExactSizeIterator<Item = (&'a str, i64)> + Clone {
        let names = if wanted { &*self.slot().names } else { &[] };
        names.iter().map(|(name, number)| (&**name, *number))
    }

    /// The name of the helper family, such as `cause`. For a list it is that of the entries.
    /// A plain OCTET STRING has the family `octets`.
    pub fn family(self) -> Option<&'static str> {
        self.table
            .described(self.slot())
            .family
            .map(|family| family.name)
    }

    /// The family's helpers. Beside these, a member with a family takes `_hex`, and one with
    /// named values `_name`.
    pub fn helpers(self) -> &'static [Helper] {
        self.table
            .described(self.slot())
            .family
            .map_or(&[], |family| family.helpers)
    }

    /// The counts of octets that `_hex` may hold when it is the only source.
    pub fn hex_size(self) -> Option<RangeInclusive<usize>> {
        self.table
            .described(self.slot())
            .family
            .map(|family| family.hex_size.clone())
    }

    /// Whether decoding gives `_hex` even for contents that fit the family.
    pub fn shows_hex(self) -> bool {
        self.table
            .described(self.slot())
            .family
            .is_some_and(|family| family.shows_hex)
    }
}

impl fmt::Debug for Member<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Member")
            .field(&self.name())
            .field(&self.kind())
            .finish()
    }
}
