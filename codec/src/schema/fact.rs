//! What a schema says of a member's purpose, beside its syntax.

use std::ops::{BitOr, BitOrAssign};

use super::Member;

/// What a member is for, as a `FACT` statement of its schema says.
///
/// A fact of a list holds for the list's entries, though they do not [have](Member::has) it.
///
/// ```
/// use serde_json::json;
/// use sigcodec::{Catalogue, schema::Fact};
///
/// let schema = Catalogue::builtin().argument("InitialDP", Some("camel2"))?;
/// let octets = schema.encode(&json!({"serviceKey": 7}))?;
/// let tree = schema.decode(&octets)?;
/// assert_eq!(tree.root().find(Fact::ServiceKey).and_then(|key| key.integer()), Some(7));
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fact {
    /// The number of the calling party.
    Calling,
    /// The number that was dialled.
    Called,
    /// The number to which a call or a message is routed or forwarded.
    Destination,
    /// The number from which a call was diverted.
    Redirecting,
    /// A subscriber's own number.
    Msisdn,
    /// A subscriber's IMSI.
    Imsi,
    /// The subscriber whom a MAP dialogue is about.
    Reference,
    /// The reference that the switch gave a call.
    CallReference,
    /// The address of the switch that serves a call.
    MscAddress,
    /// The key that chooses a service.
    ServiceKey,
    /// A value that changes on every call, such as a time stamp.
    Volatile,
    /// A string of flags and codes, which is harmless to share if it has at most three octets.
    Code,
    /// An integer that is harmless to share, such as a duration or a volume.
    Quantity,
    /// The id of a recorded announcement or a tone. Several in a row can spell a number.
    Announcement,
    /// A secret such as a PIN, of which nothing is shared however small it is.
    Personal,
    /// A key or an identifier that has no form but its length.
    Token,
    /// An OCTET STRING of ASCII, such as a host name or a URI.
    Text,
}

/// In the order of the enum, which starts with the numbers of subscribers.
const NAMES: [(Fact, &str); 17] = [
    (Fact::Calling, "calling"),
    (Fact::Called, "called"),
    (Fact::Destination, "destination"),
    (Fact::Redirecting, "redirecting"),
    (Fact::Msisdn, "msisdn"),
    (Fact::Imsi, "imsi"),
    (Fact::Reference, "reference"),
    (Fact::CallReference, "call-reference"),
    (Fact::MscAddress, "msc-address"),
    (Fact::ServiceKey, "service-key"),
    (Fact::Volatile, "volatile"),
    (Fact::Code, "code"),
    (Fact::Quantity, "quantity"),
    (Fact::Announcement, "announcement"),
    (Fact::Personal, "personal"),
    (Fact::Token, "token"),
    (Fact::Text, "text"),
];

impl Fact {
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        NAMES.into_iter().map(|(fact, _)| fact)
    }

    /// The word for it in a schema file, such as `call-reference`.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }
}

/// A set of facts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Facts(u32);

impl Facts {
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn has(self, fact: Fact) -> bool {
        self.0 & Self::from(fact).0 != 0
    }

    /// This one fact if the set has it, and else none.
    pub fn only(self, fact: Fact) -> Self {
        Self(self.0 & Self::from(fact).0)
    }

    /// The fact that says whose number a member is, if there is one.
    #[inline]
    pub fn party(self) -> Option<Fact> {
        let parties = &NAMES[..=Fact::Reference as usize];
        Some(parties.get(self.0.trailing_zeros() as usize)?.0)
    }
}

impl From<Fact> for Facts {
    #[inline]
    fn from(fact: Fact) -> Self {
        Self(1 << fact as u32)
    }
}

impl BitOr for Facts {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Facts {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Member<'_> {
    /// Whether the schema states this fact of the member or of its type.
    #[inline]
    pub fn has(self, fact: Fact) -> bool {
        self.table.slot(self.id).facts.has(fact)
    }

    /// Whose number the member is: one of the facts from [`Fact::Calling`] to [`Fact::Reference`].
    #[inline]
    pub fn party(self) -> Option<Fact> {
        self.table.slot(self.id).facts.party()
    }
}
