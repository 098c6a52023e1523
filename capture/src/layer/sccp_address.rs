//! SCCP party addresses (Q.713 §3.4, T1.112.3 §3.4).
//!
//! ```text
//! bit    8         7             6-3              2            1            then
//! ITU    national  route on SSN  title indicator  SSN present  PC present   PC, SSN, title
//! ANSI   1         route on SSN  title indicator  PC present   SSN present  SSN, PC, title
//! ```
//!
//! In an ANSI network an address with bit 8 clear is international, and has the ITU form.

use super::sccp::doubt::{IRREGULAR, UNUSUAL};
use super::{little_endian, mtp3::Label};
use crate::{Address, Digits, GlobalTitle, Layer, Problem};

/// `labelled` is this end's point code in the routing label. Adds to `doubt` whatever suggests that
/// `label` is the wrong one.
pub(super) fn parse<'a>(
    octets: &'a [u8],
    label: Label,
    labelled: Option<u32>,
    doubt: &mut u32,
) -> Result<Address<'a>, Problem> {
    let Some((&indicator, mut rest)) = octets.split_first() else {
        *doubt += IRREGULAR;
        return Ok(Address::default());
    };
    let too_short = || Layer::Sccp.damaged("an address is shorter than its indicator says");
    let national = indicator & 0x80 != 0;
    let form = if label == Label::Ansi && !national {
        Label::Itu
    } else {
        label
    };
    let bits = form.point_code_bits();
    let mut field = |flag: u8, width: u32| match indicator & flag {
        0 => Ok(None),
        _ => rest
            .split_off(..width as usize)
            .map(little_endian)
            .map(Some)
            .ok_or_else(too_short),
    };
    let (point_code, ssn) = if form == Label::Ansi {
        let ssn = field(1, 1)?;
        (field(2, 3)?, ssn)
    } else {
        (field(1, bits.div_ceil(8))?, field(2, 1)?)
    };
    let global_title = match (indicator >> 2) & 0x0f {
        0 => None,
        format => Some(global_title(format, form, rest, doubt).ok_or_else(too_short)?),
    };
    let signs = [
        (national != (label == Label::Ansi), UNUSUAL),
        (ssn.is_none(), UNUSUAL),
        (
            point_code
                .zip(labelled)
                .is_some_and(|(own, labelled)| own != labelled),
            UNUSUAL,
        ),
        (point_code.is_some_and(|code| code >> bits != 0), IRREGULAR),
        (global_title.is_none() && !rest.is_empty(), IRREGULAR),
    ];
    *doubt += signs
        .iter()
        .map(|&(seen, weight)| u32::from(seen) * weight)
        .sum::<u32>();
    Ok(Address {
        route_on_ssn: indicator & 0x40 != 0,
        point_code: point_code.map(|code| code & ((1 << bits) - 1)),
        ssn: ssn.map(|ssn| ssn as u8),
        global_title,
    })
}

fn global_title<'a>(
    indicator: u8,
    form: Label,
    mut rest: &'a [u8],
    doubt: &mut u32,
) -> Option<GlobalTitle<'a>> {
    let (has_type, has_plan, has_nature) = match (form == Label::Ansi, indicator) {
        (false, 1) => (false, false, true),
        (_, 2) => (true, false, false),
        (false, 3) | (true, 1) => (true, true, false),
        (false, 4) => (true, true, true),
        // A spare format has no known fields, so all of it is given as digits.
        _ => {
            *doubt += IRREGULAR;
            (false, false, false)
        }
    };
    let mut field = |present: bool| match present {
        true => rest.split_off_first().map(|&octet| Some(octet)),
        false => Some(None),
    };
    let (translation_type, plan, nature) = (field(has_type)?, field(has_plan)?, field(has_nature)?);
    let encoding_scheme = plan.map(|octet| octet & 0x0f);
    let nature_of_address = nature.map(|octet| octet & 0x7f);
    let odd = match encoding_scheme {
        Some(scheme) => scheme == 1,
        None => nature.is_some_and(|octet| octet & 0x80 != 0),
    };
    *doubt += UNUSUAL * u32::from(encoding_scheme.is_some_and(|scheme| !matches!(scheme, 1 | 2)));
    *doubt += UNUSUAL * u32::from(nature_of_address.is_some_and(|nature| nature > 4));
    Some(GlobalTitle {
        indicator,
        translation_type,
        numbering_plan: plan.map(|octet| octet >> 4),
        encoding_scheme,
        nature_of_address,
        digits: Digits::new(rest, odd),
    })
}
