//! MTP3 routing labels.
//!
//! | Label | Octets | Layout, least significant bit first |
//! |---|---|---|
//! | ITU (Q.704 §2.2) | 4 | DPC 14, OPC 14, SLS 4 |
//! | Japan (JT-Q704) | 5 | DPC 16, OPC 16, SLS 4, spare 4 |
//! | ANSI (T1.111.4), China (GF 001-9001) | 7 | DPC 24, OPC 24, SLS 8 |

use super::little_endian;

/// The point codes of a routing label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Route {
    pub opc: u32,
    pub dpc: u32,
}

/// The service indicator of SCCP.
pub(crate) const SCCP: u8 = 3;
pub(crate) const ISUP: u8 = 5;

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

    /// Parses a routing label, and returns what follows it too.
    pub(crate) fn split(self, octets: &[u8]) -> Option<(Route, &[u8])> {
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
