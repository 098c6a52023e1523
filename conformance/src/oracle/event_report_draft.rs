//! The EventReportBCSM argument in variant `camel-draft`.
//!
//! The draft spells out only the event information. The members around it are those that its
//! procedure names, with the tags and the default of CS1 and no range of their own.

use asn1::Null;

use super::call_information_report::ReceivingSide;
use super::event_report_cs1::{Busy, Disconnect, Failure};
use super::member::{choice, sequence};
use super::packing::CalledNumber;
use super::scalar::{Empty, WideEnumerated};

sequence! {
    struct Argument {
        #[implicit(0, required)] event as "eventTypeBCSM": WideEnumerated,
        #[explicit(2)] information as "eventSpecificInformationBCSM": Option<Information>,
        #[explicit(3)] leg as "legID": Option<ReceivingSide>,
        #[implicit(4)] call as "miscCallInfo": Option<MiscCallInfo> = {"messageType": 0},
    }
}

choice! {
    enum Information {
        #[implicit(2)] RouteSelectFailure(Failure) as "routeSelectFailureSpecificInfo",
        #[implicit(3)] OBusy(Busy) as "oCalledPartyBusySpecificInfo",
        #[implicit(4)] ONoAnswer(Empty) as "oNoAnswerSpecificInfo",
        #[implicit(5)] OAnswer(Answer) as "oAnswerSpecificInfo",
        #[implicit(7)] ODisconnect(Disconnect) as "oDisconnectSpecificInfo",
        #[implicit(8)] TBusy(Busy) as "tBusySpecificInfo",
        #[implicit(9)] TNoAnswer(Empty) as "tNoAnswerSpecificInfo",
        #[implicit(10)] TAnswer(Answer) as "tAnswerSpecificInfo",
        #[implicit(12)] TDisconnect(Disconnect) as "tDisconnectSpecificInfo",
    }
}

sequence! {
    struct Answer {
        destination as "destinationAddress": CalledNumber,
        #[implicit(0)] optimally_routed as "or-Call": Option<Null>,
        #[implicit(1)] forwarded as "forwardedCall": Option<Null>,
    }
}

sequence! {
    struct MiscCallInfo {
        #[implicit(0, required)] message_type as "messageType": WideEnumerated,
    }
}
