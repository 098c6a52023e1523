//! TCAP messages as Q.773 §3 defines them.
//!
//! Its trees are those of the raw view, with each parameter as `parameter_hex`. Writing needs
//! every member spelt out, and passes over keys that it does not know.

mod component;
mod dialogue;
mod element;
mod layout;
mod map_dialogue;
#[cfg(test)]
mod tests;

use asn1::{ParseError, ParseErrorKind};
use serde_json::Value;

use super::member::{self, List, Member};
use super::packing::Binary;
use super::scalar::Integer;
use super::shape::Shape;
use super::{Object, Refusal, generic};
use component::Component;
use dialogue::DialoguePortion;
use element::Tagged;
use layout::{UNSHAPED, kinds, record};

/// The DER octets of a tree.
pub(crate) fn write(tree: &Value) -> Result<Vec<u8>, Refusal> {
    let message: Message = member::from_value(tree)?;
    check_transaction_ids(tree)?;
    Ok(asn1::write_single(&message)?)
}

/// The tree of DER octets.
pub(crate) fn read(octets: &[u8]) -> Result<Value, Refusal> {
    generic::read(octets)?;
    let message: Message = asn1::parse_single(octets).map_err(judge)?;
    let tree = member::to_value(&message)?;
    check_transaction_ids(&tree)?;
    Ok(tree)
}

/// Tells a broken message from one that may only be spelt as DER forbids.
fn judge(error: ParseError) -> Refusal {
    let may_be_ber = match error.kind() {
        // The constructed forms of the transaction ids and the protocol version.
        ParseErrorKind::UnexpectedTag { actual } => {
            matches!(actual.as_u8(), Some(0x68 | 0x69 | 0xa0))
        }
        // Padded integers and unused bits that are not zero are among these.
        ParseErrorKind::InvalidValue | ParseErrorKind::OidTooLong => true,
        _ => false,
    };
    if may_be_ber {
        Refusal::outside(format!("{error:?}"))
    } else {
        Refusal::invalid(format!("{error:?}"))
    }
}

fn check_transaction_ids(tree: &Value) -> Result<(), Refusal> {
    for key in ["otid", "dtid"] {
        if tree[key]
            .as_str()
            .is_some_and(|hex| !(2..=8).contains(&hex.len()))
        {
            return Err(Refusal::invalid("not 1 to 4 octets").within(key));
        }
    }
    Ok(())
}

type OriginatingId = Tagged<0x48, Binary>;
type DestinationId = Tagged<0x49, Binary>;
type ComponentPortion = Tagged<0x6c, List<Component>>;

kinds! {
    enum Message by "type" {
        Unidirectional(Tagged<0x61, Unidirectional>) as "unidirectional",
        Begin(Tagged<0x62, Begin>) as "begin",
        End(Tagged<0x64, End>) as "end",
        Continue(Tagged<0x65, Continue>) as "continue",
        Abort(Tagged<0x67, Abort>) as "abort",
    }
}

record! {
    struct Unidirectional {
        dialogue as "dialogue": Option<DialoguePortion>,
        components as "components": ComponentPortion,
    }
}

record! {
    struct Begin {
        otid as "otid": OriginatingId,
        dialogue as "dialogue": Option<DialoguePortion>,
        components as "components": Option<ComponentPortion>,
    }
}

record! {
    struct End {
        dtid as "dtid": DestinationId,
        dialogue as "dialogue": Option<DialoguePortion>,
        components as "components": Option<ComponentPortion>,
    }
}

record! {
    struct Continue {
        otid as "otid": OriginatingId,
        dtid as "dtid": DestinationId,
        dialogue as "dialogue": Option<DialoguePortion>,
        components as "components": Option<ComponentPortion>,
    }
}

record! {
    struct Abort {
        dtid as "dtid": DestinationId,
        reason as "reason": Option<Reason>,
    }
}

#[derive(asn1::Asn1Read, asn1::Asn1Write)]
enum Reason {
    Provider(Tagged<0x4a, Integer<0, 127>>),
    User(DialoguePortion),
}

impl Member for Reason {
    const SHAPE: &'static Shape = UNSHAPED;

    fn take(object: &Object, _: &str) -> Result<Option<Self>, Refusal> {
        layout::at_most_one(
            Member::take(object, "pAbortCause")?.map(Self::Provider),
            Member::take(object, "dialogue")?.map(Self::User),
        )
    }

    fn show(&self, object: &mut Object, _: &str) -> Result<(), Refusal> {
        match self {
            Self::Provider(cause) => cause.show(object, "pAbortCause"),
            Self::User(portion) => portion.show(object, "dialogue"),
        }
    }
}
