//! The documented operations as `proptest!` tests.
//!
//! ```sh
//! PROPTEST_CASES=10000 cargo test -p sigcodec-conformance --test properties
//! ```
//!
//! Each case is encoded, decoded again and set against the oracle, which states the operation a
//! second time as types of the `asn1` crate. A failure is shrunk, and its seed is kept in
//! `properties.proptest-regressions`, to be tried first from then on.
//!
//! The first tests build their trees from plain ranges. The others draw whole trees from
//! `Generator`, which is a strategy for any schema.

use proptest::prelude::*;
use proptest::test_runner::{FileFailurePersistence, RngSeed};
use serde_json::{Value, json};
use sigcodec::{Catalogue, Schema, View};
use sigcodec_conformance::{Case, Generator, verdict};

fn schema(operation: &str, variant: &str) -> &'static Schema {
    let schema = Catalogue::builtin().argument(operation, Some(variant));
    schema.expect("a built-in operation")
}

/// The usual settings, which `PROPTEST_CASES` and `PROPTEST_RNG_SEED` change. Without a seed every
/// run has the same cases.
fn config() -> ProptestConfig {
    let mut config = ProptestConfig::with_failure_persistence(FileFailurePersistence::WithSource(
        "proptest-regressions",
    ));
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

/// Encodes a tree and decodes it again. The oracle must write the same octets and read the same
/// values, and what was decoded must survive a second round.
fn round_trip(schema: &Schema, tree: &Value) -> Result<Value, TestCaseError> {
    let octets = schema.encode(tree)?;
    let decoded = schema.decode(&octets)?.to_value();
    prop_assert_eq!(verdict::on_encoding(schema, tree, &octets), Ok(()));
    prop_assert_eq!(
        verdict::on_decoding(schema, &octets, Some(&decoded)),
        Ok(())
    );
    let again = schema.encode(&decoded)?;
    prop_assert_eq!(&schema.decode(&again)?.to_value(), &decoded);
    Ok(decoded)
}

/// A generated case also comes with its octets and its raw tree, worked out without the codec.
fn check(schema: &Schema, case: &Case) -> Result<(), TestCaseError> {
    prop_assert_eq!(schema.encode(case.tree())?, case.octets());
    let raw = schema.decode(case.octets())?.with_view(View::Raw);
    prop_assert_eq!(&raw.to_value(), case.decoded());
    round_trip(schema, case.tree()).map(drop)
}

/// Durations in tenths of a second, up to a day, with more weight on the two ends.
fn duration() -> impl Strategy<Value = i64> {
    prop_oneof![8 => 0..=864_000i64, 1 => Just(0), 1 => Just(864_000)]
}

/// The cause values of Q.850.
fn cause() -> impl Strategy<Value = u8> {
    0..=127u8
}

fn charging_report(duration: i64, is_active: bool) -> Value {
    json!({"timeDurationChargingResult": {
        "partyToCharge": {"receivingSideID": "01"},
        "timeInformation": {"timeIfNoTariffSwitch": duration},
        "callActive": is_active,
    }})
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_charged_duration_survives(duration in duration(), is_active: bool) {
        let tree = charging_report(duration, is_active);
        let decoded = round_trip(schema("ApplyChargingReport", "camel2"), &tree)?;
        let result = &decoded["timeDurationChargingResult"];
        prop_assert_eq!(&result["timeInformation"]["timeIfNoTariffSwitch"], duration);
        prop_assert_eq!(&result["callActive"], u8::from(is_active));
    }

    #[test]
    fn any_other_duration_is_refused(
        duration in prop_oneof![Just(-1), Just(864_001), i64::MIN..0, 864_001..i64::MAX],
    ) {
        let outcome = schema("ApplyChargingReport", "camel2").encode(&charging_report(duration, true));
        prop_assert_eq!(outcome.map_err(|error| error.kind().name()), Err("out-of-range"));
    }

    #[test]
    fn the_cause_of_a_disconnect_survives(
        cause in cause(),
        variant in prop::sample::select(&["cs1", "camel-draft"][..]),
    ) {
        let tree = json!({
            "eventTypeBCSM": 9,
            "eventSpecificInformationBCSM": {"oDisconnectSpecificInfo": {"releaseCause_cause": cause}},
        });
        let decoded = round_trip(schema("EventReportBCSM", variant), &tree)?;
        let information = &decoded["eventSpecificInformationBCSM"]["oDisconnectSpecificInfo"];
        prop_assert_eq!(&information["releaseCause_cause"], cause);
        // Q.850 §2.2: each of the two octets has its extension bit set.
        prop_assert_eq!(&information["releaseCause"], &format!("80{:02x}", 0x80 | cause));
    }

    #[test]
    fn a_reported_cause_and_time_survive(cause in cause(), elapsed in 0..=i32::MAX) {
        let values = [
            (30, "releaseCauseValue_cause", i32::from(cause)),
            (2, "callConnectedElapsedTimeValue", elapsed),
        ];
        let list = values.map(|(kind, key, value)| {
            json!({"requestedInformationType": kind, "requestedInformationValue": {key: value}})
        });
        let tree = json!({"requestedInformationList": list});
        let decoded = round_trip(schema("CallInformationReport", "camel2"), &tree)?;
        for (index, (_, key, value)) in values.into_iter().enumerate() {
            let entry = &decoded["requestedInformationList"][index];
            prop_assert_eq!(&entry["requestedInformationValue"][key], value);
        }
    }

    #[test]
    fn a_subscribers_location_survives(age in 0..=32_767, digits in "[0-9]{1,15}") {
        let tree = json!({"subscriberInfo": {"locationInformation": {
            "ageOfLocationInformation": age,
            "vlr-number_digits": digits,
        }}});
        let decoded = round_trip(schema("AnyTimeInterrogationResult", "map3"), &tree)?;
        let location = &decoded["subscriberInfo"]["locationInformation"];
        prop_assert_eq!(&location["ageOfLocationInformation"], age);
        prop_assert_eq!(&location["vlr-number_digits"], &digits);
    }
}

/// One test over every tree of an operation.
macro_rules! any_tree {
    ($test:ident, $operation:literal, $variant:literal) => {
        proptest! {
            #![proptest_config(config())]

            #[test]
            fn $test(case in Generator::new(schema($operation, $variant))) {
                check(schema($operation, $variant), &case)?;
            }
        }
    };
}

any_tree!(any_event_report, "EventReportBCSM", "cs1");
any_tree!(any_draft_event_report, "EventReportBCSM", "camel-draft");
any_tree!(any_call_report, "CallInformationReport", "camel2");
any_tree!(any_charging_report, "ApplyChargingReport", "camel2");
any_tree!(any_subscriber, "AnyTimeInterrogationResult", "map3");
any_tree!(
    any_explicit_position,
    "AnyTimeInterrogationResult",
    "map3-explicit"
);
