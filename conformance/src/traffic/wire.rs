//! The octets of a call's messages, written without the codec.
//!
//! The tags are those of Q.773 and TS 29.078, which INAP shares for the members used here.

use sigcodec::schema::{Kind, Member};
use sigcodec::{Family, Variant, tcap};

use super::map;
use super::vendor::Vendor;
use crate::ber::push_length;

pub const INITIAL_DP: u8 = 0;
pub const ASSIST_REQUEST: u8 = 16;
pub const DISCONNECT_RESOURCE: u8 = 18;
pub const CONNECT_RESOURCE: u8 = 19;
pub const CONNECT: u8 = 20;
pub const RELEASE: u8 = 22;
pub const REQUEST_EVENTS: u8 = 23;
pub const EVENT_REPORT: u8 = 24;
pub const CONTINUE: u8 = 31;
pub const CALL_ATTEMPT: u8 = 32;
pub const RESET_TIMER: u8 = 33;
pub const FURNISH: u8 = 34;
pub const APPLY_CHARGING: u8 = 35;
pub const CHARGING_REPORT: u8 = 36;
pub const INFORMATION_REPORT: u8 = 44;
pub const INFORMATION_REQUEST: u8 = 45;
pub const PLAY: u8 = 47;
pub const PROMPT: u8 = 48;
pub const RESOURCE_REPORT: u8 = 49;
pub const CANCEL: u8 = 53;
pub const ACTIVITY_TEST: u8 = 55;
pub const CONTINUE_WITH_ARGUMENT: u8 = 88;
pub const DISCONNECT_LEG: u8 = 90;
pub const MOVE_LEG: u8 = 93;
pub const SPLIT_LEG: u8 = 95;

pub const IMPROPER_CALLER_RESPONSE: u8 = 4;
pub const MISSING_CUSTOMER_RECORD: u8 = 6;
pub const UNEXPECTED_DATA_VALUE: u8 = 15;

/// What the model must know of a variant to write its calls.
#[derive(Clone, Debug)]
pub struct Dialect<'c> {
    pub variant: &'c Variant,
    pub is_camel: bool,
    pub is_map: bool,
    pub vendor: Vendor<'c>,
    /// The context of a call.
    pub context: Vec<u8>,
    /// The values of EventTypeBCSM.
    pub events: Vec<i64>,
    /// Whether a charging report can say that the call was released at the end of its period.
    pub marks_expiry: bool,
    /// `releaseIfdurationExceeded`, which became a BOOLEAN in phase 3.
    pub release_at_expiry: Vec<u8>,
    /// The argument that reports the end of an announcement.
    pub announcement_complete: Vec<u8>,
}

fn find<'a>(member: Member<'a>, part_of_name: &str, depth: u8) -> Option<Member<'a>> {
    if member.name().contains(part_of_name) {
        return Some(member);
    }
    let depth = depth.checked_sub(1)?;
    member
        .members()
        .find_map(|member| find(member, part_of_name, depth))
}

impl<'c> Dialect<'c> {
    /// None if the variant neither controls calls nor is one of MAP.
    pub fn of(variant: &'c Variant) -> Option<Self> {
        if variant.family()? == Family::Map {
            variant.operation(map::ROUTING_FOR_SM.into())?;
            return Some(Self {
                variant,
                is_camel: false,
                is_map: true,
                vendor: Vendor::of(variant),
                context: Vec::new(),
                events: Vec::new(),
                marks_expiry: false,
                release_at_expiry: Vec::new(),
                announcement_complete: Vec::new(),
            });
        }
        let member =
            |code: u8, name| find(variant.operation(code.into())?.argument()?.root(), name, 3);
        let basic = [
            INITIAL_DP,
            CONNECT,
            RELEASE,
            REQUEST_EVENTS,
            CONTINUE,
            ACTIVITY_TEST,
        ];
        basic
            .iter()
            .try_for_each(|&code| variant.operation(code.into()).map(drop))?;
        let events = member(EVENT_REPORT, "eventTypeBCSM")?.named_values();
        Some(Self {
            variant,
            is_camel: variant.family()? == Family::Camel,
            is_map: false,
            vendor: Vendor::of(variant),
            context: identifier(&tcap::usual_context(variant, Some(INITIAL_DP.into()))?)?,
            events: events.map(|(_, number)| number).collect(),
            marks_expiry: member(CHARGING_REPORT, "AtTcpExpiry").is_some(),
            release_at_expiry: match member(APPLY_CHARGING, "releaseIfduration").map(Member::kind) {
                Some(Kind::Boolean) => tlv(0x81, &[&[0xff]]),
                _ => tlv(0xa1, &[]),
            },
            announcement_complete: match member(RESOURCE_REPORT, "allAnnouncementsComplete") {
                Some(_) => tlv(0x9f32, &[]),
                None => tlv(0x05, &[]),
            },
        })
    }

    pub fn has(&self, code: u8) -> bool {
        self.variant.operation(code.into()).is_some()
    }
}

/// An element with a tag of one or two octets.
pub fn tlv(tag: u16, contents: &[&[u8]]) -> Vec<u8> {
    let length: usize = contents.iter().map(|part| part.len()).sum();
    let mut element = Vec::with_capacity(length + 5);
    element.extend(&tag.to_be_bytes()[usize::from(tag < 0x100)..]);
    push_length(length as u128, 0, &mut element);
    contents.iter().for_each(|part| element.extend(*part));
    element
}

pub fn integer(tag: u16, value: u64) -> Vec<u8> {
    let octets = value.to_be_bytes();
    let skipped = (value.leading_zeros().saturating_sub(1) / 8) as usize;
    tlv(tag, &[&octets[skipped..]])
}

/// An optional member.
pub fn when(is_present: bool, element: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
    if is_present { element() } else { Vec::new() }
}

pub fn identifier(dotted: &str) -> Option<Vec<u8>> {
    asn1::write_single(&asn1::ObjectIdentifier::from_string(dotted)?).ok()
}

/// A number after its leading octets: two digits an octet, the first in the low half.
pub fn digits(tag: u16, leading: &[u8], digits: &str) -> Vec<u8> {
    let pair = |pair: &[u8]| pair[0] & 0xf | pair.get(1).map_or(0xf0, |second| second << 4);
    tlv(
        tag,
        &[
            leading,
            &Vec::from_iter(digits.as_bytes().chunks(2).map(pair)),
        ],
    )
}

pub fn cause(tag: u16, value: u8) -> Vec<u8> {
    tlv(tag, &[&[0x80, 0x80 | value]])
}

/// A LegID as the service writes it.
pub fn sending(tag: u16, leg: u8) -> Vec<u8> {
    tlv(tag, &[&[0x80, 1, leg]])
}

/// A LegID as the switch writes it.
pub fn receiving(tag: u16, leg: u8) -> Vec<u8> {
    tlv(tag, &[&[0x81, 1, leg]])
}

pub fn invoke(id: u8, linked: Option<u8>, code: u8, argument: &[u8]) -> Vec<u8> {
    let linked = linked.map_or(Vec::new(), |id| vec![0x80, 1, id]);
    tlv(0xa1, &[&[2, 1, id], &linked, &[2, 1, code], argument])
}

pub fn empty_result(id: u8) -> Vec<u8> {
    tlv(0xa2, &[&[2, 1, id]])
}

/// The digits that a prompt collected, in a last result (`0xa2`) or an earlier segment (`0xa7`).
pub fn collected(tag: u16, id: u8) -> Vec<u8> {
    let result = tlv(0x30, &[&[2, 1, PROMPT], &digits(0x80, &[0], "1234")]);
    tlv(tag, &[&[2, 1, id], &result])
}

pub fn error(id: u8, code: u8) -> Vec<u8> {
    tlv(0xa3, &[&[2, 1, id, 2, 1, code]])
}

/// A reject for lack of resources.
pub fn reject(id: u8) -> Vec<u8> {
    tlv(0xa4, &[&[2, 1, id, 0x81, 1, 3]])
}

fn portion(pdu: &[u8]) -> Vec<u8> {
    const SYNTAX: [u8; 9] = [0x06, 0x07, 0x00, 0x11, 0x86, 0x05, 0x01, 0x01, 0x01];
    tlv(0x6b, &[&tlv(0x28, &[&SYNTAX, &tlv(0xa0, &[pdu])])])
}

const VERSION_1: [u8; 4] = [0x80, 2, 0x07, 0x80];

pub fn request(context: &[u8]) -> Vec<u8> {
    request_with(context, &[])
}

pub fn request_with(context: &[u8], user_information: &[u8]) -> Vec<u8> {
    portion(&tlv(
        0x60,
        &[&VERSION_1, &tlv(0xa1, &[context]), user_information],
    ))
}

pub fn response(context: &[u8], accepts: bool) -> Vec<u8> {
    // A refusal says that the context is not supported.
    let [result, diagnostic] = if accepts { [0, 0] } else { [1, 2] };
    let outcome = [0xa2, 3, 2, 1, result, 0xa3, 5, 0xa1, 3, 2, 1, diagnostic];
    portion(&tlv(0x61, &[&VERSION_1, &tlv(0xa1, &[context]), &outcome]))
}

pub fn user_abort() -> Vec<u8> {
    portion(&[0x64, 3, 0x80, 1, 0])
}

/// The cause of an Abort that answers a message for an unknown transaction.
pub const UNKNOWN_TRANSACTION: [u8; 3] = [0x4a, 1, 1];
