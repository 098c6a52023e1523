//! Reads an action from an argument.
//!
//! Operations and members are known by their names, which a vendor's variant inherits. A trace may
//! hide defaults, so an absent member counts as its default here.

use sigcodec::Field;

use super::{Action, Address, Arming, Event, Grant, Items, Leg, Play, Report, Usage};

impl Action {
    pub fn of(operation: &str, argument: Option<Field<'_>>) -> Self {
        let read = |read: fn(Field<'_>) -> Option<Self>| {
            argument.and_then(read).unwrap_or(Self::Unreadable)
        };
        match operation {
            "initialDP" | "initialDPSMS" => Self::Trigger {
                is_request: argument.is_none_or(is_request),
            },
            "eventReportBCSM" | "eventReportSMS" => read(report),
            "specializedResourceReport" => Self::ResourceReport {
                is_start: argument.is_some_and(|root| flag(root, "firstAnnouncementStarted")),
            },
            "applyChargingReport" => read(usage),
            "callInformationReport" => read(information),
            "requestReportBCSMEvent" | "requestReportSMSEvent" => read(armings),
            "connect" | "connectSMS" | "collectInformation" => Self::Route,
            // The segments of INAP CS2 can be released one by one.
            "releaseCall" if argument.is_some_and(|root| has(root, "associatedCallSegment")) => {
                Self::Other
            }
            // A vendor's Continue may name a leg, and then says nothing of the others.
            "continue" if argument.is_some() => Self::Other,
            "continue" | "continueSMS" | "continueWithArgument" => Self::Continue,
            "releaseCall" | "releaseSMS" => Self::Release(argument.and_then(cause)),
            "resetTimer" | "resetTimerSMS" => Self::ResetTimer,
            "cancel" if argument.is_none() => Self::Unreadable,
            "cancel" if argument.is_some_and(|root| has(root, "allRequests")) => Self::CancelAll,
            "connectToResource" | "establishTemporaryConnection" => Self::ConnectResource {
                is_temporary: operation != "connectToResource",
            },
            "disconnectForwardConnection" | "disconnectForwardConnectionWithArgument" => {
                Self::DisconnectResource
            }
            "playAnnouncement" | "promptAndCollectUserInformation" => read(play),
            "applyCharging" => read(grant),
            "furnishChargingInformation"
            | "furnishChargingInformationSMS"
            | "sendChargingInformation" => Self::Record {
                may_set_tariff: operation == "sendChargingInformation",
            },
            "callInformationRequest" => read(request),
            "initiateCallAttempt" | "splitLeg" | "moveLeg" | "disconnectLeg" => Self::ChangeLegs {
                adds_leg: operation == "initiateCallAttempt",
            },
            "activityTest" | "callGap" | "playTone" | "cancel" => Self::Neutral,
            _ => Self::Other,
        }
    }
}

fn has(parent: Field<'_>, name: &str) -> bool {
    parent.child(name).is_some()
}

fn integer(parent: Field<'_>, name: &str) -> Option<i64> {
    parent.child(name)?.integer()
}

/// A duration. Lenient decoding lets any number through, and sums of these cannot overflow.
fn time(parent: Field<'_>, name: &str) -> Option<i64> {
    Some(integer(parent, name)?.clamp(0, i32::MAX.into()))
}

fn flag(parent: Field<'_>, name: &str) -> bool {
    integer(parent, name) == Some(1)
}

fn leg(choice: Field<'_>) -> Option<Leg> {
    choice.children().next()?.octets()?.first().copied()
}

fn is_request(root: Field<'_>) -> bool {
    root.child("miscCallInfo")
        .and_then(|info| integer(info, "messageType"))
        != Some(1)
}

/// The value of the first cause in or under `field`.
fn cause(field: Field<'_>) -> Option<u8> {
    let is_cause = |it: &Field<'_>| it.octets().is_some() && it.member().family() == Some("cause");
    let mut causes = field.descendants().filter(is_cause);
    causes.find_map(|it| it.helper("cause")?.as_u64()?.try_into().ok())
}

fn event(parent: Field<'_>) -> Option<Event> {
    Some(Event {
        number: integer(parent, "eventTypeBCSM").or_else(|| integer(parent, "eventTypeSMS"))?,
        leg: parent.child("legID").and_then(leg),
    })
}

fn armings(root: Field<'_>) -> Option<Action> {
    let arming = |entry| {
        Some(Arming {
            event: event(entry)?,
            mode: integer(entry, "monitorMode").filter(|mode| (0..=2).contains(mode))?,
            rearms: has(entry, "automaticRearm"),
        })
    };
    let list = root
        .child("bcsmEvents")
        .or_else(|| root.child("sMSEvents"))?;
    let armings: Option<_> = list.children().map(arming).collect();
    armings.map(Action::Arm)
}

fn report(root: Field<'_>) -> Option<Action> {
    Some(Action::Event(Report {
        event: event(root)?,
        is_request: is_request(root),
        cause: root.child("eventSpecificInformationBCSM").and_then(cause),
    }))
}

fn play(root: Field<'_>) -> Option<Action> {
    let is_prompt = has(root, "collectedInfo");
    let declines = |name| integer(root, name) == Some(0);
    Some(Action::Play(Play {
        is_prompt,
        may_disconnect: declines("disconnectFromIPForbidden"),
        reports_start: flag(root, "requestAnnouncementStartedNotification"),
        reports_end: !(is_prompt
            || declines("requestAnnouncementComplete")
            || declines("requestAnnouncementCompleteNotification")),
    }))
}

/// Before phase 4 a call has one account, which is that of the default address.
fn address(parent: Field<'_>) -> Address {
    let given = parent
        .child("aChChargingAddress")
        .and_then(|choice| choice.children().next());
    match given.map(|given| (given.integer(), leg(given))) {
        Some((Some(segment), _)) => Address::Resource(segment),
        Some((_, Some(leg))) => Address::Leg(leg),
        _ => Address::Leg(1),
    }
}

fn grant(root: Field<'_>) -> Option<Action> {
    let times = root
        .child("aChBillingChargingCharacteristics")
        .and_then(|choice| choice.child("timeDurationCharging"));
    let time = |name| time(times?, name);
    Some(Action::Grant(Grant {
        address: address(root),
        party: root.child("partyToCharge").map_or(Some(1), leg),
        period: time("maxCallPeriodDuration"),
        tariff_switch: time("tariffSwitchInterval").map(|seconds| seconds * 10),
    }))
}

fn usage(root: Field<'_>) -> Option<Action> {
    let result = root.child("timeDurationChargingResult").unwrap_or(root);
    let times = result.child("timeInformation");
    let switched = times.and_then(|times| times.child("timeIfTariffSwitch"));
    let elapsed = match switched {
        Some(switched) => time(switched, "timeSinceTariffSwitch"),
        None => times.and_then(|times| time(times, "timeIfNoTariffSwitch")),
    };
    Some(Action::Charged(Usage {
        address: address(result),
        party: result.child("partyToCharge").and_then(leg),
        elapsed,
        has_switched: switched.is_some(),
        interval: switched.and_then(|switched| time(switched, "tariffSwitchInterval")),
        is_active: integer(result, "callActive").or_else(|| integer(result, "legActive"))
            != Some(0),
        is_at_expiry: has(result, "callReleasedAtTcpExpiry")
            || has(result, "callLegReleasedAtTcpExpiry"),
    }))
}

fn items(root: Field<'_>, types: impl Iterator<Item = i64>) -> Items {
    let bits = types.filter_map(|number| 1u32.checked_shl(number.try_into().ok()?));
    Items {
        leg: root.child("legID").and_then(leg).unwrap_or(2),
        types: bits.fold(0, |all, bit| all | bit),
    }
}

fn request(root: Field<'_>) -> Option<Action> {
    let list = root.child("requestedInformationTypeList")?;
    let types = list.children().filter_map(Field::integer);
    Some(Action::AskInformation(items(root, types)))
}

fn information(root: Field<'_>) -> Option<Action> {
    let list = root.child("requestedInformationList")?;
    let types = list.children();
    let types = types.filter_map(|entry| integer(entry, "requestedInformationType"));
    Some(Action::Information(items(root, types), cause(list)))
}
