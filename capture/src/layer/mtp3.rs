//! MTP3 routing labels, and the detection of which one a network uses.
//!
//! | Label | Octets | Layout, least significant bit first |
//! |---|---|---|
//! | ITU (Q.704 §2.2) | 4 | DPC 14, OPC 14, SLS 4 |
//! | Japan (JT-Q704) | 5 | DPC 16, OPC 16, SLS 4, spare 4 |
//! | ANSI (T1.111.4), China (GF 001-9001) | 7 | DPC 24, OPC 24, SLS 8 |
//!
//! Nothing in a message names its label, so the message is read in each way, and the reading that
//! gives the least cause for doubt wins. A wrong label rarely survives SCCP's pointers and lengths.

use super::sccp::{self, Reading, doubt};
use super::{Route, little_endian};
use crate::Layer;

/// The service indicator of SCCP.
pub(crate) const SCCP: u8 = 3;

/// The national form of MTP3, which also sets the form of SCCP addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Label {
    /// 14-bit point codes.
    Itu,
    /// 24-bit point codes, and addresses of its own.
    Ansi,
    /// 24-bit point codes.
    China,
    /// 16-bit point codes.
    Japan,
}

impl Label {
    pub(crate) fn point_code_bits(self) -> u32 {
        match self {
            Self::Itu => 14,
            Self::Japan => 16,
            Self::Ansi | Self::China => 24,
        }
    }

    fn split(self, octets: &[u8]) -> Option<(Route, &[u8])> {
        let width = self.point_code_bits() as usize / 8;
        if self == Self::Itu {
            let (label, rest) = octets.split_at_checked(4)?;
            let bits = little_endian(label);
            return Some((
                Route {
                    dpc: bits & 0x3fff,
                    opc: (bits >> 14) & 0x3fff,
                },
                rest,
            ));
        }
        let (label, rest) = octets.split_at_checked(2 * width + 1)?;
        let (dpc, opc) = (
            little_endian(&label[..width]),
            little_endian(&label[width..2 * width]),
        );
        Some((Route { opc, dpc }, rest))
    }
}

/// Chooses a label for each message, since one capture can span several networks.
pub(crate) struct Labels {
    told: Option<Label>,
    /// The last that gave a convincing reading. It is tried first, and it wins a tie.
    latest: Option<Label>,
}

impl Labels {
    pub fn new(told: Option<Label>) -> Self {
        Self { told, latest: None }
    }

    /// Reads a routing label and the SCCP message after it.
    pub fn read_labelled<'a>(&mut self, octets: &'a [u8]) -> Reading<'a> {
        self.choose(|label| match label.split(octets) {
            Some((route, message)) => sccp::read(message, label, Some(route)),
            None => Reading {
                route: None,
                outcome: Err(Layer::Mtp3.damaged("the message ends inside its routing label")),
                doubt: doubt::NOT_SCCP,
            },
        })
    }

    /// Reads an SCCP message that came without a label.
    pub fn read_bare<'a>(&mut self, message: &'a [u8], route: Option<Route>) -> Reading<'a> {
        self.choose(|label| sccp::read(message, label, route))
    }

    fn choose<'a>(&mut self, read: impl Fn(Label) -> Reading<'a>) -> Reading<'a> {
        if let Some(label) = self.told {
            return read(label);
        }
        let first = self.latest.unwrap_or(Label::Itu);
        let (mut chosen, mut best) = (first, read(first));
        for label in [Label::Itu, Label::Ansi, Label::China, Label::Japan] {
            if best.doubt > 0 && label != first {
                let reading = read(label);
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
            best.outcome =
                Err(Layer::Sccp.damaged("the message is malformed with any routing label"));
        }
        best
    }
}
