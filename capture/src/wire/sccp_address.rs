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
use super::{Address, Digits, EmitError, Error, GlobalTitle, Label, Layer, Reason, little_endian};

/// `labelled` is this end's point code in the routing label. Adds to `doubt` whatever suggests that
/// `label` is the wrong one.
pub(super) fn parse<'a>(
    octets: &'a [u8],
    label: Label,
    labelled: Option<u32>,
    doubt: &mut u32,
) -> Result<Address<'a>, Error> {
    let Some((&indicator, mut rest)) = octets.split_first() else {
        *doubt += IRREGULAR;
        return Ok(Address::default());
    };
    let too_short = || Layer::Sccp.damaged(Reason::CutAddress);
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
        Some(scheme @ (1 | 2)) => scheme == 1,
        // The scheme does not say, but a last signal of all ones is no digit.
        Some(_) => rest.last().is_some_and(|last| last >> 4 == 0x0f),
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

/// Appends the address, with its length octet before it.
pub(super) fn emit(
    address: &Address<'_>,
    label: Label,
    out: &mut Vec<u8>,
) -> Result<(), EmitError> {
    let (start, bits, is_ansi) = (out.len(), label.point_code_bits(), label == Label::Ansi);
    if let Some(code) = address.point_code.filter(|code| code >> bits != 0) {
        return Err(EmitError::PointCode { code, bits });
    }
    let point_code = address.point_code.map(u32::to_le_bytes);
    let mut fields = [
        point_code
            .as_ref()
            .map(|code| &code[..bits.div_ceil(8) as usize]),
        address.ssn.as_ref().map(std::slice::from_ref),
    ];
    if is_ansi {
        fields.reverse();
    }
    let flags = u8::from(is_ansi) << 7 | u8::from(address.route_on_ssn) << 6;
    let present = u8::from(fields[1].is_some()) << 1 | u8::from(fields[0].is_some());
    out.extend([0, flags | present]);
    out.extend(fields.into_iter().flatten().flatten());
    if let Some(title) = &address.global_title {
        out[start + 1] |= emit_global_title(title, is_ansi, out)? << 2;
    }
    out[start] = u8::try_from(out.len() - start - 1).map_err(|_| EmitError::GlobalTitle)?;
    Ok(())
}

/// Returns the indicator of the shortest format that holds the title's fields.
fn emit_global_title(
    title: &GlobalTitle<'_>,
    is_ansi: bool,
    out: &mut Vec<u8>,
) -> Result<u8, EmitError> {
    let (kind, plan, nature) = (
        title.translation_type,
        title.numbering_plan,
        title.nature_of_address,
    );
    if plan > Some(0x0f) || nature > Some(0x7f) {
        return Err(EmitError::GlobalTitle);
    }
    let is_odd = u8::from(title.digits.odd);
    let (kind_octet, plan_octet) = (kind.unwrap_or(0), plan.unwrap_or(0) << 4 | (2 - is_odd));
    let (indicator, fields): (u8, &[u8]) = match (kind, plan, nature) {
        (None, None, Some(nature)) => (1, &[is_odd << 7 | nature]),
        (Some(kind), None, None) if is_odd == 0 => (2, &[kind]),
        (_, _, None) => (if is_ansi { 1 } else { 3 }, &[kind_octet, plan_octet]),
        (_, _, Some(nature)) => (4, &[kind_octet, plan_octet, nature]),
    };
    out.extend_from_slice(fields);
    out.extend_from_slice(title.digits.packed);
    Ok(indicator)
}
