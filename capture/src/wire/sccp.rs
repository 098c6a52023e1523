//! SCCP's connectionless messages (Q.713 §4.10, §4.11, §4.18 to §4.21).
//!
//! ```text
//! UDT(S)    type  class or cause        pointers: called calling data
//! XUDT(S)   type  class or cause  hops  pointers: called calling data optional
//! LUDT(S)   as XUDT, with two octets for each pointer and for the data's length
//! ```

use super::{Address, EmitError, Error, Label, Layer, Reason, Route, little_endian, sccp_address};
use sigcodec::ber::Header;

pub(crate) const UDT: u8 = 0x09;
pub(crate) const UDTS: u8 = 0x0a;
pub(crate) const XUDT: u8 = 0x11;
pub(crate) const XUDTS: u8 = 0x12;
pub(crate) const LUDT: u8 = 0x13;
pub(crate) const LUDTS: u8 = 0x14;
const SEGMENTATION: u8 = 0x10;
/// The hop counter of a new message (§3.18).
const HOPS: u8 = 15;
/// What MTP3 carries in a signal unit of 272 octets, after an ITU routing label (Q.703 §2.3.8).
pub const MOST_NARROWBAND: usize = 268;
/// A message has at most this many segments (§3.17).
const MOST_SEGMENTS: usize = 16;

/// What a return cause means (§3.12).
pub fn return_cause_name(cause: u8) -> Option<&'static str> {
    const NAMES: [&str; 15] = [
        "no translation for an address of such nature",
        "no translation for this specific address",
        "subsystem congestion",
        "subsystem failure",
        "unequipped user",
        "MTP failure",
        "network congestion",
        "unqualified",
        "error in message transport",
        "error in local processing",
        "destination cannot perform reassembly",
        "SCCP failure",
        "hop counter violation",
        "segmentation not supported",
        "segmentation failure",
    ];
    NAMES.get(usize::from(cause)).copied()
}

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

/// A connectionless message of SCCP or SUA, or one segment of one.
#[derive(Clone, Copy, Debug)]
pub struct Unitdata<'a> {
    pub calling: Address<'a>,
    pub called: Address<'a>,
    /// Protocol class 1, and not 0 (§3.6).
    pub in_sequence: bool,
    /// The network is asked to return the message if it cannot deliver it.
    pub return_on_error: bool,
    /// Why the network returned the message (§3.12), if it did.
    pub return_cause: Option<u8>,
    pub segment: Option<Segment>,
    pub data: &'a [u8],
    pub(crate) fit: Fit,
}

/// The segmentation parameter (§3.17).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    pub first: bool,
    pub remaining: u8,
    pub reference: [u8; 3],
}

/// The type to emit. A message with a return cause gets the service form: UDTS, XUDTS or LUDTS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Udt,
    Xudt,
    Ludt,
}

impl Form {
    /// The octets before the pointers, the number of pointers, and the width of each.
    fn layout(self) -> (usize, usize, usize) {
        match self {
            Self::Udt => (2, 3, 1),
            Self::Xudt => (3, 4, 1),
            Self::Ludt => (3, 4, 2),
        }
    }
}

/// How the data agrees with its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Exact,
    /// The length is too large, but the data is a whole element of BER.
    Overstated,
    Cut,
}

impl Fit {
    /// Judges data that is shorter than its length says.
    pub(super) fn of_short(data: &[u8]) -> Self {
        let is_whole = Header::read(data).is_ok_and(|header| match header.length {
            Some(length) => header.constructed && length == data.len() - header.size,
            None => data.ends_with(&[0, 0]),
        });
        if is_whole {
            Self::Overstated
        } else {
            Self::Cut
        }
    }
}

impl<'a> Unitdata<'a> {
    /// A message of class 1 that is returned on error.
    pub fn new(calling: Address<'a>, called: Address<'a>, data: &'a [u8]) -> Self {
        Self {
            calling,
            called,
            in_sequence: true,
            return_on_error: true,
            return_cause: None,
            segment: None,
            data,
            fit: Fit::Exact,
        }
    }

    /// Parses a message whose addresses have the form of `label`. A connection-oriented message
    /// gives [`Reason::MessageType`].
    pub fn parse(message: &'a [u8], label: Label) -> Result<Self, Error> {
        let unitdata = Self::parse_weighing(message, label, None, &mut 0)?;
        match unitdata.fit {
            Fit::Exact => Ok(unitdata),
            _ => Err(Layer::Sccp.overrun()),
        }
    }

    /// The protocol class octet (§3.6).
    pub(super) fn class(&self) -> u8 {
        u8::from(self.return_on_error) << 7 | u8::from(self.in_sequence)
    }

    /// Whether this is a message of SCCP management, which has subsystem number 1 (§5.1).
    pub fn is_management(&self) -> bool {
        self.called.ssn == Some(1)
    }

    /// Parses a message of a connectionless type. It accepts data that is cut, and adds to `doubt`
    /// whatever suggests that `label` is the wrong one.
    pub(crate) fn parse_weighing(
        message: &'a [u8],
        label: Label,
        route: Option<Route>,
        doubt: &mut u32,
    ) -> Result<Self, Error> {
        let form = match message.first() {
            Some(&(UDT | UDTS)) => Form::Udt,
            Some(&(XUDT | XUDTS)) => Form::Xudt,
            Some(&(LUDT | LUDTS)) => Form::Ludt,
            _ => return Err(Layer::Sccp.damaged(Reason::MessageType)),
        };
        let (fixed, pointers, width) = form.layout();
        let header = fixed + pointers * width;
        if message.len() < header {
            return Err(Layer::Sccp.damaged(Reason::CutPointers));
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
        let called = address(0).ok_or_else(|| outside(Reason::CalledLength))?;
        let calling = address(1).ok_or_else(|| outside(Reason::CallingLength))?;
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
            used += length.ok_or(outside(Reason::OptionalLength))?;
        }
        if !is_all_used(message, used) {
            *doubt += 2 * doubt::IRREGULAR;
        }
        let returned = matches!(message[0], UDTS | XUDTS | LUDTS);
        if !returned && message[1] & 0x7e != 0 {
            *doubt += doubt::IRREGULAR;
        }
        Ok(Self {
            called: sccp_address::parse(called, label, route.map(|route| route.dpc), doubt)?,
            calling: sccp_address::parse(calling, label, route.map(|route| route.opc), doubt)?,
            return_cause: returned.then_some(message[1]),
            in_sequence: !returned && message[1] & 0x0f == 1,
            return_on_error: !returned && message[1] & 0x80 != 0,
            segment,
            data,
            fit,
        })
    }

    /// Appends the message. A UDT has no place for [`segment`](Self::segment).
    pub fn emit(&self, form: Form, label: Label, out: &mut Vec<u8>) -> Result<(), EmitError> {
        let start = out.len();
        self.append(form, label, out)
            .inspect_err(|_| out.truncate(start))
    }

    fn append(&self, form: Form, label: Label, out: &mut Vec<u8>) -> Result<(), EmitError> {
        let (fixed, pointers, width) = form.layout();
        let kind = match form {
            Form::Udt => UDT,
            Form::Xudt => XUDT,
            Form::Ludt => LUDT,
        };
        // Segments must stay in order, so their own parameter holds the class that was asked for.
        let segment = self.segment.filter(|_| form != Form::Udt);
        let opening = match self.return_cause {
            None => [kind, self.class() | u8::from(segment.is_some()), HOPS],
            Some(cause) => [kind + 1, cause, HOPS],
        };
        out.extend_from_slice(&opening[..fixed]);
        let first_pointer = out.len();
        out.resize(first_pointer + pointers * width, 0);
        let field = |number: usize| match number >> (8 * width) {
            0 => Ok(number.to_le_bytes()),
            _ => Err(EmitError::TooLong(self.data.len())),
        };
        let point_to_end = |index: usize, out: &mut Vec<u8>| {
            let at = first_pointer + index * width;
            let pointer = field(out.len() - (at + width - 1))?;
            out[at..at + width].copy_from_slice(&pointer[..width]);
            Ok(())
        };
        point_to_end(0, out)?;
        sccp_address::emit(&self.called, label, out)?;
        point_to_end(1, out)?;
        sccp_address::emit(&self.calling, label, out)?;
        point_to_end(2, out)?;
        out.extend_from_slice(&field(self.data.len())?[..width]);
        out.extend_from_slice(self.data);
        if let Some(Segment {
            first,
            remaining,
            reference: [a, b, c],
        }) = segment
        {
            point_to_end(3, out)?;
            let count = u8::from(first) << 7 | u8::from(self.in_sequence) << 6 | remaining & 0x0f;
            out.extend([SEGMENTATION, 4, count, a, b, c, 0]);
        }
        Ok(())
    }

    /// Gives `send` one UDT, or the XUDT segments of a message that would be longer than
    /// [`MOST_NARROWBAND`] (Q.714 §4.1.1.1). `reference` should differ from that of the sender's
    /// recent messages, and only its lowest 24 bits count. `scratch` is overwritten.
    pub fn emit_narrowband(
        &self,
        label: Label,
        reference: u32,
        scratch: &mut Vec<u8>,
        mut send: impl FnMut(&[u8]),
    ) -> Result<(), EmitError> {
        scratch.clear();
        if self.emit(Form::Udt, label, scratch).is_ok() && scratch.len() <= MOST_NARROWBAND {
            send(scratch);
            return Ok(());
        }
        let [a, b, c, _] = reference.to_le_bytes();
        let emit_segment = |data, first, remaining, scratch: &mut Vec<u8>| {
            let segment = Some(Segment {
                first,
                remaining,
                reference: [a, b, c],
            });
            // Only the first segment is worth returning (Q.714 §4.1.1.1.3).
            let return_on_error = self.return_on_error && first;
            scratch.clear();
            Self {
                data,
                segment,
                return_on_error,
                ..*self
            }
            .emit(Form::Xudt, label, scratch)
        };
        emit_segment(&[], true, 0, scratch)?;
        // The pointer to the optional part has one octet, and must reach past the data.
        let reach = usize::from(u8::MAX - scratch[6]);
        let room = MOST_NARROWBAND.saturating_sub(scratch.len()).min(reach);
        if self.data.len() > room * MOST_SEGMENTS || room == 0 {
            return Err(EmitError::TooLong(self.data.len()));
        }
        let count = self.data.len().div_ceil(room);
        for (index, data) in self.data.chunks(room).enumerate() {
            emit_segment(data, index == 0, (count - 1 - index) as u8, scratch)?;
            send(scratch);
        }
        Ok(())
    }
}

/// Finds the segmentation parameter (§3.17), and returns the length of the whole part.
pub(crate) fn optional_part(part: &[u8], segment: &mut Option<Segment>) -> Option<usize> {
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
pub(crate) fn is_all_used(message: &[u8], used: usize) -> bool {
    (used..=used + 2).contains(&message.len())
}
