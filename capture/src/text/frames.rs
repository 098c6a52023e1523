//! Text as a capture: each dump or line is a frame, with no link type and no time.

use std::io::Read;

use sigcodec::{Catalogue, Options, tcap};

use super::extent::{Extent, measure};
use super::{Error, Messages};
use crate::record::Record;
use crate::stack::outermost::{Outermost, recognise};
use crate::{OpenError, Problem, stack};

/// The link type that pcap has for SCTP.
const SCTP: u16 = 248;

/// The layer below TCAP that `octets` start with.
pub(super) fn layer(octets: &[u8]) -> Option<Outermost> {
    recognise(octets).filter(|&layer| layer != Outermost::Tcap)
}

/// Whether `octets` are a frame whose lengths all agree.
pub(super) fn is_whole(octets: &[u8]) -> bool {
    layer(octets).is_some() && stack::is_whole_frame(octets)
}

/// How many zeros would bring a whole frame to the multiple of four that SCTP and SIGTRAN fill.
pub(super) fn missing_padding(frame: &[u8]) -> usize {
    match layer(frame) {
        Some(Outermost::Sigtran(_) | Outermost::Link(SCTP, _)) => frame.len().wrapping_neg() % 4,
        _ => 0,
    }
}

/// Whether `octets` may be the first rows of a frame. A link's header and the IP header after it
/// take up to 48 octets before they show a layer.
pub(super) fn may_go_on(octets: &[u8]) -> bool {
    match recognise(octets) {
        Some(Outermost::Tcap) => false,
        Some(_) => !stack::is_whole_frame(octets),
        None => octets.len() < 48 && (octets.first() != Some(&0x30) || has_ether_type(octets)),
    }
}

/// Whether `octets`, which are one BER element, may also be the first row of a frame. SCCP's
/// `09 00` is such a row. The usual tags of messages start no frame but an Ethernet one.
pub(super) fn may_be_first_row(octets: &[u8]) -> bool {
    let is_usual = matches!(octets, [0x04 | 0x30 | 0x61..=0x6c | 0xa0..=0xbf, ..]);
    !is_usual || (octets.len() < 24 && has_ether_type(octets))
}

/// Whether `octets` are a frame, or the first row of one, and so not a series of BER messages.
pub(super) fn opens(octets: &[u8]) -> bool {
    has_ether_type(octets) || layer(octets).is_some()
}

/// Whether both start as TCAP does, or as the same lower layer.
pub(super) fn are_alike(one: &[u8], other: &[u8]) -> bool {
    recognise(one).is_some_and(|layer| recognise(other) == Some(layer))
}

/// Whether `octets` are a TCAP message with no fault. Rows of two messages can pass for one that
/// lenient decoding takes.
pub(super) fn is_faultless(octets: &[u8]) -> bool {
    let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    codec.decode(octets, None).is_ok()
}

/// Whether such a message stands anywhere in `frame`.
pub(super) fn holds_message(frame: &[u8]) -> bool {
    let mut rests = (0..frame.len()).map(|start| &frame[start..]);
    rests.any(|rest| {
        (0x61..=0x67).contains(&rest[0])
            && matches!(measure(rest), Extent::Whole(size) if is_faultless(&rest[..size]))
    })
}

fn has_ether_type(octets: &[u8]) -> bool {
    matches!(octets.get(12..14), Some([0x08 | 0x81, 0] | [0x86, 0xdd]))
}

pub(crate) struct Frames<R> {
    messages: Messages<R>,
    frame: Vec<u8>,
    /// The first frame has been read to know the format, and is still to be given.
    holds_first: bool,
    has_ended: bool,
}

impl<R: Read> Frames<R> {
    /// Takes the input for text if its first octets in any notation are of a known layer.
    pub fn open(input: R) -> Result<Self, OpenError> {
        let refusal = |error| match error {
            Error::Io(error) => OpenError::Io(error),
            _ => OpenError::Format,
        };
        let mut messages = Messages::among_prose(input).map_err(refusal)?;
        let first = messages.read(&is_good).map_err(refusal)?;
        let first = first.and_then(|item| item.content.ok().filter(|octets| is_known(octets)));
        Ok(Self {
            frame: first.ok_or(OpenError::Format)?.to_vec(),
            messages,
            holds_first: true,
            has_ended: false,
        })
    }

    pub fn next(&mut self) -> Record<'_> {
        if std::mem::take(&mut self.holds_first) {
            return Record::Untyped(&self.frame);
        }
        if self.has_ended {
            return Record::End;
        }
        match self.messages.read(&is_good) {
            Ok(Some(item)) => match item.content {
                Ok(octets) => Record::Untyped(octets),
                Err(problem) => {
                    Record::DamagedFrame(Problem::Text(format!("{}: {problem}", item.place)))
                }
            },
            Ok(None) => Record::End,
            Err(error) => {
                self.has_ended = true;
                Record::Fault(Problem::Input(error.to_string()))
            }
        }
    }
}

/// Whether `octets` start as TCAP or as a layer below it does.
pub(super) fn is_known(octets: &[u8]) -> bool {
    recognise(octets).is_some()
}

fn is_good(octets: &[u8]) -> bool {
    match recognise(octets) {
        Some(Outermost::Tcap) => measure(octets) == Extent::Whole(octets.len()),
        layer => layer.is_some() && stack::is_whole_frame(octets),
    }
}
