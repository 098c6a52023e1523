//! The messages that every side is timed on. All numbers are synthetic.

use anyhow::Result;
use serde_json::{Value, json};
use sigcodec::{Catalogue, Schema};

pub struct Sample {
    pub name: &'static str,
    pub schema: &'static Schema,
    pub tree: Value,
    pub octets: Vec<u8>,
}

fn sample(name: &'static str, variant: &str, tree: Value) -> Result<Sample> {
    let schema = Catalogue::builtin().argument(name, Some(variant))?;
    Ok(Sample {
        name,
        schema,
        octets: schema.encode(&tree)?,
        tree,
    })
}

fn location() -> Value {
    json!({
        "ageOfLocationInformation": 2,
        "vlr-number_digits": "447700900001", "vlr-number_noa": 1,
        "cellGlobalIdOrServiceAreaIdOrLAI": {"cellGlobalIdOrServiceAreaIdFixedLength": "00f1101234abcd"},
    })
}

pub fn event_report() -> Result<Sample> {
    let tree = json!({
        "eventTypeBCSM": 9,
        "eventSpecificInformationBCSM": {"oDisconnectSpecificInfo": {"releaseCause_cause": 16}},
        "legID": {"receivingSideID": "01"},
        "miscCallInfo": {"messageType": 1},
    });
    sample("EventReportBCSM", "camel4", tree)
}

pub fn initial_dp() -> Result<Sample> {
    let tree = json!({
        "serviceKey": 110,
        "callingPartyNumber_digits": "447700900123", "callingPartyNumber_noa": 4,
        "callingPartysCategory": "0a",
        "locationNumber_digits": "447700900", "locationNumber_noa": 4,
        "bearerCapability": {"bearerCap": "8090a3"},
        "eventTypeBCSM": 2,
        "iMSI_digits": "001010123456789",
        "locationInformation": location(),
        "ext-basicServiceCode": {"ext-Teleservice": "11"},
        "callReferenceNumber": "0102030405",
        "mscAddress_digits": "447700900002", "mscAddress_noa": 1,
        "calledPartyBCDNumber_digits": "07700900456",
        "timeAndTimezone_yyyymmddhhmmss": "20260102030405",
    });
    sample("InitialDP", "camel4", tree)
}

pub fn charging_report() -> Result<Sample> {
    let tree = json!({"timeDurationChargingResult": {
        "partyToCharge": {"receivingSideID": "01"},
        "timeInformation": {"timeIfNoTariffSwitch": 1234},
        "legActive": 0,
    }});
    sample("ApplyChargingReport", "camel4", tree)
}

pub fn interrogation_result() -> Result<Sample> {
    let tree = json!({"subscriberInfo": {
        "locationInformation": location(),
        "subscriberState": {"assumedIdle": 1},
        "imei_digits": "0010101234567890",
    }});
    sample("AnyTimeInterrogationResult", "map3", tree)
}

/// It has only members that `gsm_map` decodes rather than keeps as octets.
pub fn subscriber_data() -> Result<Sample> {
    let tree = json!({
        "imsi_digits": "001010123456789",
        "msisdn_digits": "447700900123", "msisdn_noa": 1,
        "category": "0a",
        "subscriberStatus": 1,
        "bearerServiceList": ["16", "17", "1e", "1f"],
        "teleserviceList": ["11", "12", "21", "22"],
        "odb-Data": {"odb-GeneralData": "0040000000"},
        "networkAccessMode": 0,
        "istAlertTimer": 30,
        "chargingCharacteristics": "0400",
        "accessRestrictionData": "0040",
    });
    sample("InsertSubscriberData", "map3", tree)
}

/// A Begin with a dialogue request and the InitialDP.
pub fn begin() -> Result<Value> {
    Ok(json!({
        "type": "begin",
        "otid": "00000001",
        "dialogue": {"protocolVersion": "0780", "context": "0.4.0.0.1.23.3.4"},
        "components": [{"kind": "invoke", "invokeID": 1, "code": 0, "parameter": initial_dp()?.tree}],
    }))
}
