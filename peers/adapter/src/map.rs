//! The types of `gsm_map`.

use gsm_map::operations::*;

use crate::{Recode, Recoded};

pub fn argument(name: &str) -> Option<Recode> {
    Some(match name {
        "provideSubscriberInfo" => recode::<subscriber_info::ProvideSubscriberInfoArg>,
        "anyTimeInterrogation" => recode::<subscriber_info::AnyTimeInterrogationArg>,
        "anyTimeSubscriptionInterrogation" => {
            recode::<subscriber_info::AnyTimeSubscriptionInterrogationArg>
        }
        "anyTimeModification" => recode::<subscriber_info::AnyTimeModificationArg>,
        "noteSubscriberDataModified" => recode::<notification::NoteSubscriberDataModifiedArg>,
        "updateLocation" => recode::<location::UpdateLocationArg>,
        "updateGprsLocation" => recode::<gprs_location::UpdateGprsLocationArg>,
        "updateVcsgLocation" => recode::<location::UpdateVcsgLocationArg>,
        "cancelLocation" => recode::<location::CancelLocationArg>,
        "cancelVcsgLocation" => recode::<location::CancelVcsgLocationArg>,
        "purgeMS" => recode::<location::PurgeMsArg>,
        "noteMM-Event" => recode::<notification::NoteMmEventArg>,
        "sendRoutingInfoForGprs" => recode::<gprs_location::SendRoutingInfoForGprsArg>,
        "failureReport" => recode::<gprs_location::FailureReportArg>,
        "noteMsPresentForGprs" => recode::<gprs_location::NoteMsPresentForGprsArg>,
        "prepareSubsequentHandover" => recode::<handover::PrepareSubsequentHandoverArg>,
        "sendAuthenticationInfo" => recode::<auth::SendAuthenticationInfoArg>,
        "authenticationFailureReport" => recode::<auth::AuthenticationFailureReportArg>,
        "sendIdentification" => recode::<location::SendIdentificationArg>,
        "checkIMEI" => recode::<imei::CheckImeiArg>,
        "insertSubscriberData" => recode::<subscriber_data::InsertSubscriberDataArg>,
        "deleteSubscriberData" => recode::<subscriber_data::DeleteSubscriberDataArg>,
        "reset" => recode::<fault_recovery::ResetArg>,
        "restoreData" => recode::<fault_recovery::RestoreDataArg>,
        "activateTraceMode" => recode::<oam::ActivateTraceModeArg>,
        "deactivateTraceMode" => recode::<oam::DeactivateTraceModeArg>,
        "sendIMSI" => recode::<oam::SendImsiArg>,
        "sendRoutingInfo" => recode::<call_handling::SendRoutingInfoArg>,
        "provideRoamingNumber" => recode::<call_handling::ProvideRoamingNumberArg>,
        "resumeCallHandling" => recode::<call_handling::ResumeCallHandlingArg>,
        "releaseResources" => recode::<call_handling::ReleaseResourcesArg>,
        "setReportingState" => recode::<call_handling::SetReportingStateArg>,
        "statusReport" => recode::<call_handling::StatusReportArg>,
        "remoteUserFree" => recode::<call_handling::RemoteUserFreeArg>,
        "ist-Alert" => recode::<call_handling::IstAlertArg>,
        "ist-Command" => recode::<call_handling::IstCommandArg>,
        "registerSS" => recode::<supplementary::RegisterSsArg>,
        "eraseSS" => recode::<supplementary::EraseSsArg>,
        "activateSS" => recode::<supplementary::ActivateSsArg>,
        "deactivateSS" => recode::<supplementary::DeactivateSsArg>,
        "interrogateSS" => recode::<supplementary::InterrogateSsArg>,
        "processUnstructuredSS-Request" => recode::<ussd::ProcessUnstructuredSsRequestArg>,
        "unstructuredSS-Request" => recode::<ussd::UnstructuredSsRequestArg>,
        "unstructuredSS-Notify" => recode::<ussd::UnstructuredSsNotifyArg>,
        "ss-InvocationNotification" => recode::<notification::SsInvocationNotificationArg>,
        "registerCC-Entry" => recode::<supplementary::RegisterCcEntryArg>,
        "eraseCC-Entry" => recode::<supplementary::EraseCcEntryArg>,
        "sendRoutingInfoForSM" => recode::<sri_sm::RoutingInfoForSmArg>,
        "mo-ForwardSM" => recode::<mo_forward_sm::MoForwardSmArg>,
        "mt-ForwardSM" => recode::<mt_forward_sm::MtForwardSmArg>,
        "mt-ForwardSM-VGCS" => recode::<mt_forward_sm::MtForwardSmVgcsArg>,
        "reportSM-DeliveryStatus" => recode::<report_sm::ReportSmDeliveryStatusArg>,
        "informServiceCentre" => recode::<inform_sc::InformServiceCentreArg>,
        "alertServiceCentre" => recode::<alert_sc::AlertServiceCentreArg>,
        "readyForSM" => recode::<ready_for_sm::ReadyForSmArg>,
        "prepareGroupCall" => recode::<group_call::PrepareGroupCallArg>,
        "sendGroupCallEndSignal" => recode::<group_call::SendGroupCallEndSignalArg>,
        "processGroupCallSignalling" => recode::<group_call::ProcessGroupCallSignallingArg>,
        "forwardGroupCallSignalling" => recode::<group_call::ForwardGroupCallSignallingArg>,
        "sendGroupCallInfo" => recode::<group_call::SendGroupCallInfoArg>,
        "sendRoutingInfoForLCS" => recode::<lcs::SendRoutingInfoForLcsArg>,
        "provideSubscriberLocation" => recode::<lcs::ProvideSubscriberLocationArg>,
        "subscriberLocationReport" => recode::<lcs::SubscriberLocationReportArg>,
        _ => return None,
    })
}

pub fn result(name: &str) -> Option<Recode> {
    Some(match name {
        "provideSubscriberInfo" => recode::<subscriber_info::ProvideSubscriberInfoRes>,
        "anyTimeInterrogation" => recode::<subscriber_info::AnyTimeInterrogationRes>,
        "anyTimeSubscriptionInterrogation" => {
            recode::<subscriber_info::AnyTimeSubscriptionInterrogationRes>
        }
        "anyTimeModification" => recode::<subscriber_info::AnyTimeModificationRes>,
        "noteSubscriberDataModified" => recode::<notification::NoteSubscriberDataModifiedRes>,
        "updateLocation" => recode::<location::UpdateLocationRes>,
        "updateGprsLocation" => recode::<gprs_location::UpdateGprsLocationRes>,
        "updateVcsgLocation" => recode::<location::UpdateVcsgLocationRes>,
        "cancelLocation" => recode::<location::CancelLocationRes>,
        "cancelVcsgLocation" => recode::<location::CancelVcsgLocationRes>,
        "purgeMS" => recode::<location::PurgeMsRes>,
        "noteMM-Event" => recode::<notification::NoteMmEventRes>,
        "sendRoutingInfoForGprs" => recode::<gprs_location::SendRoutingInfoForGprsRes>,
        "failureReport" => recode::<gprs_location::FailureReportRes>,
        "noteMsPresentForGprs" => recode::<gprs_location::NoteMsPresentForGprsRes>,
        "prepareSubsequentHandover" => recode::<handover::PrepareSubsequentHandoverRes>,
        "sendEndSignal" => recode::<handover::SendEndSignalRes>,
        "sendAuthenticationInfo" => recode::<auth::SendAuthenticationInfoRes>,
        "authenticationFailureReport" => recode::<auth::AuthenticationFailureReportRes>,
        "sendIdentification" => recode::<location::SendIdentificationRes>,
        "checkIMEI" => recode::<imei::CheckImeiRes>,
        "insertSubscriberData" => recode::<subscriber_data::InsertSubscriberDataRes>,
        "deleteSubscriberData" => recode::<subscriber_data::DeleteSubscriberDataRes>,
        "restoreData" => recode::<fault_recovery::RestoreDataRes>,
        "activateTraceMode" => recode::<oam::ActivateTraceModeRes>,
        "deactivateTraceMode" => recode::<oam::DeactivateTraceModeRes>,
        "sendIMSI" => recode::<oam::SendImsiRes>,
        "sendRoutingInfo" => recode::<call_handling::SendRoutingInfoRes>,
        "provideRoamingNumber" => recode::<call_handling::ProvideRoamingNumberRes>,
        "resumeCallHandling" => recode::<call_handling::ResumeCallHandlingRes>,
        "releaseResources" => recode::<call_handling::ReleaseResourcesRes>,
        "setReportingState" => recode::<call_handling::SetReportingStateRes>,
        "statusReport" => recode::<call_handling::StatusReportRes>,
        "remoteUserFree" => recode::<call_handling::RemoteUserFreeRes>,
        "ist-Alert" => recode::<call_handling::IstAlertRes>,
        "ist-Command" => recode::<call_handling::IstCommandRes>,
        "registerSS" => recode::<supplementary::SsInfo>,
        "eraseSS" => recode::<supplementary::SsInfo>,
        "activateSS" => recode::<supplementary::SsInfo>,
        "deactivateSS" => recode::<supplementary::SsInfo>,
        "interrogateSS" => recode::<supplementary::InterrogateSsRes>,
        "processUnstructuredSS-Request" => recode::<ussd::ProcessUnstructuredSsRequestRes>,
        "unstructuredSS-Request" => recode::<ussd::UnstructuredSsRequestRes>,
        "unstructuredSS-Notify" => recode::<ussd::UnstructuredSsNotifyRes>,
        "ss-InvocationNotification" => recode::<notification::SsInvocationNotificationRes>,
        "registerCC-Entry" => recode::<supplementary::RegisterCcEntryRes>,
        "eraseCC-Entry" => recode::<supplementary::EraseCcEntryRes>,
        "sendRoutingInfoForSM" => recode::<sri_sm::RoutingInfoForSmRes>,
        "mo-ForwardSM" => recode::<mo_forward_sm::MoForwardSmRes>,
        "mt-ForwardSM" => recode::<mt_forward_sm::MtForwardSmRes>,
        "mt-ForwardSM-VGCS" => recode::<mt_forward_sm::MtForwardSmVgcsRes>,
        "reportSM-DeliveryStatus" => recode::<report_sm::ReportSmDeliveryStatusRes>,
        "readyForSM" => recode::<ready_for_sm::ReadyForSmRes>,
        "prepareGroupCall" => recode::<group_call::PrepareGroupCallRes>,
        "sendGroupCallEndSignal" => recode::<group_call::SendGroupCallEndSignalRes>,
        "sendGroupCallInfo" => recode::<group_call::SendGroupCallInfoRes>,
        "sendRoutingInfoForLCS" => recode::<lcs::SendRoutingInfoForLcsRes>,
        "provideSubscriberLocation" => recode::<lcs::ProvideSubscriberLocationRes>,
        "subscriberLocationReport" => recode::<lcs::SubscriberLocationReportRes>,
        _ => return None,
    })
}

/// The crate has only one alternative of `callBarred` and `systemFailure`, so those are left out.
pub fn error(name: &str) -> Option<Recode> {
    Some(match name {
        "dataMissing"
        | "ati-NotAllowed"
        | "atm-NotAllowed"
        | "informationNotAvailable"
        | "resourceLimitation"
        | "unauthorizedRequestingNetwork" => recode::<errors::ExtensionContainerOnlyParam>,
        "unknownSubscriber" => recode::<errors::UnknownSubscriberParam>,
        "absentSubscriberSM" => recode::<errors::AbsentSubscriberSmParam>,
        "absentSubscriber" => recode::<errors::AbsentSubscriberParam>,
        "roamingNotAllowed" => recode::<errors::RoamingNotAllowedParam>,
        "unexpectedDataValue" => recode::<errors::UnexpectedDataParam>,
        "busySubscriber" => recode::<errors::BusySubscriberParam>,
        "facilityNotSupported" => recode::<errors::FacilityNotSupParam>,
        "positionMethodFailure" => recode::<errors::PositionMethodFailureParam>,
        "subscriberBusyForMT-SMS" => recode::<errors::SubBusyForMtSmsParam>,
        "sm-DeliveryFailure" => recode::<errors::SmDeliveryFailureCause>,
        _ => return None,
    })
}

/// These types of the crate are those of version 2.
pub fn version2(name: &str, result: bool) -> Option<Recode> {
    Some(match (name, result) {
        ("prepareHandover", false) => recode::<handover::PrepareHandoverArg>,
        ("prepareHandover", true) => recode::<handover::PrepareHandoverRes>,
        ("processAccessSignalling", false) => recode::<handover::ProcessAccessSignallingArg>,
        ("forwardAccessSignalling", false) => recode::<handover::ForwardAccessSignallingArg>,
        ("sendEndSignal", false) => recode::<handover::SendEndSignalArg>,
        _ => return None,
    })
}

fn recode<T: rasn::Decode + rasn::Encode>(octets: &[u8]) -> Recoded {
    Ok(gsm_map::encode(&gsm_map::decode::<T>(octets)?)?)
}
