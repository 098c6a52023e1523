//! M3UA (RFC 4666): traffic, and the messages that bring a link up and keep it there.

use super::sigtran::{self, HEADER, Header, emit_parameter, parameters};
use super::{EmitError, Error, Layer, Overruns, Reason, Route, be16, mtp3};

pub const PORT: u16 = 2905;
/// SCTP's payload protocol identifier (§7.1).
pub const PAYLOAD_PROTOCOL: u32 = 3;
/// Stream 0 is for management, so traffic takes another (§1.4.7).
pub const DATA_STREAM: u16 = 1;

/// A message class and a type in it (§3.1.2).
pub type Kind = (u8, u8);
pub const ERROR: Kind = (0, 0);
pub const NOTIFY: Kind = (0, 1);
pub const DATA: Kind = (1, 1);
pub const DESTINATION_UNAVAILABLE: Kind = (2, 1);
pub const DESTINATION_AVAILABLE: Kind = (2, 2);
pub const DESTINATION_AUDIT: Kind = (2, 3);
pub const USER_PART_UNAVAILABLE: Kind = (2, 5);
pub const ASP_UP: Kind = (3, 1);
pub const ASP_DOWN: Kind = (3, 2);
pub const HEARTBEAT: Kind = (3, 3);
pub const ASP_UP_ACK: Kind = (3, 4);
pub const ASP_DOWN_ACK: Kind = (3, 5);
pub const HEARTBEAT_ACK: Kind = (3, 6);
pub const ASP_ACTIVE: Kind = (4, 1);
pub const ASP_INACTIVE: Kind = (4, 2);
pub const ASP_ACTIVE_ACK: Kind = (4, 3);
pub const ASP_INACTIVE_ACK: Kind = (4, 4);

/// What the code of an error message means (§3.8.1).
pub fn error_name(code: u32) -> Option<&'static str> {
    Some(match code {
        0x01 => "invalid version",
        0x03 => "unsupported message class",
        0x04 => "unsupported message type",
        0x05 => "unsupported traffic mode",
        0x06 => "unexpected message",
        0x07 => "protocol error",
        0x09 => "invalid stream identifier",
        0x0d => "refused by management blocking",
        0x0e => "ASP identifier required",
        0x0f => "invalid ASP identifier",
        0x11 => "invalid parameter value",
        0x12 => "parameter field error",
        0x13 => "unexpected parameter",
        0x14 => "destination status unknown",
        0x15 => "invalid network appearance",
        0x16 => "missing parameter",
        0x19 => "invalid routing context",
        0x1a => "no configured AS for the ASP",
        _ => return None,
    })
}

/// The tags of §3.2.
mod tag {
    /// The drafts before RFC 3332 carried a whole MTP3 message.
    pub const DRAFT_PROTOCOL_DATA: u16 = 0x0002;
    pub const INFO: u16 = 0x0004;
    pub const ROUTING_CONTEXT: u16 = 0x0006;
    pub const DIAGNOSTIC: u16 = 0x0007;
    pub const HEARTBEAT_DATA: u16 = 0x0009;
    pub const TRAFFIC_MODE: u16 = 0x000b;
    pub const ERROR_CODE: u16 = 0x000c;
    pub const STATUS: u16 = 0x000d;
    pub const ASP_IDENTIFIER: u16 = 0x0011;
    pub const AFFECTED_POINT_CODE: u16 = 0x0012;
    pub const NETWORK_APPEARANCE: u16 = 0x0200;
    pub const USER_CAUSE: u16 = 0x0204;
    pub const PROTOCOL_DATA: u16 = 0x0210;
}

/// A message of any kind, with the parameters that it has. Other parameters are passed over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Message<'a> {
    pub kind: Kind,
    pub error_code: Option<u32>,
    /// The status type and the status information of a notification (§3.8.2).
    pub status: Option<(u16, u16)>,
    pub asp_identifier: Option<u32>,
    /// 1 is override, 2 is loadshare and 3 is broadcast (§3.7.1).
    pub traffic_mode: Option<u32>,
    pub network_appearance: Option<u32>,
    /// Each is a number in network order. A DATA message has at most one.
    pub routing_contexts: &'a [[u8; 4]],
    /// Each is a mask octet, then a point code in network order (§3.4.1).
    pub affected_point_codes: &'a [[u8; 4]],
    /// Why a user part is unavailable, and its service indicator (§3.4.5).
    pub user_cause: Option<(u16, u16)>,
    pub data: Option<ProtocolData<'a>>,
    pub heartbeat_data: Option<&'a [u8]>,
    pub diagnostic: Option<&'a [u8]>,
    pub info: Option<&'a [u8]>,
}

/// The fields of an MTP3 message (§3.3.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProtocolData<'a> {
    pub route: Route,
    /// The service indicator.
    pub service: u8,
    /// The network indicator: 0 is international and 2 is national.
    pub network: u8,
    pub priority: u8,
    /// The signalling link selection. Messages that have the same one stay in order.
    pub sls: u8,
    pub user: &'a [u8],
}

impl<'a> ProtocolData<'a> {
    /// An SCCP message, with the other fields 0.
    pub fn sccp(route: Route, user: &'a [u8]) -> Self {
        Self {
            route,
            service: mtp3::SCCP,
            network: 0,
            priority: 0,
            sls: 0,
            user,
        }
    }

    pub fn is_sccp(&self) -> bool {
        self.service == mtp3::SCCP
    }

    fn parse(value: &'a [u8]) -> Result<Self, Error> {
        let (&[opc, dpc, [service, network, priority, sls], ..], _) = value.as_chunks() else {
            return Err(Layer::M3ua.damaged(Reason::CutProtocolData));
        };
        let [opc, dpc] = [opc, dpc].map(u32::from_be_bytes);
        Ok(Self {
            route: Route { opc, dpc },
            service,
            network,
            priority,
            sls,
            user: &value[12..],
        })
    }

    fn emit(&self, out: &mut Vec<u8>) -> Result<(), EmitError> {
        let [opc, dpc] = [self.route.opc, self.route.dpc].map(u32::to_be_bytes);
        let label = [
            opc,
            dpc,
            [self.service, self.network, self.priority, self.sls],
        ];
        emit_parameter(tag::PROTOCOL_DATA, &[label.as_flattened(), self.user], out)
    }
}

impl<'a> Message<'a> {
    /// A message with no parameter.
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            ..Self::default()
        }
    }

    pub fn data(data: ProtocolData<'a>) -> Self {
        Self {
            data: Some(data),
            ..Self::new(DATA)
        }
    }

    /// Parses the message that `octets` start with.
    pub fn parse(octets: &'a [u8]) -> Result<Self, Error> {
        let header = Header::parse(octets)?;
        let body = octets.get(HEADER..header.length as usize);
        let mut message = Self::new((header.class, header.kind));
        for parameter in parameters(body.ok_or(Layer::Sigtran.overrun())?, Layer::M3ua) {
            let (tag, value) = parameter?;
            let wrong_size = Layer::M3ua.damaged(Reason::ParameterSize);
            let number = || {
                value
                    .try_into()
                    .map(u32::from_be_bytes)
                    .map_err(|_| wrong_size)
            };
            let halves = || number().map(|word| ((word >> 16) as u16, word as u16));
            let list = || match value.as_chunks() {
                (words, []) => Ok(words),
                _ => Err(wrong_size),
            };
            match tag {
                tag::ERROR_CODE => message.error_code = Some(number()?),
                tag::STATUS => message.status = Some(halves()?),
                tag::ASP_IDENTIFIER => message.asp_identifier = Some(number()?),
                tag::TRAFFIC_MODE => message.traffic_mode = Some(number()?),
                tag::NETWORK_APPEARANCE => message.network_appearance = Some(number()?),
                tag::ROUTING_CONTEXT => message.routing_contexts = list()?,
                tag::AFFECTED_POINT_CODE => message.affected_point_codes = list()?,
                tag::USER_CAUSE => message.user_cause = Some(halves()?),
                tag::PROTOCOL_DATA => message.data = Some(ProtocolData::parse(value)?),
                tag::HEARTBEAT_DATA => message.heartbeat_data = Some(value),
                tag::DIAGNOSTIC => message.diagnostic = Some(value),
                tag::INFO => message.info = Some(value),
                _ => {}
            }
        }
        if message.kind == DATA && message.data.is_none() {
            return Err(Layer::M3ua.damaged(Reason::NoProtocolData));
        }
        Ok(message)
    }

    /// Appends the message. The network appearance comes first in a DATA message, as it must (§3.3.1).
    pub fn emit(&self, out: &mut Vec<u8>) -> Result<(), EmitError> {
        let word = |(high, low): (u16, u16)| u32::from(high) << 16 | u32::from(low);
        let number = |tag, number: Option<u32>, out: &mut Vec<u8>| {
            number.map_or(Ok(()), |number| {
                emit_parameter(tag, &[&number.to_be_bytes()], out)
            })
        };
        let list = |tag, words: &[[u8; 4]], out: &mut Vec<u8>| match words {
            [] => Ok(()),
            _ => emit_parameter(tag, &[words.as_flattened()], out),
        };
        let octets = |tag, value: Option<&[u8]>, out: &mut Vec<u8>| {
            value.map_or(Ok(()), |value| emit_parameter(tag, &[value], out))
        };
        sigtran::emit(self.kind.0, self.kind.1, out, |out| {
            number(tag::ERROR_CODE, self.error_code, out)?;
            number(tag::STATUS, self.status.map(word), out)?;
            number(tag::ASP_IDENTIFIER, self.asp_identifier, out)?;
            number(tag::TRAFFIC_MODE, self.traffic_mode, out)?;
            number(tag::NETWORK_APPEARANCE, self.network_appearance, out)?;
            list(tag::ROUTING_CONTEXT, self.routing_contexts, out)?;
            list(tag::AFFECTED_POINT_CODE, self.affected_point_codes, out)?;
            number(tag::USER_CAUSE, self.user_cause.map(word), out)?;
            self.data.map_or(Ok(()), |data| data.emit(out))?;
            octets(tag::HEARTBEAT_DATA, self.heartbeat_data, out)?;
            octets(tag::DIAGNOSTIC, self.diagnostic, out)?;
            octets(tag::INFO, self.info, out)
        })
    }
}

/// What a captured DATA message carries.
pub(crate) enum Payload<'a> {
    Data(ProtocolData<'a>),
    Mtp3(&'a [u8]),
}

/// Finds the traffic in what follows a DATA message's header. Unlike [`Message::parse`] it forgives
/// a length that is too large, and looks at no other parameter.
pub(crate) fn payload<'a>(body: &'a [u8], overruns: &mut Overruns) -> Result<Payload<'a>, Error> {
    for parameter in parameters(body, Layer::M3ua) {
        match parameter.or_else(|overrun| overrun.accept(overruns))? {
            (tag::PROTOCOL_DATA, value) => return ProtocolData::parse(value).map(Payload::Data),
            (tag::DRAFT_PROTOCOL_DATA, value) => return Ok(Payload::Mtp3(value)),
            _ => {}
        }
    }
    Err(Layer::M3ua.damaged(Reason::NoProtocolData))
}

/// How many octets of a message [`find_data`] needs.
pub(crate) const DATA_OPENING: usize = HEADER + 4;

/// Where the first DATA message starts in a piece of a stream. It is known by its header, and by a
/// first parameter that such a message can have.
pub(crate) fn find_data(octets: &[u8]) -> Option<usize> {
    let opens = |at: usize| {
        let [length, tag, size] = [6, 8, 10].map(|offset| be16(octets, at + offset));
        let room = length?.checked_sub(HEADER as u16)?;
        Some(match tag? {
            tag::PROTOCOL_DATA => (17..=room).contains(&size?),
            // Any other parameter must leave room for the protocol data.
            0x0004..=0x0013 | 0x0200..=0x0213 => (4..room.checked_sub(16)?).contains(&size?),
            _ => false,
        })
    };
    memchr::memmem::find_iter(octets, &[1, 0, DATA.0, DATA.1, 0, 0])
        .find(|&at| opens(at) == Some(true))
}
