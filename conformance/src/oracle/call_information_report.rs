//! The CallInformationReport argument in variant `camel2`.

use super::extension::Any;
use super::member::{List, choice, sequence};
use super::packing::{Cause, DateAndTime, LegSide};
use super::scalar::{Integer, WideEnumerated, WideInteger};

sequence! {
    struct Argument {
        #[implicit(0, required)] list as "requestedInformationList": List<Information>,
        #[implicit(2)] extensions as "extensions": Option<List<Extension>>,
        #[explicit(3)] leg as "legID": Option<ReceivingSide>,
    }
}

sequence! {
    struct Information {
        #[implicit(0, required)] kind as "requestedInformationType": WideEnumerated,
        #[explicit(1, required)] value as "requestedInformationValue": InformationValue,
    }
}

choice! {
    enum InformationValue {
        #[implicit(0)] Attempt(Integer<0, 255>) as "callAttemptElapsedTimeValue",
        #[implicit(1)] Stop(DateAndTime) as "callStopTimeValue",
        #[implicit(2)] Connected(Integer<0, 2_147_483_647>) as "callConnectedElapsedTimeValue",
        #[implicit(30)] Release(Cause) as "releaseCauseValue",
    }
}

sequence! {
    struct Extension {
        kind as "type": WideInteger,
        criticality as "criticality": Option<WideEnumerated>,
        #[explicit(1, required)] value as "value": Any,
    }
}

choice! {
    enum ReceivingSide {
        #[implicit(1)] Receiving(LegSide) as "receivingSideID",
    }
}
