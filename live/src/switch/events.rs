//! The detection points of a call, and which of them are armed (TS 29.078 §11.18 and §11.27).

use serde_json::{Value, json};
use sigcodec::Field;

use super::plan::Twist;
use super::{Switch, Topic};
use crate::codes;
use crate::dialect::{leg_in, receiving_side};

/// What can happen in a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    RouteFailure,
    Busy,
    NoAnswer,
    Abandon,
    Alerting,
    Answer,
    /// The served party presses keys.
    Keys,
    /// The served party moves to another cell.
    Movement,
    Disconnect(u8),
}

impl Event {
    /// The value of EventTypeBCSM. A terminating call has no route failure.
    pub fn number(self, is_terminating: bool) -> Option<i64> {
        let [originating, terminating] = match self {
            Self::RouteFailure => return (!is_terminating).then_some(4),
            Self::Busy => [5, 13],
            Self::NoAnswer => [6, 14],
            Self::Answer => [7, 15],
            Self::Keys => [8, 16],
            Self::Disconnect(_) => [9, 17],
            Self::Abandon => [10, 18],
            Self::Alerting => [19, 27],
            Self::Movement => [50, 51],
        };
        Some(if is_terminating {
            terminating
        } else {
            originating
        })
    }

    /// The leg on which it happens (tables 11-1 and 11-2).
    pub fn leg(self, is_terminating: bool) -> u8 {
        match self {
            Self::Disconnect(leg) => leg,
            Self::Abandon => 1,
            Self::Keys | Self::Movement => 1 + u8::from(is_terminating),
            _ => 2,
        }
    }

    /// The usual cause of Q.850 with which it releases a leg.
    pub fn cause(self) -> u8 {
        match self {
            Self::RouteFailure => 3,
            Self::Busy => 17,
            Self::NoAnswer => 19,
            _ => 16,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::RouteFailure => "route-failure",
            Self::Busy => "busy",
            Self::NoAnswer => "no-answer",
            Self::Abandon => "abandon",
            Self::Alerting => "alerting",
            Self::Answer => "answer",
            Self::Keys => "keys",
            Self::Movement => "movement",
            Self::Disconnect(1) => "caller-hangs-up",
            Self::Disconnect(_) => "called-hangs-up",
        }
    }

    const ALL: [Self; 10] = [
        Self::RouteFailure,
        Self::Busy,
        Self::NoAnswer,
        Self::Abandon,
        Self::Alerting,
        Self::Answer,
        Self::Keys,
        Self::Movement,
        Self::Disconnect(1),
        Self::Disconnect(2),
    ];
}

/// How the service wants to hear of an event.
#[derive(Clone, Copy, Debug)]
pub struct Arming {
    pub event: Event,
    pub interrupts: bool,
    rearms: bool,
    /// The seconds after which a call counts as not answered.
    pub timer: Option<u64>,
}

const INTERRUPTED: i64 = 0;
const TRANSPARENT: i64 = 2;

/// The armings that a RequestReportBCSMEvent asks for. An event with none is to be disarmed.
/// A detection point that this call never reaches is left out.
pub fn requested(argument: Field<'_>, is_terminating: bool) -> Vec<(Event, Option<Arming>)> {
    let mut armings = Vec::new();
    for entry in argument
        .field("bcsmEvents")
        .iter()
        .flat_map(|it| it.children())
    {
        let integer = |path| entry.field(path).and_then(Field::integer);
        let (number, mode) = (integer("eventTypeBCSM"), integer("monitorMode"));
        let leg = entry.field("legID").and_then(leg_in);
        let timer = entry.children().find_map(|it| it.field("applicationTimer"));
        for event in Event::ALL {
            let is_on_leg = leg.is_none_or(|leg| leg == event.leg(is_terminating));
            if number.is_some() && event.number(is_terminating) == number && is_on_leg {
                let arming = Arming {
                    event,
                    interrupts: mode == Some(INTERRUPTED),
                    rearms: integer("automaticRearm").is_some(),
                    timer: timer.and_then(Field::integer).map(i64::unsigned_abs),
                };
                armings.push((event, Some(arming).filter(|_| mode != Some(TRANSPARENT))));
            }
        }
    }
    armings
}

impl Switch<'_, '_> {
    pub(super) fn arming(&self, event: Event) -> Option<Arming> {
        self.armed.iter().copied().find(|it| it.event == event)
    }

    /// Reports an event that was armed in this way. A request suspends the call.
    pub(super) fn report_event(&mut self, arming: Arming) {
        let Arming { event, .. } = arming;
        if !arming.rearms {
            self.armed.retain(|it| it.event != event);
        }
        let is_plain = !self.plan.has(Twist::NoDefaults);
        let needs_leg = matches!(event, Event::Disconnect(_)) || !self.dialect.is_camel();
        let number = event.number(self.is_terminating);
        let has_information = !self.plan.has(Twist::NoSpecificInformation);
        self.invoke(
            codes::EVENT_REPORT,
            json!({
                "eventTypeBCSM": number,
                "eventSpecificInformationBCSM": has_information.then(|| self.information_on(event)),
                "legID": (is_plain || needs_leg).then(|| receiving_side(event.leg(self.is_terminating))),
                "miscCallInfo": (is_plain || !arming.interrupts)
                    .then(|| json!({"messageType": u8::from(!arming.interrupts)})),
            }),
        );
        self.topic = Topic::Event(event);
        if arming.interrupts {
            self.requests += 1;
            self.ask(Topic::Event(event));
        }
    }

    /// The specific information of an event, under each name that a variant has for it.
    fn information_on(&self, event: Event) -> Value {
        let side = if self.is_terminating { 't' } else { 'o' };
        let cause = self.cause_octets(event.cause());
        let place = json!({"locationInformation": {"ageOfLocationInformation": 0}});
        let (names, information): (&[&str], _) = match event {
            Event::RouteFailure => {
                return json!({"routeSelectFailureSpecificInfo": {"failureCause": cause}});
            }
            Event::Alerting if self.is_terminating => {
                return json!({"callAcceptedSpecificInfo": place});
            }
            Event::Busy => (&["Busy", "CalledPartyBusy"], json!({"busyCause": cause})),
            Event::Disconnect(_) => (&["Disconnect"], json!({"releaseCause": cause})),
            Event::NoAnswer => (&["NoAnswer"], json!({})),
            Event::Answer => (&["Answer"], json!({})),
            Event::Abandon => return Value::Null,
            Event::Alerting => (&["TermSeized"], place),
            Event::Movement => (&["ChangeOfPosition"], place),
            Event::Keys if !self.dialect.is_camel() => (&["MidCall"], json!({})),
            Event::Keys => (
                &["MidCall"],
                json!({"midCallEvents": {"dTMFDigitsTimeOut_digits": "1"}}),
            ),
        };
        let keys = names.iter().map(|name| format!("{side}{name}SpecificInfo"));
        Value::Object(keys.map(|key| (key, information.clone())).collect())
    }

    /// A cause of Q.850 §2 in hex: the plan's, or else the usual one.
    pub(super) fn cause_octets(&self, usual: u8) -> String {
        let cause = 0x80 | self.plan.cause().unwrap_or(usual);
        match self.plan.has(Twist::Diagnostics) {
            true => format!("8a{cause:02x}81"),
            false => format!("80{cause:02x}"),
        }
    }
}
