//! The adaptation layers: M2UA (RFC 3331), M2PA (RFC 4165), M3UA (RFC 4666) and SUA (RFC 3868).
//!
//! They share a header of version, spare, class, type and length, and each carries its traffic in a
//! message class of its own. So the class tells them apart, on any port.

use super::{Route, Unitdata, be16, be32, mtp3, sua};
use crate::{Layer, Problem};

const HEADER: usize = 8;

pub(crate) enum Carried<'a> {
    Mtp3(&'a [u8]),
    Sccp(Route, &'a [u8]),
    Sua(Unitdata<'a>),
    Other,
}

/// Whether a user message of unknown protocol has exactly the shared header.
pub(crate) fn is_recognised(octets: &[u8]) -> bool {
    matches!(octets, [1, 0, ..]) && matches!(split(octets), Ok((_, [])))
}

/// The first message, and what follows it.
pub(crate) fn split(octets: &[u8]) -> Result<(&[u8], &[u8]), Problem> {
    let length =
        be32(octets, 4).ok_or(Layer::Sigtran.damaged("the message ends inside its header"))?;
    if octets[0] != 1 {
        return Err(Layer::Sigtran.damaged("the version is not 1"));
    }
    // Senders differ on whether the last padding is counted, and on whether it is sent.
    let length = length as usize;
    if !(HEADER..=octets.len().next_multiple_of(4)).contains(&length) {
        return Err(Layer::Sigtran.damaged("the message length does not fit the SCTP data"));
    }
    let rest = octets.get(length.next_multiple_of(4)..).unwrap_or_default();
    Ok((&octets[..length.min(octets.len())], rest))
}

pub(crate) fn parse(message: &[u8]) -> Result<Carried<'_>, Problem> {
    match message.split_first_chunk::<HEADER>() {
        Some(([_, _, 1, 1, ..], body)) => m3ua(body),
        Some(([_, _, 6, 1, ..], body)) => m2ua(body),
        Some(([_, _, 7, kind @ (1 | 2), ..], body)) => sua::parse(body, *kind == 2),
        Some(([_, _, 11, 1, ..], body)) => m2pa(body),
        _ => Ok(Carried::Other),
    }
}

fn m3ua(body: &[u8]) -> Result<Carried<'_>, Problem> {
    for parameter in parameters(body, Layer::M3ua) {
        match parameter? {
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

fn m2ua(body: &[u8]) -> Result<Carried<'_>, Problem> {
    for parameter in parameters(body, Layer::M2ua) {
        match parameter? {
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

/// Tags and values. An error is the last item.
pub(super) fn parameters(
    mut rest: &[u8],
    layer: Layer,
) -> impl Iterator<Item = Result<(u16, &[u8]), Problem>> {
    std::iter::from_fn(move || {
        let octets = Some(std::mem::take(&mut rest)).filter(|octets| !octets.is_empty())?;
        let parameter = be16(octets, 0)
            .zip(be16(octets, 2))
            .and_then(|(tag, length)| {
                let length = usize::from(length);
                let value = octets.get(4..length)?;
                rest = octets.get(length.next_multiple_of(4)..).unwrap_or_default();
                Some((tag, value))
            });
        Some(parameter.ok_or(layer.damaged("a parameter's length does not fit the message")))
    })
}
