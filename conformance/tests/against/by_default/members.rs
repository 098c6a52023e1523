//! Members that are lost or refused, alone or together.

use sigcodec_conformance::{Baseline, Gate};

use super::*;

fn dropping(name: &'static str) -> impl Adapter {
    values(move |member, value| {
        if member.name() == name {
            *value = Value::Null;
        }
    })
}

#[test]
fn the_msisdn_of_a_ussd_is_lost_and_a_stored_baseline_still_covers_it() {
    let report = caught(
        &["map3 unstructuredSS-Notify"],
        || dropping("msisdn"),
        &["lost/USSD-Arg.msisdn"],
    );
    let known = Gate::new().baseline(Baseline::parse("advice/lost/USSD-Arg.msisdn"));
    assert!(report.clone().gated(known).passed());
    assert!(!report.gated(Gate::new().skip("advice/*")).passed());
}

#[test]
fn every_member_of_one_type_is_lost() {
    let adapter = || {
        values(|member, value| {
            if member.name() == "inbandInfo" {
                value
                    .as_object_mut()
                    .unwrap()
                    .retain(|key, _| key == "messageID" || key == "_unknown");
            }
        })
    };
    let _ = caught(&[ANNOUNCEMENT], adapter, &["lost/members-of/InbandInfo"]);
}

#[test]
fn every_null_is_lost() {
    let adapter = || {
        values(|member, value| {
            if member.kind() == Kind::Null {
                *value = Value::Null;
            }
        })
    };
    let _ = caught(&[CONNECT], adapter, &["corrupted/every/null"]);
}

#[test]
fn a_member_is_lost_beside_one_member_and_without_another() {
    let adapter = || {
        values(|_, value| {
            if value.get("genericNumbers").is_some() && value.get("extensions").is_none() {
                value
                    .as_object_mut()
                    .unwrap()
                    .shift_remove("redirectionInformation");
            }
        })
    };
    let _ = caught(
        &[CONNECT],
        adapter,
        &["lost/ConnectArg.redirectionInformation"],
    );
}

#[test]
fn three_members_are_refused_together() {
    let three = [
        "originalCalledPartyID",
        "callingPartysCategory",
        "oCSIApplicable",
    ];
    let adapter =
        || refusing_values(move |_, value| three.iter().all(|key| value.get(key).is_some()));
    let _ = caught(&[CONNECT], adapter, &["refused/together/ConnectArg"]);
}

#[test]
fn a_member_is_lost_beside_one_named_value() {
    let adapter = || {
        values(|_, value| {
            if value.get("eventTypeBCSM") == Some(&17.into()) {
                value.as_object_mut().unwrap().shift_remove("legID");
            }
        })
    };
    let _ = caught(&[EVENTS], adapter, &["lost/BCSMEvent.legID"]);
}

#[test]
fn an_optional_member_is_demanded() {
    let adapter = || {
        refusing_values(|member, value| member.name() == "tone" && value.get("duration").is_none())
    };
    let _ = caught(&[ANNOUNCEMENT], adapter, &["refused/without/Tone.duration"]);
}

#[test]
fn a_list_comes_back_in_reverse() {
    let adapter = || {
        editing(View::Raw, "bcsmEvents", |list| {
            list.as_array_mut().unwrap().reverse()
        })
    };
    let _ = caught(
        &[EVENTS],
        adapter,
        &["changed/RequestReportBCSMEventArg.bcsmEvents"],
    );
}

#[test]
fn one_alternative_makes_the_codec_panic() {
    let adapter = || values(|member, _| assert!(member.name() != "price", "not implemented"));
    let _ = caught(&[ANNOUNCEMENT], adapter, &["dies/VariablePart.price"]);
}

#[test]
fn findings_come_worst_first() {
    let adapter = |schema: &Schema, octets: &[u8]| {
        let Ok(mut tree) = tree(schema, octets, View::Raw) else {
            return faithful(schema, octets).or_else(|refusal| {
                faithful(schema, &octets[..octets.len().max(1) - 1]).or(Err(refusal))
            });
        };
        assert!(tree.get("oCSIApplicable").is_none());
        tree.as_object_mut()
            .unwrap()
            .shift_remove("redirectingPartyID");
        tree.get("genericNumbers")
            .map_or(Ok(schema.encode(&tree)?), |_| Err(refusal()))
    };
    let report = Suite::new([schema(CONNECT)]).cases(0).against(&adapter);
    let words = report
        .findings()
        .iter()
        .map(|one| one.id().split('/').next().unwrap());
    assert_eq!(
        Vec::from_iter(words),
        ["lost", "dies", "refused", "accepted"],
        "{report}"
    );
}
