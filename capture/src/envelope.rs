//! When and between whom a message travelled, in a form that can be changed and written again.

use std::time::Duration;

use crate::event::Message;
use crate::wire::{Endpoint, Label};

pub(crate) const MAX_DIGITS: usize = 32;

/// All that a frame holds beside its TCAP message.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Envelope {
    pub time: Duration,
    pub calling: Endpoint,
    pub called: Endpoint,
    pub return_cause: Option<u8>,
}

impl Envelope {
    /// A time or a point code that the message lacks is 0.
    pub fn of(message: &Message<'_>) -> Self {
        Self {
            time: message.time.unwrap_or_default(),
            calling: Endpoint::of(message.opc.unwrap_or(0), &message.calling),
            called: Endpoint::of(message.dpc.unwrap_or(0), &message.called),
            return_cause: message.return_cause,
        }
    }

    /// The narrowest form of SCCP address that holds the point codes.
    pub(crate) fn address_form(&self) -> Label {
        let ends = [&self.called, &self.calling];
        let labels = ends.iter().map(|end| end.label);
        let inner = || ends.iter().filter_map(|end| end.point_code);
        let has_nature = ends.iter().any(|end| end.nature_of_address.is_some());
        match labels.chain(inner()).max().unwrap_or(0) {
            // Without a point code the ITU form is read in every network.
            _ if inner().next().is_none() => Label::Itu,
            ..0x4000 => Label::Itu,
            0x4000..0x1_0000 => Label::Japan,
            _ if has_nature => Label::China,
            _ => Label::Ansi,
        }
    }
}
