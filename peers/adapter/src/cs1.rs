//! The types of `inap`.

use inap::operations::*;

use crate::{Recode, Recoded};

pub fn find(operation: &str, result: bool) -> Option<Recode> {
    Some(match (operation, result) {
        ("initialDP", false) => recode::<InitialDpArg>,
        ("connect", false) => recode::<ConnectArg>,
        ("releaseCall", false) => recode::<ReleaseCallArg>,
        ("requestReportBCSMEvent", false) => recode::<RequestReportBcsmEventArg>,
        ("eventReportBCSM", false) => recode::<EventReportBcsmArg>,
        ("resetTimer", false) => recode::<ResetTimerArg>,
        ("callInformationReport", false) => recode::<CallInformationReportArg>,
        ("callInformationRequest", false) => recode::<CallInformationRequestArg>,
        ("cancel", false) => recode::<CancelArg>,
        ("furnishChargingInformation", false) => recode::<FurnishChargingInformationArg>,
        ("applyCharging", false) => recode::<ApplyChargingArg>,
        ("applyChargingReport", false) => recode::<ApplyChargingReportArg>,
        ("assistRequestInstructions", false) => recode::<AssistRequestInstructionsArg>,
        ("establishTemporaryConnection", false) => recode::<EstablishTemporaryConnectionArg>,
        ("connectToResource", false) => recode::<ConnectToResourceArg>,
        ("playAnnouncement", false) => recode::<PlayAnnouncementArg>,
        ("promptAndCollectUserInformation", false) => recode::<PromptAndCollectUserInformationArg>,
        ("promptAndCollectUserInformation", true) => recode::<PromptAndCollectUserInformationRes>,
        _ => return None,
    })
}

fn recode<T: rasn::Decode + rasn::Encode>(octets: &[u8]) -> Recoded {
    Ok(inap::encode(&inap::decode::<T>(octets)?)?)
}
