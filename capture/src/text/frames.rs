//! Text as a capture: each dump or line is a frame, with no link type and no time.

use std::io::Read;

use super::extent::{Extent, measure};
use super::{Error, Messages};
use crate::record::Record;
use crate::stack::outermost::{Outermost, recognise};
use crate::{OpenError, Problem, stack};

/// The layer below TCAP that `octets` start with.
pub(super) fn layer(octets: &[u8]) -> Option<Outermost> {
    recognise(octets).filter(|&layer| layer != Outermost::Tcap)
}

/// Whether `octets` are a frame whose lengths all agree.
pub(super) fn is_whole(octets: &[u8]) -> bool {
    layer(octets).is_some() && stack::is_whole_frame(octets)
}

/// Whether `octets` may be the first rows of a frame. A link's header and the IP header after it
/// take up to 48 octets, and people wrap their rows at 8, 10, 12, 16, 20 or 30.
pub(super) fn may_go_on(octets: &[u8]) -> bool {
    let size = octets.len();
    let is_rows = (8..48).contains(&size) && (size.is_multiple_of(4) || size.is_multiple_of(10));
    match recognise(octets) {
        Some(Outermost::Tcap) => false,
        Some(_) => !stack::is_whole_frame(octets),
        None => is_rows && octets[0] != 0x30,
    }
}

/// Whether `octets` are a frame, or the first row of one, and so not a series of BER messages.
pub(super) fn opens(octets: &[u8]) -> bool {
    let has_ether_type = matches!(octets.get(12..14), Some([0x08 | 0x81, 0] | [0x86, 0xdd]));
    has_ether_type || layer(octets).is_some()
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
