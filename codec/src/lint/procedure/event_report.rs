//! The procedure of EventReportBCSM in CAMEL (TS 29.078, the operation's parameters).

use crate::lint::Report;
use crate::tree::Field;

const INFORMATION: &str = "eventSpecificInformationBCSM";
const USER_BUSY: u8 = 17;
const REQUEST: u8 = 0;

pub(super) fn check(root: Field<'_>, report: &mut Report) {
    if root.field("miscCallInfo").is_none() {
        report.message_type = Some(REQUEST);
    }
    let leg = root.field("legID");
    if leg.is_some_and(|leg| leg.field("receivingSideID").is_none()) {
        report.add(
            "receiving-side-only",
            "legID",
            "an event report names its leg with receivingSideID only".to_owned(),
        );
    }
    let Some(event) = root.field("eventTypeBCSM").and_then(event_name) else {
        return;
    };
    match event {
        _ if leg.is_some() => {}
        "oAbandon" | "tAbandon" => report.leg = Some(1),
        "routeSelectFailure" | "oCalledPartyBusy" | "oNoAnswer" | "oAnswer" | "tBusy"
        | "tNoAnswer" | "tAnswer" => report.leg = Some(2),
        "oDisconnect" | "tDisconnect" => report.add(
            "leg-required",
            "legID",
            format!("either leg can disconnect, so {event} needs legID"),
        ),
        _ => {}
    }
    let information = root
        .field(INFORMATION)
        .and_then(|choice| choice.children().next());
    if matches!(event, "oCalledPartyBusy" | "tBusy")
        && information
            .and_then(|information| information.field("busyCause"))
            .is_none()
    {
        report.busy_cause = Some(USER_BUSY);
    }
    if let Some(name) = information
        .map(Field::name)
        .filter(|name| !describes(name, event))
    {
        report.add(
            "event-information",
            &format!("{INFORMATION}.{name}"),
            format!("this is the information of another event than {event}"),
        );
    }
}

fn event_name(event: Field<'_>) -> Option<&str> {
    event.slot().name_of(event.integer()?)
}

/// An alternative that is not named for an event, such as `dpSpecificInfoAlt`, may serve any.
fn describes(alternative: &str, event: &str) -> bool {
    alternative
        .strip_suffix("SpecificInfo")
        .is_none_or(|named| named == event)
}
