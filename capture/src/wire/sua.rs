//! SUA's connectionless messages, CLDT and CLDR (RFC 3868 §3.2).

use super::sccp::{Fit, Segment, Unitdata};
use super::sigtran::{self, Overrun, emit_parameter, parameters};
use super::{Address, Digits, EmitError, Error, GlobalTitle, Layer, Reason, be32};

pub(crate) const PORT: u16 = 14001;
pub(crate) const PAYLOAD_PROTOCOL: u32 = 4;
/// The message classes of traffic.
pub(crate) const CONNECTIONLESS: u8 = 7;
pub(crate) const CONNECTION_ORIENTED: u8 = 8;
pub(crate) const CLDT: u8 = 1;
pub(crate) const CLDR: u8 = 2;
const ROUTING_CONTEXT: u16 = 0x0006;
const SOURCE: u16 = 0x0102;
const DESTINATION: u16 = 0x0103;
const CAUSE: u16 = 0x0106;
const DATA: u16 = 0x010b;
const PROTOCOL_CLASS: u16 = 0x0115;
const SEQUENCE_CONTROL: u16 = 0x0116;
const SEGMENTATION: u16 = 0x0117;
const GLOBAL_TITLE: u16 = 0x8001;
const POINT_CODE: u16 = 0x8002;
const SSN: u16 = 0x8003;

fn wrong_size() -> Error {
    Layer::Sua.damaged(Reason::ParameterSize)
}

/// Parses what follows the header. A returned message may have no data, and then gives `None`.
pub(crate) fn parse(body: &[u8], returned: bool) -> Result<Option<Unitdata<'_>>, Error> {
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
        .ok_or(Layer::Sua.damaged(Reason::NoAddress))?;
    match (data, returned, cause) {
        (_, true, None) => Err(Layer::Sua.damaged(Reason::NoCause)),
        (None, true, _) => Ok(None),
        (None, false, _) => Err(Layer::Sua.damaged(Reason::NoData)),
        (Some(data), ..) => {
            let return_cause = cause.filter(|_| returned);
            Ok(Some(Unitdata {
                return_cause,
                segment,
                fit,
                ..Unitdata::new(calling, called, data)
            }))
        }
    }
}

/// §3.10.2: routing indicator, address indicator, then parameters.
fn address(value: &[u8]) -> Result<Address<'_>, Error> {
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

/// Appends a CLDT, or a CLDR if the message has a return cause.
pub(crate) fn emit(unitdata: &Unitdata<'_>, out: &mut Vec<u8>) -> Result<(), EmitError> {
    const RETURN_CAUSE: u8 = 1;
    let kind = unitdata.return_cause.map_or(CLDT, |_| CLDR);
    sigtran::emit(CONNECTIONLESS, kind, out, |out| {
        emit_parameter(ROUTING_CONTEXT, &[&[0; 4]], out)?;
        match unitdata.return_cause {
            Some(cause) => emit_parameter(CAUSE, &[&[0, 0, RETURN_CAUSE, cause]], out)?,
            None => emit_parameter(PROTOCOL_CLASS, &[&[0, 0, 0, unitdata.class()]], out)?,
        }
        emit_address(SOURCE, &unitdata.calling, out)?;
        emit_address(DESTINATION, &unitdata.called, out)?;
        if kind == CLDT {
            emit_parameter(SEQUENCE_CONTROL, &[&[0; 4]], out)?;
        }
        emit_parameter(DATA, &[unitdata.data], out)
    })
}

fn emit_address(tag: u16, address: &Address<'_>, out: &mut Vec<u8>) -> Result<(), EmitError> {
    let present = u8::from(address.global_title.is_some()) << 2
        | u8::from(address.point_code.is_some()) << 1
        | u8::from(address.ssn.is_some());
    let mut value = vec![0, 1 + u8::from(address.route_on_ssn), 0, present];
    if let Some(title) = address.global_title {
        let fields = [
            title.translation_type,
            title.numbering_plan,
            title.nature_of_address,
        ];
        let indicator = match fields {
            [None, None, Some(_)] => 1,
            [_, None, None] => 2,
            [_, _, None] => 3,
            _ => 4,
        };
        let count = u8::try_from(title.digits.ascii().len()).map_err(|_| EmitError::GlobalTitle)?;
        let fields = fields.map(Option::unwrap_or_default);
        let parts = [
            &[0, 0, 0, indicator, count],
            &fields[..],
            title.digits.packed,
        ];
        emit_parameter(GLOBAL_TITLE, &parts, &mut value)?;
    }
    for (tag, number) in [
        (POINT_CODE, address.point_code),
        (SSN, address.ssn.map(u32::from)),
    ] {
        if let Some(number) = number {
            emit_parameter(tag, &[&number.to_be_bytes()], &mut value)?;
        }
    }
    emit_parameter(tag, &[&value], out)
}
