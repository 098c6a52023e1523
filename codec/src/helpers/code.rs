//! Codes of one octet that have names: supplementary services, teleservices and bearer services
//! (TS 29.002 §17.7.5, §17.7.9, §17.7.10), and the calling party's category (Q.763 §3.11).
//!
//! ```text
//! code (8)
//! reserved ...     an extended service code may have more octets
//! ```
//!
//! Services have the names of TS 29.002, misspellings included. Q.763 has no identifiers, so those of
//! the categories are ours.

use super::{BASE, Family, Form, Given, Helper, Parts};
use crate::error::Error;

type Names = &'static [(&'static str, u8)];

const NAME: usize = 0;

pub(super) static SS_CODE: Family = Family {
    name: "ss-code",
    helpers: &[Helper::source(
        "name",
        Form::Name {
            names: SUPPLEMENTARY_SERVICES,
        },
    )],
    pack,
    unpack: |octets, found| unpack(octets, SUPPLEMENTARY_SERVICES, found),
    ..BASE
};

pub(super) static TELESERVICE: Family = Family {
    name: "teleservice",
    helpers: &[Helper::source(
        "name",
        Form::Name {
            names: TELESERVICES,
        },
    )],
    pack,
    unpack: |octets, found| unpack(octets, TELESERVICES, found),
    ..BASE
};

pub(super) static BEARER_SERVICE: Family = Family {
    name: "bearer-service",
    helpers: &[Helper::source(
        "name",
        Form::Name {
            names: BEARER_SERVICES,
        },
    )],
    pack,
    unpack: |octets, found| unpack(octets, BEARER_SERVICES, found),
    ..BASE
};

pub(super) static CATEGORY: Family = Family {
    name: "category",
    helpers: &[Helper::source("name", Form::Name { names: CATEGORIES })],
    pack,
    unpack: |octets, found| unpack(octets, CATEGORIES, found),
    ..BASE
};

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    out.extend(given.code(NAME));
    Ok(())
}

/// A code without a name fits too, since networks and later releases assign more.
fn unpack(octets: &[u8], names: Names, found: &mut Parts) -> Option<()> {
    if let Some(name) = name_of(octets, names) {
        found.spell(NAME, |out| {
            out.push_str(name);
            Some(())
        });
    }
    Some(())
}

/// The name of the code that `octets` start with.
pub(crate) fn name_of(octets: &[u8], names: Names) -> Option<&'static str> {
    let named = names.iter().find(|(_, code)| Some(code) == octets.first());
    named.map(|&(name, _)| name)
}

#[rustfmt::skip]
const SUPPLEMENTARY_SERVICES: Names = &[
    ("allSS", 0x00), ("allLineIdentificationSS", 0x10), ("clip", 0x11), ("clir", 0x12),
    ("colp", 0x13), ("colr", 0x14), ("mci", 0x15), ("allNameIdentificationSS", 0x18),
    ("cnap", 0x19), ("allForwardingSS", 0x20), ("cfu", 0x21), ("cd", 0x24),
    ("allCondForwardingSS", 0x28), ("cfb", 0x29), ("cfnry", 0x2a), ("cfnrc", 0x2b),
    ("allCallOfferingSS", 0x30), ("ect", 0x31), ("mah", 0x32), ("allCallCompletionSS", 0x40),
    ("cw", 0x41), ("hold", 0x42), ("ccbs-A", 0x43), ("ccbs-B", 0x44), ("mc", 0x45),
    ("allMultiPartySS", 0x50), ("multiPTY", 0x51), ("allCommunityOfInterest-SS", 0x60),
    ("cug", 0x61), ("allChargingSS", 0x70), ("aoci", 0x71), ("aocc", 0x72),
    ("allAdditionalInfoTransferSS", 0x80), ("uus1", 0x81), ("uus2", 0x82), ("uus3", 0x83),
    ("allBarringSS", 0x90), ("barringOfOutgoingCalls", 0x91), ("baoc", 0x92), ("boic", 0x93),
    ("boicExHC", 0x94), ("barringOfIncomingCalls", 0x99), ("baic", 0x9a), ("bicRoam", 0x9b),
    ("allCallPrioritySS", 0xa0), ("emlpp", 0xa1), ("allLCSPrivacyException", 0xb0),
    ("universal", 0xb1), ("callSessionRelated", 0xb2), ("callSessionUnrelated", 0xb3),
    ("plmnoperator", 0xb4), ("serviceType", 0xb5), ("allMOLR-SS", 0xc0),
    ("basicSelfLocation", 0xc1), ("autonomousSelfLocation", 0xc2), ("transferToThirdParty", 0xc3),
    ("allPLMN-specificSS", 0xf0), ("plmn-specificSS-1", 0xf1), ("plmn-specificSS-2", 0xf2),
    ("plmn-specificSS-3", 0xf3), ("plmn-specificSS-4", 0xf4), ("plmn-specificSS-5", 0xf5),
    ("plmn-specificSS-6", 0xf6), ("plmn-specificSS-7", 0xf7), ("plmn-specificSS-8", 0xf8),
    ("plmn-specificSS-9", 0xf9), ("plmn-specificSS-A", 0xfa), ("plmn-specificSS-B", 0xfb),
    ("plmn-specificSS-C", 0xfc), ("plmn-specificSS-D", 0xfd), ("plmn-specificSS-E", 0xfe),
    ("plmn-specificSS-F", 0xff),
];

#[rustfmt::skip]
const TELESERVICES: Names = &[
    ("allTeleservices", 0x00), ("allSpeechTransmissionServices", 0x10), ("telephony", 0x11),
    ("emergencyCalls", 0x12), ("allShortMessageServices", 0x20), ("shortMessageMT-PP", 0x21),
    ("shortMessageMO-PP", 0x22), ("allFacsimileTransmissionServices", 0x60),
    ("facsimileGroup3AndAlterSpeech", 0x61), ("automaticFacsimileGroup3", 0x62),
    ("facsimileGroup4", 0x63), ("allDataTeleservices", 0x70), ("allTeleservices-ExeptSMS", 0x80),
    ("allVoiceGroupCallServices", 0x90), ("voiceGroupCall", 0x91), ("voiceBroadcastCall", 0x92),
    ("allPLMN-specificTS", 0xd0), ("plmn-specificTS-1", 0xd1), ("plmn-specificTS-2", 0xd2),
    ("plmn-specificTS-3", 0xd3), ("plmn-specificTS-4", 0xd4), ("plmn-specificTS-5", 0xd5),
    ("plmn-specificTS-6", 0xd6), ("plmn-specificTS-7", 0xd7), ("plmn-specificTS-8", 0xd8),
    ("plmn-specificTS-9", 0xd9), ("plmn-specificTS-A", 0xda), ("plmn-specificTS-B", 0xdb),
    ("plmn-specificTS-C", 0xdc), ("plmn-specificTS-D", 0xdd), ("plmn-specificTS-E", 0xde),
    ("plmn-specificTS-F", 0xdf),
];

#[rustfmt::skip]
const BEARER_SERVICES: Names = &[
    ("allBearerServices", 0x00), ("allDataCDA-Services", 0x10), ("dataCDA-300bps", 0x11),
    ("dataCDA-1200bps", 0x12), ("dataCDA-1200-75bps", 0x13), ("dataCDA-2400bps", 0x14),
    ("dataCDA-4800bps", 0x15), ("dataCDA-9600bps", 0x16), ("general-dataCDA", 0x17),
    ("allDataCDS-Services", 0x18), ("dataCDS-1200bps", 0x1a), ("dataCDS-2400bps", 0x1c),
    ("dataCDS-4800bps", 0x1d), ("dataCDS-9600bps", 0x1e), ("general-dataCDS", 0x1f),
    ("allPadAccessCA-Services", 0x20), ("padAccessCA-300bps", 0x21), ("padAccessCA-1200bps", 0x22),
    ("padAccessCA-1200-75bps", 0x23), ("padAccessCA-2400bps", 0x24), ("padAccessCA-4800bps", 0x25),
    ("padAccessCA-9600bps", 0x26), ("general-padAccessCA", 0x27), ("allDataPDS-Services", 0x28),
    ("dataPDS-2400bps", 0x2c), ("dataPDS-4800bps", 0x2d), ("dataPDS-9600bps", 0x2e),
    ("general-dataPDS", 0x2f), ("allAlternateSpeech-DataCDA", 0x30),
    ("allAlternateSpeech-DataCDS", 0x38), ("allSpeechFollowedByDataCDA", 0x40),
    ("allSpeechFollowedByDataCDS", 0x48), ("allDataCircuitAsynchronous", 0x50),
    ("allDataCircuitSynchronous", 0x58), ("allAsynchronousServices", 0x60),
    ("allSynchronousServices", 0x68), ("allPLMN-specificBS", 0xd0), ("plmn-specificBS-1", 0xd1),
    ("plmn-specificBS-2", 0xd2), ("plmn-specificBS-3", 0xd3), ("plmn-specificBS-4", 0xd4),
    ("plmn-specificBS-5", 0xd5), ("plmn-specificBS-6", 0xd6), ("plmn-specificBS-7", 0xd7),
    ("plmn-specificBS-8", 0xd8), ("plmn-specificBS-9", 0xd9), ("plmn-specificBS-A", 0xda),
    ("plmn-specificBS-B", 0xdb), ("plmn-specificBS-C", 0xdc), ("plmn-specificBS-D", 0xdd),
    ("plmn-specificBS-E", 0xde), ("plmn-specificBS-F", 0xdf),
];

#[rustfmt::skip]
const CATEGORIES: Names = &[
    ("unknown", 0x00), ("operatorFrench", 0x01), ("operatorEnglish", 0x02),
    ("operatorGerman", 0x03), ("operatorRussian", 0x04), ("operatorSpanish", 0x05),
    ("ordinarySubscriber", 0x0a), ("prioritySubscriber", 0x0b), ("dataCall", 0x0c),
    ("testCall", 0x0d), ("iepsCall", 0x0e), ("payphone", 0x0f), ("mobileInHomePLMN", 0x10),
    ("mobileInVisitedPLMN", 0x11),
];
