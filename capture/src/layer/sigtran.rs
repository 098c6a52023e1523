//! The adaptation layers: M2UA (RFC 3331), M2PA (RFC 4165), M3UA (RFC 4666) and SUA (RFC 3868).
//!
//! They share a header of version, spare, class, type and length, and each carries its traffic in a
//! message class of its own. So the class tells them apart, on any port.

use super::{Route, Unitdata, be16, be32, mtp3, sua};
use crate::event::Overruns;
use crate::{Layer, Problem};

const HEADER: usize = 8;
/// No SCTP packet is this long, so a length that overruns by more is no length at all.
const MOST_OVERRUN: usize = 1 << 16;

pub(crate) enum Carried<'a> {
    Mtp3(&'a [u8]),
    Sccp(Route, &'a [u8]),
    Sua(Unitdata<'a>),
    Other,
}

/// Whether a user message of unknown protocol has exactly the shared header.
pub(crate) fn is_recognised(octets: &[u8]) -> bool {
    let mut overruns = Overruns::default();
    matches!(octets, [1, 0, ..])
        && matches!(split(octets, &mut overruns), Ok((_, [])))
        && overruns.is_empty()
}

/// The first message, and what follows it.
pub(crate) fn split<'a>(
    octets: &'a [u8],
    overruns: &mut Overruns,
) -> Result<(&'a [u8], &'a [u8]), Problem> {
    let length =
        be32(octets, 4).ok_or(Layer::Sigtran.damaged("the message ends inside its header"))?;
    if octets[0] != 1 {
        return Err(Layer::Sigtran.damaged("the version is not 1"));
    }
    // Senders differ on whether the last padding is counted, and on whether it is sent.
    let length = length as usize;
    if length < HEADER || length > octets.len() + MOST_OVERRUN {
        return Err(Layer::Sigtran.overrun());
    }
    if length > octets.len().next_multiple_of(4) {
        overruns.add(Layer::Sigtran);
        return Ok((octets, &[]));
    }
    let rest = octets.get(length.next_multiple_of(4)..).unwrap_or_default();
    Ok((&octets[..length.min(octets.len())], rest))
}

pub(crate) fn parse<'a>(
    message: &'a [u8],
    overruns: &mut Overruns,
) -> Result<Carried<'a>, Problem> {
    match message.split_first_chunk::<HEADER>() {
        Some(([_, _, 1, 1, ..], body)) => m3ua(body, overruns),
        Some(([_, _, 6, 1, ..], body)) => m2ua(body, overruns),
        Some(([_, _, 7, kind @ (1 | 2), ..], body)) => sua::parse(body, *kind == 2),
        Some(([_, _, 11, 1, ..], body)) => m2pa(body),
        _ => Ok(Carried::Other),
    }
}

fn m3ua<'a>(body: &'a [u8], overruns: &mut Overruns) -> Result<Carried<'a>, Problem> {
    for parameter in parameters(body, Layer::M3ua) {
        match parameter.or_else(|overrun| overrun.accept(overruns))? {
            (0x0210, value) => {
                let too_short = || Layer::M3ua.damaged("the protocol data ends inside its label");
                let (opc, dpc) = be32(value, 0).zip(be32(value, 4)).ok_or_else(too_short)?;
                let user = value.get(12..).ok_or_else(too_short)?;
                let is_sccp = value[8] == mtp3::SCCP;
                return Ok(if is_sccp {
                    Carried::Sccp(Route { opc, dpc }, user)
                } else {
                    Carried::Other
                });
            }
            // The drafts before RFC 3332 carried a whole MTP3 message.
            (0x0002, value) => return Ok(Carried::Mtp3(value)),
            _ => {}
        }
    }
    Err(Layer::M3ua.damaged("the DATA message has no protocol data"))
}

fn m2ua<'a>(body: &'a [u8], overruns: &mut Overruns) -> Result<Carried<'a>, Problem> {
    for parameter in parameters(body, Layer::M2ua) {
        match parameter.or_else(|overrun| overrun.accept(overruns))? {
            // The Japanese form starts with a priority octet.
            (0x0300, value) | (0x0301, [_, value @ ..]) => return Ok(Carried::Mtp3(value)),
            _ => {}
        }
    }
    Err(Layer::M2ua.damaged("the DATA message has no protocol data"))
}

/// Two sequence numbers, then a priority octet and MTP3 unless the message only acknowledges.
fn m2pa(body: &[u8]) -> Result<Carried<'_>, Problem> {
    match body.get(8..) {
        Some([]) => Ok(Carried::Other),
        Some([_priority, message @ ..]) => Ok(Carried::Mtp3(message)),
        None => Err(Layer::M2pa.damaged("the message ends inside its sequence numbers")),
    }
}

/// A parameter whose length is wrong.
pub(super) struct Overrun<'a> {
    layer: Layer,
    /// 0 if the length is not merely too large.
    pub tag: u16,
    /// All that follows its header.
    pub rest: &'a [u8],
}

impl<'a> Overrun<'a> {
    /// Takes the parameter as far as it goes, and leaves it to the next layer to miss anything.
    fn accept(self, overruns: &mut Overruns) -> Result<(u16, &'a [u8]), Problem> {
        overruns.add(self.layer);
        match self.tag {
            0 => Err(self.into()),
            tag => Ok((tag, self.rest)),
        }
    }
}

impl From<Overrun<'_>> for Problem {
    fn from(overrun: Overrun<'_>) -> Self {
        overrun.layer.overrun()
    }
}

/// Tags and values. An error is the last item.
pub(super) fn parameters(
    mut rest: &[u8],
    layer: Layer,
) -> impl Iterator<Item = Result<(u16, &[u8]), Overrun<'_>>> {
    std::iter::from_fn(move || {
        let octets = Some(std::mem::take(&mut rest)).filter(|octets| !octets.is_empty())?;
        let (Some(tag), Some(length @ 4..)) = (be16(octets, 0), be16(octets, 2)) else {
            return Some(Err(Overrun {
                layer,
                tag: 0,
                rest: &[],
            }));
        };
        let length = usize::from(length);
        rest = octets.get(length.next_multiple_of(4)..).unwrap_or_default();
        Some(match octets.get(4..length) {
            Some(value) => Ok((tag, value)),
            None => Err(Overrun {
                layer,
                tag,
                rest: &octets[4..],
            }),
        })
    })
}
