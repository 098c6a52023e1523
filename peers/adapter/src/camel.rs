//! The types of `gsm_cap`. It leaves BER inside an OCTET STRING for its caller to decode.

use gsm_cap::operations::*;
use gsm_cap::types::{
    CamelAChBillingChargingCharacteristics, CamelCallResult, CamelFciBillingChargingCharacteristics,
};

use crate::{Recode, Recoded};

pub fn find(operation: &str, result: bool) -> Option<Recode> {
    Some(match (operation, result) {
        ("initialDP", false) => recode::<InitialDpArg>,
        ("connect", false) => recode::<ConnectArg>,
        ("releaseCall", false) => recode::<ReleaseCallArg>,
        ("requestReportBCSMEvent", false) => recode::<RequestReportBcsmEventArg>,
        ("eventReportBCSM", false) => recode::<EventReportBcsmArg>,
        ("establishTemporaryConnection", false) => recode::<EstablishTemporaryConnectionArg>,
        ("connectToResource", false) => recode::<ConnectToResourceArg>,
        ("resetTimer", false) => recode::<ResetTimerArg>,
        ("furnishChargingInformation", false) => furnish_charging_information,
        ("applyCharging", false) => apply_charging,
        ("applyChargingReport", false) => apply_charging_report,
        ("callInformationReport", false) => recode::<CallInformationReportArg>,
        ("callInformationRequest", false) => recode::<CallInformationRequestArg>,
        ("playAnnouncement", false) => recode::<PlayAnnouncementArg>,
        ("promptAndCollectUserInformation", false) => recode::<PromptAndCollectUserInformationArg>,
        ("cancel", false) => recode::<CancelArg>,
        ("initialDPSMS", false) => recode::<InitialDpSmsArg>,
        ("connectSMS", false) => recode::<ConnectSmsArg>,
        ("requestReportSMSEvent", false) => recode::<RequestReportSmsEventArg>,
        ("eventReportSMS", false) => recode::<EventReportSmsArg>,
        ("releaseSMS", false) => recode::<ReleaseSmsArg>,
        ("promptAndCollectUserInformation", true) => recode::<PromptAndCollectUserInformationRes>,
        _ => return None,
    })
}

fn recode<T: rasn::Decode + rasn::Encode>(octets: &[u8]) -> Recoded {
    Ok(gsm_cap::encode(&gsm_cap::decode::<T>(octets)?)?)
}

fn apply_charging(octets: &[u8]) -> Recoded {
    let mut argument: ApplyChargingArg = gsm_cap::decode(octets)?;
    let inner = &mut argument.ach_billing_charging_characteristics;
    *inner = recode::<CamelAChBillingChargingCharacteristics>(inner)?.into();
    Ok(gsm_cap::encode(&argument)?)
}

fn apply_charging_report(octets: &[u8]) -> Recoded {
    let ApplyChargingReportArg(inner) = gsm_cap::decode(octets)?;
    let inner = recode::<CamelCallResult>(&inner)?;
    Ok(gsm_cap::encode(&ApplyChargingReportArg(inner.into()))?)
}

fn furnish_charging_information(octets: &[u8]) -> Recoded {
    let FurnishChargingInformationArg(inner) = gsm_cap::decode(octets)?;
    let inner = recode::<CamelFciBillingChargingCharacteristics>(&inner)?;
    Ok(gsm_cap::encode(&FurnishChargingInformationArg(
        inner.into(),
    ))?)
}
