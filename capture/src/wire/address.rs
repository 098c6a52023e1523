//! The called and calling party of a message, whichever of SCCP and SUA carried them.

use std::fmt::{self, Write};

const SIGNALS: &[u8; 16] = b"0123456789abcdef";
const E164: u8 = 1;
const INTERNATIONAL: u8 = 4;

/// A called or calling party address (Q.713 §3.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Address<'a> {
    /// Routing is on the subsystem number rather than on the global title.
    pub route_on_ssn: bool,
    /// The point code inside the address, which need not be one of the routing label's.
    pub point_code: Option<u32>,
    /// The subsystem number.
    pub ssn: Option<u8>,
    /// The global title.
    pub global_title: Option<GlobalTitle<'a>>,
}

/// A global title. Its indicator decides which of the optional fields are there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct GlobalTitle<'a> {
    /// The global title indicator as sent; ANSI and ITU number the formats differently.
    pub indicator: u8,
    /// The translation type.
    pub translation_type: Option<u8>,
    /// The numbering plan: 1 is E.164, 6 is E.212 and 7 is E.214.
    pub numbering_plan: Option<u8>,
    /// The encoding scheme: 1 is an odd and 2 an even number of BCD digits. SUA has none.
    pub encoding_scheme: Option<u8>,
    /// The nature of address: 4 is international.
    pub nature_of_address: Option<u8>,
    /// The address signals.
    pub digits: Digits<'a>,
}

/// Address signals, still packed. They display as `0`-`9` and `a`-`f`, without the filler.
#[derive(Clone, Copy, Default)]
pub struct Digits<'a> {
    pub(crate) packed: &'a [u8],
    pub(crate) odd: bool,
}

impl<'a> Digits<'a> {
    pub(crate) fn new(packed: &'a [u8], odd: bool) -> Self {
        Self { packed, odd }
    }

    /// The signals as ASCII characters.
    pub fn ascii(self) -> impl ExactSizeIterator<Item = u8> + 'a {
        let count = (self.packed.len() * 2).saturating_sub(usize::from(self.odd));
        (0..count).map(move |index| {
            let nibble = (self.packed[index / 2] >> (index % 2 * 4)) & 0x0f;
            SIGNALS[usize::from(nibble)]
        })
    }

    /// Appends what [`ascii`](Self::ascii) gives, an octet at a time.
    pub(crate) fn spell(self, out: &mut Vec<u8>) {
        let start = out.len();
        out.resize(start + 2 * self.packed.len(), 0);
        for (pair, octet) in out[start..].as_chunks_mut().0.iter_mut().zip(self.packed) {
            *pair = [
                SIGNALS[usize::from(octet & 0x0f)],
                SIGNALS[usize::from(octet >> 4)],
            ];
        }
        out.truncate(start + self.ascii().len());
    }
}

// Equality and hashing leave the filler out: nodes differ in what they put there.
impl PartialEq for Digits<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.ascii().eq(other.ascii())
    }
}

impl Eq for Digits<'_> {}

impl std::hash::Hash for Digits<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let (pairs, single) = match self.packed {
            [pairs @ .., last] if self.odd => (pairs, Some(last & 0x0f)),
            pairs => (pairs, None),
        };
        (pairs, single).hash(state);
    }
}

impl fmt::Display for Digits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ascii()
            .try_for_each(|digit| f.write_char(digit.into()))
    }
}

impl fmt::Debug for Digits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}

/// [`Digits`] that own their octets.
#[derive(Clone, Debug, Default)]
pub struct DigitsBuf {
    packed: Vec<u8>,
    odd: bool,
}

impl DigitsBuf {
    /// Packs `0`-`9` and `a`-`f`. Any other character gives `None`.
    pub fn parse(text: &str) -> Option<Self> {
        let digit = |character: &u8| Some(char::from(*character).to_digit(16)? as u8);
        let pair = |pair: &[u8]| Some(digit(&pair[0])? | pair.get(1).map_or(Some(0), digit)? << 4);
        Some(Self {
            packed: text.as_bytes().chunks(2).map(pair).collect::<Option<_>>()?,
            odd: text.len() % 2 == 1,
        })
    }

    pub fn as_digits(&self) -> Digits<'_> {
        Digits::new(&self.packed, self.odd)
    }
}

impl From<Digits<'_>> for DigitsBuf {
    fn from(digits: Digits<'_>) -> Self {
        let (mut packed, odd) = (digits.packed.to_vec(), digits.odd);
        if let Some(last) = packed.last_mut().filter(|_| odd) {
            *last &= 0x0f;
        }
        Self { packed, odd }
    }
}

impl fmt::Display for DigitsBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_digits().fmt(f)
    }
}

impl Ord for DigitsBuf {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.as_digits().ascii().cmp(other.as_digits().ascii())
    }
}

impl PartialOrd for DigitsBuf {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for DigitsBuf {
    fn eq(&self, other: &Self) -> bool {
        self.as_digits() == other.as_digits()
    }
}

impl Eq for DigitsBuf {}

/// An [`Address`] that can be kept and changed, with its end of the routing label.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Endpoint {
    /// The point code in the routing label.
    pub label: u32,
    pub ssn: Option<u8>,
    /// The global title's digits.
    pub digits: Option<DigitsBuf>,
    pub route_on_ssn: bool,
    /// The point code inside the address.
    pub point_code: Option<u32>,
    pub translation_type: Option<u8>,
    pub numbering_plan: Option<u8>,
    pub nature_of_address: Option<u8>,
}

impl Endpoint {
    /// An end that is routed on its international E.164 number, or with none on its subsystem.
    pub fn new(label: u32, ssn: u8, digits: Option<DigitsBuf>) -> Self {
        let if_titled = |value| digits.as_ref().and(Some(value));
        Self {
            label,
            ssn: Some(ssn),
            route_on_ssn: digits.is_none(),
            point_code: None,
            translation_type: if_titled(0),
            numbering_plan: if_titled(E164),
            nature_of_address: if_titled(INTERNATIONAL),
            digits,
        }
    }

    /// Copies an address out of a message.
    pub fn of(label: u32, address: &Address<'_>) -> Self {
        let title = address.global_title;
        Self {
            label,
            ssn: address.ssn,
            digits: title.map(|title| title.digits.into()),
            route_on_ssn: address.route_on_ssn,
            point_code: address.point_code,
            translation_type: title.and_then(|title| title.translation_type),
            numbering_plan: title.and_then(|title| title.numbering_plan),
            nature_of_address: title.and_then(|title| title.nature_of_address),
        }
    }

    /// The address to emit. An emitter works out the title's indicator and encoding scheme.
    pub fn address(&self) -> Address<'_> {
        Address {
            route_on_ssn: self.route_on_ssn,
            point_code: self.point_code,
            ssn: self.ssn,
            global_title: self.digits.as_ref().map(|digits| GlobalTitle {
                translation_type: self.translation_type,
                numbering_plan: self.numbering_plan,
                nature_of_address: self.nature_of_address,
                digits: digits.as_digits(),
                ..GlobalTitle::default()
            }),
        }
    }
}
