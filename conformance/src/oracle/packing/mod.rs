//! OCTET STRINGs and the helpers that stand beside them.

mod cause;
mod cell;
mod date;
mod isup;
mod tbcd;

use std::marker::PhantomData;
use std::ops::RangeInclusive;

use asn1::{
    Depth, ParseResult, SimpleAsn1Readable, SimpleAsn1Writable, Tag, WriteBuf, WriteError,
    WriteResult,
};
use serde_json::Value;

use super::member::Member;
use super::shape::{OCTET_STRING, Shape};
use super::{Object, Refusal, hex, scalar};

pub(super) type Binary = Octets<NoHelper>;
pub(super) type LegSide = Octets<HexOnly>;
pub(super) type Cause = Octets<cause::Cause>;
pub(super) type Cell = Octets<cell::Cell>;
pub(super) type Lai = Octets<cell::Lai>;
pub(super) type DateAndTime = Octets<date::DateAndTime>;
pub(super) type CalledNumber = Octets<isup::Called>;
pub(super) type LocationNumber = Octets<isup::Location>;
pub(super) type Tbcd = Octets<tbcd::Tbcd>;
pub(super) type AddressString = Octets<tbcd::Address>;

/// One helper row of a table.
#[derive(Debug)]
pub(super) struct Helper {
    pub(super) suffix: &'static str,
    /// Checks a given value and spells it as decoding would.
    pub(super) check: fn(&Value) -> Result<Value, Refusal>,
}

impl Helper {
    pub(super) const HEX: Self = Self::octets("hex");

    pub(super) const fn octets(suffix: &'static str) -> Self {
        let check = |value: &Value| Ok(hex::encode(&hex::decode(scalar::text(value)?)?).into());
        Self { suffix, check }
    }

    const fn up_to<const MAX: i64>(suffix: &'static str) -> Self {
        let check = |value: &Value| match *value {
            Value::Bool(bit) if MAX == 1 => Ok(u8::from(bit).into()),
            _ => Ok(scalar::number(value, 0, MAX)?.into()),
        };
        Self { suffix, check }
    }
}

/// `value` in lower case, if it is a string or a whole number of `length` characters of `alphabet`.
fn digits(value: &Value, alphabet: &str, length: RangeInclusive<usize>) -> Result<String, Refusal> {
    let text = match value.as_u64() {
        Some(number) => number.to_string(),
        None => scalar::text(value)?.to_owned(),
    };
    if length.contains(&hex::nibbles(&text, alphabet)?.len()) {
        Ok(text.to_ascii_lowercase())
    } else {
        Err(Refusal::invalid(format!("not {length:?} digits")))
    }
}

/// The digits of a number. The tables want one at least, yet real numbers can have none.
fn number_digits(value: &Value, alphabet: &str) -> Result<Value, Refusal> {
    match digits(value, alphabet, 0..=usize::MAX)? {
        none if none.is_empty() => Err(Refusal::outside("a number without digits")),
        some => Ok(some.into()),
    }
}

/// Helper values by suffix.
pub(super) struct Helpers(pub(super) Vec<(&'static str, Value)>);

impl Helpers {
    pub(super) fn get(&self, suffix: &str) -> Option<&Value> {
        self.0.iter().find(|(s, _)| *s == suffix).map(|(_, v)| v)
    }

    pub(super) fn text(&self, suffix: &str) -> Option<&str> {
        self.get(suffix)?.as_str()
    }

    fn bits(&self, suffix: &str) -> Option<u8> {
        self.get(suffix)?.as_u64()?.try_into().ok()
    }
}

/// How a family's helpers map to octets. `_hex` is dealt with here for all of them.
pub(super) trait Packing {
    const HELPERS: &'static [Helper];

    /// How many octets `_hex` may give in place of the raw field.
    const HEX_OCTETS: RangeInclusive<usize> = 0..=usize::MAX;

    /// The octets that checked helpers describe, or `None` if none of them is a source.
    fn pack(_given: &Helpers) -> Result<Option<Vec<u8>>, Refusal> {
        Ok(None)
    }

    /// The helpers of `octets`, or `None` if they do not fit the family.
    fn unpack(_octets: &[u8]) -> Option<Helpers> {
        None
    }
}

pub(super) struct NoHelper;

impl Packing for NoHelper {
    const HELPERS: &'static [Helper] = &[];
}

pub(super) struct HexOnly;

impl Packing for HexOnly {
    const HELPERS: &'static [Helper] = &[Helper::HEX];
}

pub(super) struct Octets<P>(pub(super) Vec<u8>, PhantomData<P>);

impl<P> Octets<P> {
    pub(super) fn new(octets: Vec<u8>) -> Self {
        Self(octets, PhantomData)
    }
}

impl<P> SimpleAsn1Readable<'_> for Octets<P> {
    const TAG: Tag = Tag::primitive(OCTET_STRING as u32);

    fn parse_data(data: &[u8], _: Depth) -> ParseResult<Self> {
        Ok(Self::new(data.to_vec()))
    }
}

impl<P> SimpleAsn1Writable for Octets<P> {
    type Error = WriteError;
    const TAG: Tag = Tag::primitive(OCTET_STRING as u32);

    fn write_data(&self, dest: &mut WriteBuf) -> WriteResult {
        dest.push_slice(&self.0)
    }

    fn data_length(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

impl<P: Packing> Member for Octets<P> {
    const SHAPE: &'static Shape = &Shape::String(P::HELPERS);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        let mut given = Helpers(Vec::new());
        for Helper { suffix, check } in P::HELPERS {
            if let Some(value) = object.get(&format!("{name}_{suffix}")) {
                let checked = check(value).map_err(|refusal| refusal.within(suffix))?;
                given.0.push((suffix, checked));
            }
        }
        let octets = match (object.get(name), given.text("hex")) {
            (Some(raw), _) => hex::decode(scalar::text(raw)?)?,
            (None, Some(text)) if P::HEX_OCTETS.contains(&(text.len() / 2)) => hex::decode(text)?,
            (None, Some(_)) => return Err(Refusal::invalid("hex of the wrong length")),
            (None, None) if given.0.is_empty() => return Ok(None),
            (None, None) => {
                P::pack(&given)?.ok_or_else(|| Refusal::invalid("a qualifier with no source"))?
            }
        };
        check_agreement::<P>(&given, &octets)?;
        Ok(Some(Self::new(octets)))
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        let raw = Value::from(hex::encode(&self.0));
        object.insert(name.to_owned(), raw.clone());
        if P::HELPERS.iter().any(|helper| helper.suffix == "hex") {
            object.insert(format!("{name}_hex"), raw);
        }
        for (suffix, value) in P::unpack(&self.0).into_iter().flat_map(|found| found.0) {
            object.insert(format!("{name}_{suffix}"), value);
        }
        Ok(())
    }
}

fn check_agreement<P: Packing>(given: &Helpers, octets: &[u8]) -> Result<(), Refusal> {
    let found = P::unpack(octets);
    for (suffix, value) in &given.0 {
        let agrees = match (*suffix, &found) {
            ("hex", _) => *value == hex::encode(octets),
            ("digits", Some(found)) if found.get(suffix).is_none() => {
                return Err(Refusal::outside("the digits of an alphanumeric address"));
            }
            (_, Some(found)) => found.get(suffix) == Some(value),
            (_, None) => return Err(Refusal::outside("a helper of contents that do not fit")),
        };
        if !agrees {
            return Err(Refusal::invalid(format!("_{suffix} disagrees")));
        }
    }
    Ok(())
}
