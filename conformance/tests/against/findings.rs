//! One bug is one finding, under the same id for every seed, and it hides no other.

use serde_json::Value;
use sigcodec::{Schema, View};
use sigcodec_conformance::adapter::{Adapter, Declined};
use sigcodec_conformance::{Baseline, Gate, Report, Suite};

use crate::planted::*;

const CONNECT: &str = "camel1 connect";

fn suite(titles: &[&str]) -> Suite<'static> {
    Suite::new(titles.iter().map(|title| schema(title))).cases(8)
}

/// The ids under two seeds.
#[track_caller]
fn finds(titles: &[&str], adapter: impl Adapter, expected: &[&str]) -> Report {
    let [_, report] = [1, 2].map(|seed| {
        let report = suite(titles).seed(seed).against(&adapter);
        assert_eq!(ids(&report), expected, "{report}");
        report
    });
    report
}

/// Edits the raw tree, and refuses the input with words that differ each time if `edit` says no.
fn changing(edit: impl Fn(&mut Value) -> bool + Sync) -> impl Adapter {
    move |schema: &Schema, octets: &[u8]| {
        let mut tree = tree(schema, octets, View::Raw)?;
        match edit(&mut tree) {
            true => Ok(schema.encode(&tree)?),
            false => Err(Declined::refused(format!("{octets:?} is no good"))),
        }
    }
}

fn remove(tree: &mut Value, key: &str) -> bool {
    tree.as_object_mut().unwrap().remove(key).is_some()
}

#[test]
fn a_wrong_tag_in_a_shared_type_is_one_finding() {
    let adapter = writing(|element| {
        if let [code, .., value] = &mut element.inner[..]
            && element.tag == [0x30]
            && matches!(code.tag[..], [0x02 | 0x06])
            && value.tag == [0xa1]
        {
            value.tag = vec![0xa2];
        }
    });
    let titles = ["camel2 resetTimer", "camel3 resetTimer", CONNECT];
    let report = finds(&titles, adapter, &["invalid-reply/ExtensionField.value"]);
    assert_eq!(report.findings()[0].schemas().count(), 3);
}

#[test]
fn each_difference_in_a_reply_is_a_finding() {
    let adapter = changing(|tree| {
        if tree.get("oCSIApplicable").is_some() {
            remove(tree, "originalCalledPartyID");
            remove(tree, "redirectingPartyID");
        }
        true
    });
    let expected = [
        "lost/ConnectArg.originalCalledPartyID",
        "lost/ConnectArg.redirectingPartyID",
    ];
    let _ = finds(&[CONNECT], adapter, &expected);
}

#[test]
fn a_refused_member_hides_neither_another_nor_a_loss_in_a_full_message() {
    let adapter = changing(|tree| {
        if tree.as_object().unwrap().len() > 5 {
            remove(tree, "oCSIApplicable");
        }
        !remove(tree, "genericNumbers") && !remove(tree, "callingPartysCategory")
    });
    let expected = [
        "lost/ConnectArg.oCSIApplicable",
        "refused/ConnectArg.callingPartysCategory",
        "refused/ConnectArg.genericNumbers",
    ];
    let _ = finds(&[CONNECT], adapter, &expected);
}

#[test]
fn a_refusal_of_the_emptiest_value_hides_no_other() {
    let adapter =
        changing(|tree| tree.get("serviceKey").is_some() && !remove(tree, "bearerCapability"));
    let expected = [
        "refused/InitialDPArg.bearerCapability",
        "refused/without/InitialDPArg.serviceKey",
    ];
    let _ = finds(&["cs1 initialDP"], adapter, &expected);
}

#[test]
fn a_refusal_of_one_value_or_of_two_members_together_says_so() {
    let adapter = changing(|tree| tree["eventTypeBCSM"] != 9);
    let expected = ["refused/some-values/EventReportBCSMArg.eventTypeBCSM"];
    let _ = finds(&["camel1 eventReportBCSM"], adapter, &expected);

    let adapter = changing(|tree| {
        !(tree.get("genericNumbers").is_some() && tree.get("oCSIApplicable").is_some())
    });
    let report = finds(&[CONNECT], adapter, &["refused/together/ConnectArg"]);
    assert_eq!(
        report.findings()[0]
            .tree()
            .unwrap()
            .as_object()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn a_required_member_that_is_lost_hides_no_other_loss() {
    let adapter = writing(|element| {
        if element
            .inner
            .first()
            .is_some_and(|first| first.tag == [0xa0])
        {
            (element.inner).retain(|member| ![0xa0, 0x86].contains(&member.tag[0]));
        }
    });
    let expected = [
        "invalid-reply/ConnectArg.destinationRoutingAddress",
        "lost/ConnectArg.originalCalledPartyID",
    ];
    let _ = finds(&[CONNECT], adapter, &expected);
}

#[test]
fn a_member_that_the_codec_does_not_know_may_hold_anything() {
    let mut catalogue = sigcodec::Catalogue::new();
    let text = "VARIANT earlier resetTimer OPERATION ::= { CODE 33 ARGUMENT SEQUENCE {
        timerID [0] ENUMERATED { tssf(0) } OPTIONAL, timervalue [1] INTEGER (0..2147483647), ... } }";
    let earlier = catalogue.load(text).unwrap().schemas().next().unwrap();
    let adapter = |_: &Schema, octets: &[u8]| {
        let mut tree = tree(earlier, octets, View::Raw)?;
        remove(&mut tree, "_unknown");
        Ok(earlier.encode(&tree)?)
    };
    let report = suite(&["camel2 resetTimer"]).against(&adapter);
    let failures = report.findings().iter().filter(|one| !one.is_advisory());
    let ids = Vec::from_iter(failures.map(|one| one.id()));
    assert_eq!(ids, ["lost/ResetTimerArg.extensions"], "{report}");
}

#[test]
fn so_may_a_later_member_that_is_never_sent_alone() {
    let mut catalogue = sigcodec::Catalogue::new();
    let text = "VARIANT earlier op OPERATION ::= { CODE 1 ARGUMENT SEQUENCE { a [0] NULL OPTIONAL, ... } }";
    catalogue.load(text).unwrap();
    let text = "VARIANT later op OPERATION ::= { CODE 1 ARGUMENT Arg }
        Arg ::= SEQUENCE { a [0] NULL OPTIONAL, ..., b [1] NULL OPTIONAL }
        RULE Arg IF b THEN a";
    catalogue.load(text).unwrap();
    let [earlier, later] =
        ["earlier", "later"].map(|name| catalogue.argument("op", Some(name)).unwrap());
    let adapter = |_: &Schema, octets: &[u8]| {
        let mut tree = tree(earlier, octets, View::Raw)?;
        remove(&mut tree, "_unknown");
        Ok(earlier.encode(&tree)?)
    };
    let report = Suite::new([later]).against(&adapter);
    let ids = ids(&report);
    assert!(ids.contains(&"lost/Arg.b"), "{report}");
    assert!(
        !ids.iter().any(|id| id.starts_with("accepted/malformed")),
        "{report}"
    );
}

#[test]
fn a_fault_of_a_type_goes_by_the_type() {
    let adapter = || {
        editing(View::Raw, "imsi", |raw| {
            edit_text(raw, |hex| hex.replace('f', "0"))
        })
    };
    let titles = ["map3 purgeMS", "map3 readyForSM"];
    let known = finds(&titles, adapter(), &["changed/IMSI"]).baseline();
    let narrow = finds(&titles[1..], adapter(), &["changed/ReadyForSM-Arg.imsi"]);
    assert!(narrow.gated(Gate::new().baseline(known)).passed());
}

#[test]
fn a_spelling_goes_by_its_place_unless_it_fails_at_many() {
    let only_here = refusing(|schema, octets| {
        let explanation = sigcodec::Codec::default().explain(schema, octets);
        let mut rows = explanation.rows().iter();
        rows.any(|row| row.path() == "redirectingPartyID" && octets[row.header()][0] & 0x20 != 0)
    });
    let expected = ["refused/constructed-string/ConnectArg.redirectingPartyID"];
    let report = finds(&[CONNECT], only_here, &expected);
    assert!(report.findings()[0].clause().unwrap().contains("§8.7.1"));

    let only_plain =
        refusing(|schema, octets| faithful(schema, octets).is_ok_and(|own| own != octets));
    let expected = [
        "refused/constructed-string",
        "refused/indefinite-length",
        "refused/padded-length",
    ];
    let _ = finds(&[CONNECT], only_plain, &expected);
}

#[test]
fn a_gate_passes_what_is_known_and_names_what_is_gone() {
    let adapter = changing(|tree| {
        remove(tree, "oCSIApplicable");
        remove(tree, "_unknown");
        true
    });
    let expected = [
        "advice/dropped/unknown-elements",
        "lost/ConnectArg.oCSIApplicable",
    ];
    let report = finds(&[CONNECT], adapter, &expected);
    let passes = |gate| report.clone().gated(gate).passed();
    let known = || Gate::new().baseline(Baseline::parse("lost/Connect* # later\nrefused/*"));
    assert!(!passes(Gate::new()) && passes(known()) && !passes(known().strict(true)));
    assert!(passes(Gate::new().skip("lost/*")) && passes(Gate::new().only("refused/*")));
    assert!(!passes(Gate::new().only("*.oCSIApplicable")));

    let report = report.gated(known());
    // Nothing says where `refused/*` was found, so a run of one operation cannot say that it is gone.
    assert!(report.stale().is_empty());
    assert_eq!(report.findings()[1].reason(), Some("later"));
    let written = report.baseline().to_string();
    let entries = "lost/Connect* # later\nrefused/*\nadvice/dropped/unknown-elements\n\n#:";
    assert!(written.starts_with(entries), "{written}");
    let added = Baseline::parse(&format!("{written}accepted/*\nlost/ResetTimerArg.*"));
    assert_eq!(
        report.gated(Gate::new().baseline(added)).stale(),
        ["accepted/*"]
    );
}
