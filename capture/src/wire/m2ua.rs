//! M2UA's DATA message (RFC 3331 §3.3.1.1).

use super::sigtran::parameters;
use super::{Error, Layer, Overruns, Reason};

/// The message class and type.
pub(crate) const DATA: (u8, u8) = (6, 1);
const PROTOCOL_DATA: u16 = 0x0300;
/// The Japanese form, which starts with a priority octet.
const TTC_PROTOCOL_DATA: u16 = 0x0301;

/// The MTP3 message in what follows the header.
pub(crate) fn parse<'a>(body: &'a [u8], overruns: &mut Overruns) -> Result<&'a [u8], Error> {
    for parameter in parameters(body, Layer::M2ua) {
        if let (PROTOCOL_DATA, value) | (TTC_PROTOCOL_DATA, [_, value @ ..]) =
            parameter.or_else(|overrun| overrun.accept(overruns))?
        {
            return Ok(value);
        }
    }
    Err(Layer::M2ua.damaged(Reason::NoProtocolData))
}
