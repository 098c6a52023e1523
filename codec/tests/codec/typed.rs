//! A user's own serde types.

use serde::{Deserialize, Serialize};
use sigcodec::{Catalogue, Converter, Options, Schema, Subject, hex};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Report<Flag> {
    #[serde(rename_all = "camelCase")]
    TimeDurationChargingResult {
        party_to_charge: Party,
        time_information: Time,
        leg_active: Flag,
    },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Party {
    #[serde(rename = "receivingSideID")]
    Receiving(String),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Time {
    time_if_no_tariff_switch: Option<u8>,
    time_if_tariff_switch: Option<String>,
}

fn report<Flag>(leg_active: Flag) -> Report<Flag> {
    Report::TimeDurationChargingResult {
        party_to_charge: Party::Receiving("01".into()),
        time_information: Time {
            time_if_no_tariff_switch: Some(60),
            time_if_tariff_switch: None,
        },
        leg_active,
    }
}

fn schema() -> &'static Schema {
    Catalogue::builtin()
        .argument("ApplyChargingReport", Some("camel4"))
        .unwrap()
}

/// TS 29.078 §5.1: leg 1, 60 tenths of a second, the leg no longer active.
const OCTETS: &str = "040fa00da003810101a10380013c820100";

#[test]
fn a_boolean_fills_a_bool_or_a_number() {
    let octets = hex::decode(OCTETS).unwrap();
    let tree = schema().decode(&octets).unwrap();
    assert_eq!(tree.deserialize(), Ok(report(false)));
    assert_eq!(tree.deserialize(), Ok(report(0u8)));
}

#[test]
fn a_struct_is_encoded() {
    assert_eq!(
        hex::encode(&schema().encode_from(&report(false)).unwrap()),
        OCTETS
    );
    let error = schema().encode_from(&report(2)).unwrap_err();
    assert_eq!(error.path(), "timeDurationChargingResult.legActive");
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Message<Cause> {
    r#type: String,
    dtid: String,
    components: Vec<Invoke<Cause>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Invoke<Cause> {
    kind: String,
    #[serde(rename = "invokeID")]
    id: i8,
    operation: String,
    parameter: Release<Cause>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Release<Cause> {
    #[serde(rename = "initialCallSegment_cause")]
    cause: Cause,
}

#[test]
fn a_message_goes_both_ways_and_a_misfit_has_its_path() {
    let catalogue = Catalogue::builtin();
    let subject = Subject::Tcap(catalogue.variant("camel2").ok());
    let mut converter = Converter::new(catalogue, subject, Options::new());
    let octets = hex::decode("64114901016c0ca10a02010102011604028090").unwrap();
    let decoded = converter.decode(&octets).unwrap();

    let error = decoded.deserialize::<Message<bool>>().unwrap_err();
    assert_eq!(
        error.path(),
        "components[0].parameter.initialCallSegment_cause"
    );
    assert_eq!(
        decoded.deserialize::<Release<u8>>().unwrap_err().path(),
        "initialCallSegment_cause"
    );

    let message: Message<u8> = decoded.deserialize().unwrap();
    assert_eq!(message.components[0].parameter.cause, 16);
    assert_eq!(converter.read_from(&message).unwrap().encode(), octets);
}
