//! M2PA's user data (RFC 4165 §2.3.1): two sequence numbers, a priority octet, then MTP3.

use super::{Error, Layer, Reason};

/// The message class and type.
pub(crate) const USER_DATA: (u8, u8) = (11, 1);

/// The MTP3 message in what follows the header, or `None` if the message only acknowledges.
pub(crate) fn parse(body: &[u8]) -> Result<Option<&[u8]>, Error> {
    let rest = body
        .get(8..)
        .ok_or(Layer::M2pa.damaged(Reason::CutSequenceNumbers))?;
    Ok(rest.split_first().map(|(_priority, message)| message))
}
