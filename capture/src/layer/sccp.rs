//! SCCP's connectionless messages (Q.713 §4.10, §4.11, §4.18 to §4.21).
//!
//! ```text
//! UDT(S)    type  class or cause        pointers: called calling data
//! XUDT(S)   type  class or cause  hops  pointers: called calling data optional
//! LUDT(S)   as XUDT, with two octets for each pointer and for the data's length
//! ```

use super::{Fit, Route, Segment, Unitdata, little_endian, mtp3::Label, sccp_address};
use crate::{Layer, Problem};

pub(crate) const UDT: u8 = 0x09;
pub(crate) const UDTS: u8 = 0x0a;
const XUDT: u8 = 0x11;
const XUDTS: u8 = 0x12;
pub(crate) const LUDT: u8 = 0x13;
pub(crate) const LUDTS: u8 = 0x14;
const SEGMENTATION: u8 = 0x10;

/// Weights of the signs that a message is being read with the wrong label.
pub(crate) mod doubt {
    /// Legal, but not what most networks send.
    pub const UNUSUAL: u32 = 1;
    /// Against the standard, though still readable.
    pub const IRREGULAR: u32 = 3;
    /// From here on, a reading says nothing about the label.
    pub const UNCONVINCING: u32 = 12;
    /// Unreadable, but it starts just as unitdata does.
    pub const DAMAGED_UNITDATA: u32 = 30;
    /// A connection's message with no length field, which any octets of its size would pass for.
    pub const BARE_CONNECTION: u32 = 35;
    /// Unreadable, with only the type of unitdata.
    pub const DAMAGED: u32 = 40;
    /// Nothing fits.
    pub const NOT_SCCP: u32 = 50;
}

/// A message as it reads with one label.
pub(crate) struct Reading<'a> {
    pub route: Option<Route>,
    /// `None` for a connection-oriented message.
    pub outcome: Result<Option<Unitdata<'a>>, Problem>,
    pub doubt: u32,
}

pub(super) fn read(message: &[u8], label: Label, route: Option<Route>) -> Reading<'_> {
    let too_wide =
        route.is_some_and(|route| (route.opc | route.dpc) >> label.point_code_bits() != 0);
    let mut doubt = if too_wide { doubt::IRREGULAR } else { 0 };
    let outcome = match message.first() {
        Some(&(UDT | UDTS | XUDT..=LUDTS)) => {
            let parsed = unitdata(message, label, route, &mut doubt);
            let damaged = match starts_as_unitdata(message) {
                true => doubt::DAMAGED_UNITDATA,
                false => doubt::DAMAGED,
            };
            match parsed.as_ref().map(|unitdata| unitdata.fit) {
                Ok(Fit::Exact) => {}
                Ok(Fit::Overstated) => doubt += doubt::IRREGULAR,
                // The addresses still tell one label from another.
                Ok(Fit::Cut) => doubt = damaged - doubt::IRREGULAR.saturating_sub(doubt),
                Err(_) => doubt = damaged,
            }
            parsed.map(Some)
        }
        Some(0x01..=0x10) => {
            doubt = connection_doubt(message);
            Ok(None)
        }
        _ => {
            doubt = doubt::NOT_SCCP;
            Err(Layer::Sccp.damaged("the message type is missing or unknown"))
        }
    };
    Reading {
        route,
        outcome,
        doubt,
    }
}

fn unitdata<'a>(
    message: &'a [u8],
    label: Label,
    route: Option<Route>,
    doubt: &mut u32,
) -> Result<Unitdata<'a>, Problem> {
    let (fixed, pointers, width) = match message[0] {
        UDT | UDTS => (2, 3, 1),
        XUDT | XUDTS => (3, 4, 1),
        _ => (3, 4, 2),
    };
    let header = fixed + pointers * width;
    if message.len() < header {
        return Err(Layer::Sccp.damaged("the message ends inside its pointers"));
    }
    // §2.3: a pointer counts from its own most significant octet, and 0 means absent.
    let target = |index: usize| {
        let at = fixed + index * width;
        let pointer = little_endian(&message[at..at + width]) as usize;
        (pointer != 0).then_some(at + width - 1 + pointer)
    };
    let mut used = header;
    // What follows a parameter's length, and that length.
    let mut parameter = |index: usize, length_width: usize| {
        let at = target(index).filter(|&at| at >= header)?;
        let (length, rest) = message.get(at..)?.split_at_checked(length_width)?;
        let length = little_endian(length) as usize;
        used += length_width + length.min(rest.len());
        Some((rest, length))
    };
    let outside = |reason| Layer::Sccp.damaged(reason);
    let mut address = |index| parameter(index, 1).and_then(|(rest, length)| rest.get(..length));
    let called =
        address(0).ok_or_else(|| outside("the called address does not fit the message"))?;
    let calling =
        address(1).ok_or_else(|| outside("the calling address does not fit the message"))?;
    let (rest, length) = parameter(2, width).ok_or_else(|| Layer::Sccp.overrun())?;
    let (data, fit) = match rest.get(..length) {
        Some(data) => (data, Fit::Exact),
        None => (rest, Fit::of_short(rest)),
    };
    let mut segment = None;
    if pointers == 4
        && fit == Fit::Exact
        && let Some(at) = target(3)
    {
        let part = message.get(at..).filter(|_| at >= header);
        let length = part.and_then(|part| optional_part(part, &mut segment));
        used += length.ok_or(outside("the optional part does not fit the message"))?;
    }
    if !is_all_used(message, used) {
        *doubt += 2 * doubt::IRREGULAR;
    }
    let returned = matches!(message[0], UDTS | XUDTS | LUDTS);
    if !returned && message[1] & 0x7e != 0 {
        *doubt += doubt::IRREGULAR;
    }
    Ok(Unitdata {
        called: sccp_address::parse(called, label, route.map(|route| route.dpc), doubt)?,
        calling: sccp_address::parse(calling, label, route.map(|route| route.opc), doubt)?,
        return_cause: returned.then_some(message[1]),
        segment,
        data,
        fit,
    })
}

/// Finds the segmentation parameter (§3.17), and returns the length of the whole part.
fn optional_part(part: &[u8], segment: &mut Option<Segment>) -> Option<usize> {
    let mut rest = part;
    loop {
        match rest {
            [] => return Some(part.len()),
            [0, after @ ..] => return Some(part.len() - after.len()),
            [name, length, after @ ..] => {
                let value;
                (value, rest) = after.split_at_checked((*length).into())?;
                if *name == SEGMENTATION {
                    let [count, a, b, c] = *value.first_chunk()?;
                    let (first, remaining) = (count & 0x80 != 0, count & 0x0f);
                    *segment = Some(Segment {
                        first,
                        remaining,
                        reference: [a, b, c],
                    });
                }
            }
            [_] => return None,
        }
    }
}

/// MTP2's two check octets may follow a message.
fn is_all_used(message: &[u8], used: usize) -> bool {
    (used..=used + 2).contains(&message.len())
}

/// Whether the first pointer, if it is there, leads to just after the last.
pub(super) fn starts_as_unitdata(message: &[u8]) -> bool {
    matches!(
        message,
        [_] | [_, _]
            | [UDT | UDTS, _, 3, ..]
            | [XUDT | XUDTS, _, _, 4, ..]
            | [LUDT | LUDTS, _, _, 7, ..]
    )
}

/// How well a connection-oriented message has its type's layout (§4.2 to §4.17).
fn connection_doubt(message: &[u8]) -> u32 {
    let fixed = match message[0] {
        0x0b | 0x0c => 3,
        0x01 | 0x03 | 0x06 | 0x0f => 4,
        0x07 | 0x08 => 5,
        0x05 | 0x0e => 6,
        0x02 | 0x04 | 0x0d => 7,
        _ => 10,
    };
    let Some(rest) = message.get(1 + fixed..) else {
        return doubt::NOT_SCCP;
    };
    let ends_with_options = |at: usize| {
        let length = rest
            .get(at..)
            .and_then(|part| optional_part(part, &mut None));
        length.is_some_and(|length| is_all_used(rest, at + length))
    };
    let fits = match (message[0], rest) {
        (0x01, &[2, 0, length, ..]) => is_all_used(rest, 3 + usize::from(length)),
        (0x01, &[2, pointer, ..]) => ends_with_options(1 + usize::from(pointer)),
        (0x02..=0x04 | 0x0d | 0x0f, [0, ..]) => is_all_used(rest, 1),
        (0x02..=0x04 | 0x0d | 0x0f, [1, ..]) => ends_with_options(1),
        (0x06 | 0x07 | 0x0b, &[1, length, ..]) => is_all_used(rest, 2 + usize::from(length)),
        (0x05 | 0x08 | 0x0c..=0x10, _) => is_all_used(rest, 0),
        _ => false,
    };
    match (fits, message[0]) {
        (false, _) => doubt::NOT_SCCP,
        (true, 0x01 | 0x06 | 0x07 | 0x0b) => doubt::IRREGULAR,
        (true, _) => doubt::BARE_CONNECTION,
    }
}
