//! The dialogue portion (Q.773 §3.2), and the EXTERNAL that carries it (X.690 §8.18).

use asn1::{Asn1Readable, Asn1Writable, ObjectIdentifier, OwnedBitString, WriteError, oid};
use serde_json::{Value, json};

use super::element::{AnyInteger, Tagged, Whole};
use super::layout::{self, UNSHAPED, kinds, record};
use super::{judge, map_dialogue};
use crate::oracle::member::{self, List, Member, choice};
use crate::oracle::shape::Shape;
use crate::oracle::{Object, Oracle, Refusal, generic, hex};

const STRUCTURED: ObjectIdentifier = oid!(0, 0, 17, 773, 1, 1, 1);
const UNSTRUCTURED: ObjectIdentifier = oid!(0, 0, 17, 773, 1, 2, 1);
/// TS 29.002 §17.4
const MAP_DIALOGUE: ObjectIdentifier = oid!(0, 4, 0, 0, 1, 1, 1, 1);

/// The contents of an explicit tag.
#[derive(asn1::Asn1Read, asn1::Asn1Write)]
pub(super) struct Holder(Whole);

/// The one form that TCAP sends: a direct reference and a single ASN.1 type.
#[derive(asn1::Asn1Read, asn1::Asn1Write)]
struct External {
    syntax: ObjectIdentifier,
    #[implicit(0, required)]
    value: Holder,
}

impl External {
    fn around(syntax: ObjectIdentifier, value: Whole) -> Result<Whole, Refusal> {
        let value = Holder(value);
        Whole::of(&Tagged::<0x28, _>(Self { syntax, value }))
    }

    /// The value of an EXTERNAL, if it is of this syntax.
    fn open(element: &Whole, syntax: &ObjectIdentifier) -> Result<Option<Whole>, Refusal> {
        let (outer, _) = generic::split(element.octets())?;
        if outer.tag().as_u8() != Some(0x28) {
            return Err(Refusal::invalid("not an EXTERNAL"));
        }
        let reference = asn1::write_single(syntax)?;
        match outer.data().strip_prefix(reference.as_slice()) {
            Some([0xa0, ..]) => {
                let external: Tagged<0x28, Self> = parse(element)?;
                Ok(Some(external.0.value.0))
            }
            None if !outer.data().starts_with(&[0x26]) => Ok(None),
            _ => Err(Refusal::outside("another form of EXTERNAL")),
        }
    }
}

fn parse<'a, T: Asn1Readable<'a>>(element: &'a Whole) -> Result<T, Refusal> {
    asn1::parse_single(element.octets()).map_err(judge)
}

/// It shows a dialogue PDU, or its own hex if it holds another syntax.
pub(super) type DialoguePortion = Tagged<0x6b, Holder>;

fn portion<T>(syntax: ObjectIdentifier, pdu: &Value) -> Result<Holder, Refusal>
where
    T: Member + Asn1Writable<Error = WriteError>,
{
    External::around(syntax, Whole::of(&member::from_value::<T>(pdu)?)?).map(Holder)
}

impl Member for Holder {
    const SHAPE: &'static Shape = UNSHAPED;

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        let read = object.get(name).map(|pdu| match pdu["type"].as_str() {
            Some("unidirectional") => portion::<Unstructured>(UNSTRUCTURED, pdu),
            _ => portion::<Structured>(STRUCTURED, pdu),
        });
        let kept = Whole::take(object, "dialogue_hex")?;
        let kept = kept.map(|element| parse(&element).map(|portion: DialoguePortion| portion.0));
        layout::at_most_one(read.transpose()?, kept.transpose()?)
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        if let Some(pdu) = External::open(&self.0, &STRUCTURED)? {
            parse::<Structured>(&pdu)?.show(object, name)
        } else if let Some(pdu) = External::open(&self.0, &UNSTRUCTURED)? {
            parse::<Unstructured>(&pdu)?.show(object, name)
        } else {
            Whole::of(&Tagged::<0x6b, _>(self))?.show(object, "dialogue_hex")
        }
    }
}

kinds! {
    enum Structured by "type" {
        Request(Tagged<0x60, Request>) as "request",
        Response(Tagged<0x61, Response>) as "response",
        Abort(Tagged<0x64, Abort>) as "abort",
    }
}

kinds! {
    enum Unstructured by "type" {
        Unidirectional(Tagged<0x60, Request>) as "unidirectional",
    }
}

record! {
    /// AARQ, and AUDT, which has the same members.
    struct Request {
        #[implicit(0)] version as "protocolVersion": Option<OwnedBitString>,
        #[explicit(1, required)] context as "context": ObjectIdentifier,
        #[implicit(30)] information as "userInformation": Option<List<Information>>,
    }
}

record! {
    /// AARE
    struct Response {
        #[implicit(0)] version as "protocolVersion": Option<OwnedBitString>,
        #[explicit(1, required)] context as "context": ObjectIdentifier,
        #[explicit(2, required)] result as "result": AnyInteger,
        #[explicit(3, required)] diagnostic as "diagnostic": Diagnostic,
        #[implicit(30)] information as "userInformation": Option<List<Information>>,
    }
}

record! {
    /// ABRT
    struct Abort {
        #[implicit(0, required)] source as "abortSource": AnyInteger,
        #[implicit(30)] information as "userInformation": Option<List<Information>>,
    }
}

choice! {
    enum Diagnostic {
        #[explicit(1)] User(AnyInteger) as "serviceUser",
        #[explicit(2)] Provider(AnyInteger) as "serviceProvider",
    }
}

/// An EXTERNAL of the user information. It shows a MAP dialogue PDU, or else its own hex.
#[derive(asn1::Asn1Read, asn1::Asn1Write)]
enum Information {
    Any(Whole),
}

impl Member for Information {
    const SHAPE: &'static Shape = UNSHAPED;

    fn take(parent: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        let read = |entry: &Value| match entry.as_object() {
            Some(object) if object.contains_key("hex") => member::required(object, "hex"),
            _ => {
                let pdu = Oracle::of::<map_dialogue::Pdu>().write(entry)?;
                External::around(MAP_DIALOGUE, Whole::new(pdu)?)
            }
        };
        Ok(parent.get(name).map(read).transpose()?.map(Self::Any))
    }

    fn show(&self, parent: &mut Object, name: &str) -> Result<(), Refusal> {
        let Self::Any(element) = self;
        let entry = match External::open(element, &MAP_DIALOGUE)? {
            Some(pdu) => Oracle::of::<map_dialogue::Pdu>().read(pdu.octets())?,
            None => json!({"hex": hex::encode(element.octets())}),
        };
        parent.insert(name.to_owned(), entry);
        Ok(())
    }
}
