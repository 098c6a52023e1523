//! What an operation of INAP or CAMEL does to a call.

mod read;

use std::fmt;

use sigcodec::Operation;

/// A party of a call: 1 is the caller and 2 the called party (TS 29.078 §4.1.5.2).
pub(super) type Leg = u8;

#[derive(Debug, Clone)]
pub(super) enum Action {
    /// InitialDP.
    Trigger {
        is_request: bool,
    },
    Event(Report),
    ResourceReport {
        is_start: bool,
    },
    Charged(Usage),
    Information(Items, Option<u8>),

    Arm(Vec<Arming>),
    /// Connect or CollectInformation.
    Route,
    Continue,
    Release(Option<u8>),
    ResetTimer,
    CancelAll,
    ConnectResource {
        is_temporary: bool,
    },
    DisconnectResource,
    Play(Play),
    Grant(Grant),
    /// FurnishChargingInformation or SendChargingInformation.
    Record {
        may_set_tariff: bool,
    },
    AskInformation(Items),
    /// Call party handling, after which a call may have several segments.
    ChangeLegs {
        adds_leg: bool,
    },

    /// It leaves the call as it is.
    Neutral,
    /// Its effect on the call is not known.
    Other,
    /// It belongs above, but its argument cannot be read.
    Unreadable,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Event {
    pub number: i64,
    /// As given. The default depends on the protocol.
    pub leg: Option<Leg>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Arming {
    pub event: Event,
    /// Interrupted (0), notify and continue (1) or transparent (2).
    pub mode: i64,
    pub rearms: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Report {
    pub event: Event,
    pub is_request: bool,
    pub cause: Option<u8>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Play {
    pub is_prompt: bool,
    pub may_disconnect: bool,
    pub reports_start: bool,
    pub reports_end: bool,
}

/// What is charged: a leg, or the connection of a call segment to a resource.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Address {
    Leg(Leg),
    Resource(i64),
}

/// Times count tenths of a second. INAP leaves them to the operator, and so has none.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grant {
    pub address: Address,
    pub party: Option<Leg>,
    pub period: Option<i64>,
    pub tariff_switch: Option<i64>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Usage {
    pub address: Address,
    pub party: Option<Leg>,
    /// Since the answer, or since the last tariff switch.
    pub elapsed: Option<i64>,
    pub has_switched: bool,
    /// From the answer or the switch before, up to the last switch.
    pub interval: Option<i64>,
    pub is_active: bool,
    pub is_at_expiry: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Items {
    pub leg: Leg,
    /// A bit for each RequestedInformationType.
    pub types: u32,
}

impl Action {
    /// Whether the switch invokes it rather than the service, if only one of them does.
    pub fn is_of_switch(&self) -> Option<bool> {
        match self {
            Self::Trigger { .. }
            | Self::Event(_)
            | Self::ResourceReport { .. }
            | Self::Charged(_)
            | Self::Information(..) => Some(true),
            Self::Neutral | Self::Other | Self::Unreadable => None,
            _ => Some(false),
        }
    }
}

impl Event {
    /// Displays it by the name that it has in a request or a report.
    pub fn named(self, operation: Option<&Operation>) -> impl fmt::Display {
        NamedEvent(self, operation)
    }
}

struct NamedEvent<'c>(Event, Option<&'c Operation>);

impl fmt::Display for NamedEvent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(event, operation) = *self;
        // The type of event comes first in a report, and first in each entry of a request.
        let name = || {
            let first = operation?.argument()?.root().members().next()?;
            let kind = first
                .entry()
                .map_or(Some(first), |entry| entry.members().next())?;
            kind.named_values()
                .find(|&(_, number)| number == event.number)
        };
        match name() {
            Some((name, _)) => f.write_str(name)?,
            None => write!(f, "event {}", event.number)?,
        }
        event.leg.map_or(Ok(()), |leg| write!(f, " on leg {leg}"))
    }
}
