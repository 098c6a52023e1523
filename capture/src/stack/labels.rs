//! Detects which form of routing label and SCCP address a message has.
//!
//! Nothing in a message names its label, so the message is read in each way, and the reading that
//! gives the least cause for doubt wins. A wrong label rarely survives SCCP's pointers and lengths.

use crate::wire::sccp::{Fit, LUDT, LUDTS, UDT, UDTS, Unitdata, XUDT, XUDTS};
use crate::wire::sccp::{doubt, is_all_used, optional_part};
use crate::wire::{Error, Label, Layer, Reason, Route};

/// Chooses a label for each message, since one capture can span several networks.
pub(crate) struct Labels {
    told: Option<Label>,
    /// The last label that gave a convincing reading. It is tried first, and it wins a tie.
    latest: Option<Label>,
}

impl Labels {
    pub fn new(told: Option<Label>) -> Self {
        Self { told, latest: None }
    }

    /// Reads a routing label and the SCCP message after it.
    pub fn read_labelled<'a>(&mut self, octets: &'a [u8]) -> Reading<'a> {
        self.choose(|label| match label.split(octets) {
            Some((route, message)) => read(message, label, Some(route)),
            None => Reading {
                route: None,
                outcome: Err(Layer::Mtp3.damaged(Reason::CutLabel)),
                doubt: doubt::NOT_SCCP,
            },
        })
    }

    /// Reads an SCCP message that came without a label.
    pub fn read_bare<'a>(&mut self, message: &'a [u8], route: Option<Route>) -> Reading<'a> {
        self.choose(|label| read(message, label, route))
    }

    fn choose<'a>(&mut self, read_as: impl Fn(Label) -> Reading<'a>) -> Reading<'a> {
        if let Some(label) = self.told {
            return read_as(label);
        }
        let first = self.latest.unwrap_or(Label::Itu);
        let (mut chosen, mut best) = (first, read_as(first));
        for label in [Label::Itu, Label::Ansi, Label::China, Label::Japan] {
            if best.doubt > 0 && label != first {
                let reading = read_as(label);
                // Damage is no reason to leave a label that has been working.
                let may_win = self.latest.is_none()
                    || reading.doubt < doubt::UNCONVINCING
                    || reading.doubt == doubt::BARE_CONNECTION;
                if may_win && reading.doubt < best.doubt {
                    (chosen, best) = (label, reading);
                }
            }
        }
        if best.doubt < doubt::UNCONVINCING {
            self.latest = Some(chosen);
        } else if best.doubt == doubt::NOT_SCCP && best.outcome.is_ok() {
            best.outcome = Err(Layer::Sccp.damaged(Reason::NoLabelFits));
        }
        best
    }
}

/// A message as it reads with one label.
pub(crate) struct Reading<'a> {
    pub route: Option<Route>,
    /// `None` for a connection-oriented message.
    pub outcome: Result<Option<Unitdata<'a>>, Error>,
    pub doubt: u32,
}

fn read(message: &[u8], label: Label, route: Option<Route>) -> Reading<'_> {
    let too_wide =
        route.is_some_and(|route| (route.opc | route.dpc) >> label.point_code_bits() != 0);
    let mut doubt = if too_wide { doubt::IRREGULAR } else { 0 };
    let outcome = match message.first() {
        Some(&(UDT | UDTS | XUDT..=LUDTS)) => {
            let parsed = Unitdata::parse_weighing(message, label, route, &mut doubt);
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
            Err(Layer::Sccp.damaged(Reason::MessageType))
        }
    };
    Reading {
        route,
        outcome,
        doubt,
    }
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
