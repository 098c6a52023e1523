//! The migration of stored trees.
//!
//! Commit a5fed91 unpacked three kinds of contents wrongly, and trees that it wrote hold those
//! values. Encoding knows such a field by its old reading, gives it the octets that it had, and
//! warns. Decoding never shows an old reading.
//!
//! | Contents | The old reading |
//! |---|---|
//! | an alphanumeric address | digits in place of the text |
//! | a USSD scheme of group 15 with its reserved bit | the encoding 2 or 3, and so UCS-2 or GSM 7-bit text |
//! | a USSD string under the scheme `10` | the language as the start of the text |

use std::ptr;

use super::{Coding, Family, Parts, address, ussd_coding, ussd_string};

/// Whether `given` is the old reading of `octets`. If it is, this gives the alphabet of the text
/// that follows the field, where the old reading sets one.
pub(crate) fn recognise(
    family: &Family,
    octets: &[u8],
    coding: Coding,
    given: &Parts,
) -> Option<Option<Coding>> {
    let (old, mut alphabet) = (&mut Parts::default(), None);
    if ptr::eq(family, &address::ADDRESS) {
        address::unpack_digits(address::unpack_type(octets, old)?, old)?;
    } else if family.is_ussd_coding() {
        ussd_coding::unpack(octets, ussd_coding::split_with_reserved_bit, old)?;
        alphabet = Some(match octets {
            [0xf8..=0xfb] => Coding::Ucs2,
            _ => Coding::Gsm,
        });
    } else if family.is_ussd_string() && coding == Coding::GsmAfterLanguage {
        ussd_string::unpack_gsm(octets, 0, old)?;
    }
    old.covers(given).then_some(alphabet)
}
