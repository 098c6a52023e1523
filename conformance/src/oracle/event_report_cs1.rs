//! The EventReportBCSM argument in variant `cs1`.

use super::extension::Any;
use super::member::{List, choice, sequence};
use super::packing::{CalledNumber, Cause, LegSide};
use super::scalar::{Empty, Enumerated, Integer};

sequence! {
    struct Argument {
        #[implicit(0, required)] event as "eventTypeBCSM": Enumerated,
        #[explicit(2)] information as "eventSpecificInformationBCSM": Option<Information>,
        #[explicit(3)] leg as "legID": Option<Leg>,
        #[implicit(4)] call as "miscCallInfo": Option<MiscCallInfo> = {"messageType": 0},
        #[implicit(5)] extensions as "extensions": Option<List<Extension>>,
    }
}

choice! {
    enum Information {
        #[implicit(0)] Collected(Dialled) as "collectedInfoSpecificInfo",
        #[implicit(1)] Analyzed(Dialled) as "analyzedInfoSpecificInfo",
        #[implicit(2)] RouteSelectFailure(Failure) as "routeSelectFailureSpecificInfo",
        #[implicit(3)] OBusy(Busy) as "oCalledPartyBusySpecificInfo",
        #[implicit(4)] ONoAnswer(Empty) as "oNoAnswerSpecificInfo",
        #[implicit(5)] OAnswer(Empty) as "oAnswerSpecificInfo",
        #[implicit(6)] OMidCall(Empty) as "oMidCallSpecificInfo",
        #[implicit(7)] ODisconnect(Disconnect) as "oDisconnectSpecificInfo",
        #[implicit(8)] TBusy(Busy) as "tCalledPartyBusySpecificInfo",
        #[implicit(9)] TNoAnswer(Empty) as "tNoAnswerSpecificInfo",
        #[implicit(10)] TAnswer(Empty) as "tAnswerSpecificInfo",
        #[implicit(11)] TMidCall(Empty) as "tMidCallSpecificInfo",
        #[implicit(12)] TDisconnect(Disconnect) as "tDisconnectSpecificInfo",
    }
}

sequence! {
    struct Dialled {
        #[implicit(0, required)] number as "calledPartyNumber": CalledNumber,
    }
}

sequence! {
    struct Failure {
        #[implicit(0)] cause as "failureCause": Option<Cause>,
    }
}

sequence! {
    struct Busy {
        #[implicit(0)] cause as "busyCause": Option<Cause>,
    }
}

sequence! {
    struct Disconnect {
        #[implicit(0)] cause as "releaseCause": Option<Cause>,
    }
}

choice! {
    enum Leg {
        #[implicit(0)] Sending(LegSide) as "sendingSideID",
        #[implicit(1)] Receiving(LegSide) as "receivingSideID",
    }
}

sequence! {
    struct MiscCallInfo {
        #[implicit(0, required)] message_type as "messageType": Enumerated,
    }
}

sequence! {
    struct Extension {
        kind as "type": Integer<-2_147_483_648, 2_147_483_647>,
        criticality as "criticality": Option<Enumerated>,
        #[explicit(1, required)] value as "value": Any,
    }
}
