//! SUA's connectionless messages, CLDT and CLDR (RFC 3868 §3.2).

use super::sigtran::{Carried, Overrun, parameters};
use super::{Fit, Segment, Unitdata, be32};
use crate::{Address, Digits, GlobalTitle, Layer, Problem};

const SOURCE: u16 = 0x0102;
const DESTINATION: u16 = 0x0103;
const CAUSE: u16 = 0x0106;
const DATA: u16 = 0x010b;
const SEGMENTATION: u16 = 0x0117;
const GLOBAL_TITLE: u16 = 0x8001;
const POINT_CODE: u16 = 0x8002;
const SSN: u16 = 0x8003;

fn wrong_size() -> Problem {
    Layer::Sua.damaged("a parameter has the wrong size")
}

pub(super) fn parse(body: &[u8], returned: bool) -> Result<Carried<'_>, Problem> {
    let (mut calling, mut called, mut cause, mut segment, mut data) =
        (None, None, None, None, None);
    let mut fit = Fit::Exact;
    for parameter in parameters(body, Layer::Sua) {
        let parameter = match parameter {
            Err(Overrun {
                tag: DATA, rest, ..
            }) => {
                fit = Fit::of_short(rest);
                (DATA, rest)
            }
            other => other?,
        };
        match parameter {
            (SOURCE, value) => calling = Some(address(value)?),
            (DESTINATION, value) => called = Some(address(value)?),
            (DATA, value) => data = Some(value),
            (CAUSE, &[_, _, _, value]) => cause = Some(value),
            (SEGMENTATION, &[count, a, b, c]) => {
                let (first, remaining) = (count & 0x80 != 0, count & 0x7f);
                segment = Some(Segment {
                    first,
                    remaining,
                    reference: [a, b, c],
                });
            }
            (CAUSE | SEGMENTATION, _) => return Err(wrong_size()),
            _ => {}
        }
    }
    let (calling, called) = calling
        .zip(called)
        .ok_or(Layer::Sua.damaged("an address is missing"))?;
    match (data, returned, cause) {
        (_, true, None) => Err(Layer::Sua.damaged("the CLDR message has no cause")),
        (None, true, _) => Ok(Carried::Other),
        (None, false, _) => Err(Layer::Sua.damaged("the CLDT message has no data")),
        (Some(data), ..) => {
            let return_cause = cause.filter(|_| returned);
            Ok(Carried::Sua(Unitdata {
                calling,
                called,
                return_cause,
                segment,
                data,
                fit,
            }))
        }
    }
}

/// §3.10.2: routing indicator, address indicator, then parameters.
fn address(value: &[u8]) -> Result<Address<'_>, Problem> {
    let (indicators, parts) = value.split_first_chunk::<4>().ok_or_else(wrong_size)?;
    let mut address = Address {
        route_on_ssn: matches!(indicators[1], 2 | 4),
        ..Address::default()
    };
    for parameter in parameters(parts, Layer::Sua) {
        match parameter? {
            (GLOBAL_TITLE, value) => {
                address.global_title = Some(global_title(value).ok_or_else(wrong_size)?);
            }
            (POINT_CODE, value) => {
                address.point_code = Some(be32(value, 0).ok_or_else(wrong_size)?)
            }
            (SSN, value) => address.ssn = Some(*value.get(3).ok_or_else(wrong_size)?),
            _ => {}
        }
    }
    Ok(address)
}

/// §3.10.2.3: every field is sent, and the indicator says which of them count.
fn global_title(value: &[u8]) -> Option<GlobalTitle<'_>> {
    let (&[_, _, _, indicator, count, translation, plan, nature], packed) =
        value.split_first_chunk()?;
    Some(GlobalTitle {
        indicator,
        translation_type: (indicator != 1).then_some(translation),
        numbering_plan: (!matches!(indicator, 1 | 2)).then_some(plan),
        encoding_scheme: None,
        nature_of_address: (!matches!(indicator, 2 | 3)).then_some(nature),
        digits: Digits::new(
            packed.get(..usize::from(count).div_ceil(2))?,
            count % 2 == 1,
        ),
    })
}
